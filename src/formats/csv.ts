// CSV as people and spreadsheets save it: any usual delimiter, encoding and line end, a title above the
// header, blank rows.
import { type Damage, OldnewsError } from '../errors.js';
import { type CsvHeader, findHeader, type HeaderOptions } from './csv-header.js';
import { CsvRecords } from './csv-records.js';
import { type Chunks, LINE_END, toUtf8 } from './text.js';

export interface CsvPart {
  header: CsvHeader;
  /** May be empty. */
  records: CsvRecords;
}

/** Yields each chunk's whole records as soon as it arrives. An empty file yields nothing. */
export async function* readCsv(chunks: Chunks, options: HeaderOptions): AsyncGenerator<CsvPart> {
  let pending: Buffer = Buffer.alloc(0);
  let header: CsvHeader | undefined;
  let line = 1;

  function* scan(isLast: boolean): Generator<CsvPart> {
    if (!header) {
      header = findHeader(pending, isLast, options);
      if (!header) return;
      line = pending.toString('latin1', 0, header.end).split(LINE_END).length;
      pending = pending.subarray(header.end);
    }
    const records = new CsvRecords(pending, header.delimiter.charCodeAt(0), line, isLast);
    pending = pending.subarray(records.used);
    line = records.line;
    yield { header, records };
  }

  for await (const chunk of toUtf8(chunks)) {
    pending = Buffer.concat([pending, chunk]);
    yield* scan(false);
  }
  yield* scan(true);
}

/** Why a record's cells cannot be trusted to lie under their names. Cells missing at its end are just empty. */
export function flawOf(
  { header, records }: CsvPart,
  record: number,
): Pick<Damage, 'cause' | 'remedy'> | undefined {
  if (records.unclosed.has(record)) {
    return {
      cause: 'a quote opens and never closes',
      remedy: 'Close it, or check whether the file was cut.',
    };
  }
  const width = header.names.length;
  if (records.width(record) <= width || !records.cells(record).slice(width).some(Boolean)) return undefined;
  return {
    cause: `the row has ${records.width(record)} cells, not ${width}`,
    remedy:
      `Put quotes around a cell that holds ${JSON.stringify(header.delimiter)}` +
      (header.line === 0 ? ', or check how the columns are named.' : '.'),
  };
}

export interface CsvRow {
  line: number;
  cells: string[];
}

export interface CsvTable {
  delimiter: string;
  /** The first row of the table proper. In a file with no header, that is data. */
  header: CsvRow;
  rows: CsvRow[];
}

/** A whole text of modest size. A flawed row is an error. */
export async function parseCsvTable(text: string, place: string): Promise<CsvTable> {
  const rows: CsvRow[] = [];
  let header: CsvHeader | undefined;
  for await (const part of readCsv([Buffer.from(text)], { place })) {
    header = part.header;
    part.records.lines.forEach((line, record) => {
      const flaw = flawOf(part, record);
      if (flaw) throw new OldnewsError(`${place}: line ${line}: ${flaw.cause}. ${flaw.remedy}`);
      rows.push({ line, cells: part.header.names.map((_, column) => part.records.cell(record, column)) });
    });
  }
  if (!header) throw new OldnewsError(`${place}: the file is empty. Check that it is the right one.`);
  return { delimiter: header.delimiter, header: { line: header.line, cells: [...header.names] }, rows };
}
