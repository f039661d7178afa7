// Works out a CSV's delimiter and which record is its header, past any title above it.
import { OldnewsError } from '../errors.js';
import { CsvRecords } from './csv-records.js';

const DELIMITERS = [',', ';', '\t', '|'];

/** How many records are looked at. */
const SAMPLE = 20;

export interface HeaderOptions {
  /** The file, as messages name it. */
  place: string;
  /** Names for the columns of a file that has no header. */
  columns?: readonly string[];
  /** Names that the header holds. Knowing them, a pipe's header is found as soon as it arrives. */
  wanted?: readonly string[];
}

export interface CsvHeader {
  delimiter: string;
  names: readonly string[];
  /** The header as it was written. Empty where there is none. */
  bytes: Buffer;
  line: number;
  /** Where the records begin. */
  end: number;
}

interface Reading {
  delimiter: string;
  records: CsvRecords;
  rows: string[][];
}

/** Undefined if more of the file is needed, or it is empty. */
export function findHeader(head: Buffer, isLast: boolean, options: HeaderOptions): CsvHeader | undefined {
  const readings = DELIMITERS.map((delimiter): Reading => {
    const records = new CsvRecords(head, delimiter.charCodeAt(0), 1, isLast);
    const rows = records.starts.slice(0, SAMPLE).map((_, record) => records.cells(record));
    return { delimiter, records, rows };
  });
  const sampled = readings[0].rows.length;
  if (sampled === 0) return undefined;
  const { columns, wanted, place } = options;
  if (columns) return givenHeader(readings, columns);

  const named = wanted && namedHeader(readings, wanted);
  if (named) return named;
  if (!isLast && sampled < SAMPLE) return undefined;
  const likeliest = likeliestHeader(readings);
  if (!wanted) return likeliest;
  const missing = wanted.find((name) => indexOfName(likeliest.names, name) < 0);
  throw new OldnewsError(
    `${place}: there is no column "${missing}" among ${likeliest.names.join(', ').slice(0, 200)}. ` +
      'Check the name, or use --columns if the file has no header.',
  );
}

/** A name in another case is taken if none matches exactly. */
export function indexOfName(names: readonly string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0 ? exact : names.findIndex((other) => other.trim().toLowerCase() === name.toLowerCase());
}

function givenHeader(readings: Reading[], names: readonly string[]): CsvHeader {
  const fitting = ({ rows }: Reading) => rows.filter((row) => row.length === names.length).length;
  const { delimiter } = names.length === 1 ? readings[0] : best(readings, fitting);
  return { delimiter, names, bytes: Buffer.alloc(0), line: 0, end: 0 };
}

function namedHeader(readings: Reading[], wanted: readonly string[]): CsvHeader | undefined {
  const holdsAll = (row: string[]) => wanted.every((name) => indexOfName(row, name) >= 0);
  const headerRow = ({ rows }: Reading) => rows.findIndex(holdsAll);
  const found = readings.filter((reading) => headerRow(reading) >= 0);
  if (found.length === 0) return undefined;
  const widest = best(found, (reading) => reading.rows[headerRow(reading)].length);
  return headerAt(widest, headerRow(widest));
}

function likeliestHeader(readings: Reading[]): CsvHeader {
  // Decimal commas split rows as evenly as the true delimiter does, so a tie goes against the comma.
  const reading = best(readings.toReversed(), (one) => {
    const { width, rows } = usualWidth(one);
    return width > 1 ? rows : Number(one === readings[0]) / 2;
  });
  const { width } = usualWidth(reading);
  // A spreadsheet pads its title with empty cells to the table's width.
  const filled = (row: string[]) => row.filter(Boolean).length;
  const least = Math.min(2, Math.max(...reading.rows.map(filled)), width);
  const record = reading.rows.findIndex((row) => row.length >= width - 1 && filled(row) >= least);
  return headerAt(reading, Math.max(record, 0));
}

function usualWidth({ rows }: Reading): { width: number; rows: number } {
  const count = (width: number) => rows.filter((row) => row.length === width).length;
  const width = best(rows.map((row) => row.length).reverse(), count) ?? 0;
  return { width, rows: count(width) };
}

function headerAt({ delimiter, records, rows }: Reading, record: number): CsvHeader {
  const end = records.ends[record];
  const bytes = Buffer.from(records.bytes.subarray(records.starts[record], end));
  return { delimiter, names: rows[record] ?? [], bytes, line: records.lines[record], end };
}

/** The first of those with the highest score. */
function best<T>(candidates: T[], score: (candidate: T) => number): T {
  const scores = candidates.map(score);
  return candidates[scores.indexOf(Math.max(...scores))];
}
