// Works out a CSV's layout from its start: the delimiter, which row is the header, and the writer's habits.
import type { CsvLayout } from './layout.js';
import { CsvRows } from './rows.js';
import { Form, isLandmark } from './scanner.js';

const DELIMITERS = [',', ';', '\t', '|'];

/** How many rows may lie above the header, and how many beneath it show the writer's habits. */
const MOST_ABOVE = 20;
const SAMPLE = 200;

export interface HeaderOptions {
  /** Names for the columns of a file that has no header. */
  columns?: readonly string[];
  /** Asked about each of the first rows. An answer makes that row the header, even on a pipe that has sent no more. */
  recognise?(names: readonly string[]): Pick<CsvLayout, 'textColumn' | 'isOurs'> | undefined;
  /** Set where it is known. */
  delimiter?: string;
}

export interface Heading {
  layout: CsvLayout;
  /** Where the rows start. */
  end: number;
  /** False if the header is only the likeliest row. */
  isSure: boolean;
  sample: (string | null)[][];
}

interface Row {
  cells: string[];
  start: number;
  end: number;
  lineFeeds: number;
  trimsStart: boolean;
  trimsEnd: boolean;
}

/** The first rows, as one delimiter would split them. */
interface Reading {
  layout: CsvLayout;
  rows: Row[];
}

/** Undefined if more of the file is needed, or it is empty. */
export function findHeading(head: Buffer, isLast: boolean, options: HeaderOptions): Heading | undefined {
  const { columns, recognise } = options;
  const delimiters = options.delimiter ? [options.delimiter] : DELIMITERS;
  const readings = delimiters.map((delimiter) => readingOf(head, isLast, delimiter));
  if (readings.every(({ rows }) => rows.length === 0)) return undefined;

  const headingOf = ({ layout }: Reading, row: Row | undefined, isSure: boolean): Heading => {
    const {
      cells: names = columns ?? [],
      start = 0,
      end = 0,
      lineFeeds: line = 0,
      trimsStart,
      trimsEnd,
    } = row ?? {};
    const header = head.toString('latin1', start, end);
    const found = { ...layout, names, header, line, trimsStart, trimsEnd, ...recognise?.(names) };
    return { end, isSure, ...withHabits(found, head.subarray(end), isLast) };
  };

  if (columns) {
    const fitting = ({ rows }: Reading) => rows.filter(({ cells }) => cells.length === columns.length).length;
    return headingOf(columns.length === 1 ? readings[0] : best(readings, fitting), undefined, true);
  }
  const known = readings.map(({ rows }) => rows.find(({ cells }) => recognise?.(cells)));
  if (known.some(Boolean)) {
    const widest = best([...known.keys()], (at) => known[at]?.cells.length ?? 0);
    return headingOf(readings[widest], known[widest], true);
  }
  if (!isLast && readings[0].rows.length < MOST_ABOVE) return undefined;
  // Decimal commas split rows as evenly as the true delimiter does, so a tie goes against the comma.
  const likeliest = best(readings.toReversed(), (reading) => {
    const { width, count } = usualWidth(reading);
    return width > 1 ? count : Number(reading === readings[0]) / 2;
  });
  return headingOf(likeliest, likeliestHeader(likeliest), false);
}

function readingOf(head: Buffer, isLast: boolean, delimiter: string): Reading {
  const layout = { delimiter, names: [], header: '', line: 0, endsAtReturn: endsAtReturn(head) };
  const reader = new CsvRows(head, layout, isLast);
  const rows: Row[] = [];
  while (rows.length < MOST_ABOVE && reader.next()) {
    const { start, end, lineFeeds } = reader;
    const cells = reader.texts().map((text) => text ?? '');
    const bare = cells.filter((_, column) => reader.cells[3 * column + 2] === Form.bare);
    const trimsStart =
      bare.some((text) => text.startsWith(' ')) || head.subarray(start, end).includes(`${delimiter} "`);
    const trimsEnd = bare.some((text) => text.endsWith(' '));
    rows.push({ cells: cells.map((text) => text.trim()), start, end, lineFeeds, trimsStart, trimsEnd });
  }
  return { layout, rows };
}

/** By the first line end that is not between quotes. */
function endsAtReturn(head: Buffer): boolean {
  const first = /\r(?!\n|$)|\n/.exec(head.toString('latin1', 0, 64 << 10).replace(/"[^"]*("|$)/g, 'x'));
  return first ? first[0] === '\r' : false;
}

function likeliestHeader(reading: Reading): Row {
  const { width } = usualWidth(reading);
  // A spreadsheet pads its title with empty cells to the table's width.
  const filled = ({ cells }: Row) => cells.filter(Boolean).length;
  const least = Math.min(2, Math.max(...reading.rows.map(filled)), width);
  return reading.rows.find((row) => row.cells.length >= width - 1 && filled(row) >= least) ?? reading.rows[0];
}

function usualWidth({ rows }: Reading): { width: number; count: number } {
  const widths = rows.map(({ cells }) => cells.length);
  const countOf = (width: number) => widths.filter((other) => other === width).length;
  const width = best(widths.toReversed(), countOf) ?? 0;
  return { width, count: countOf(width) };
}

/** Adds what the first rows show of how the rest are written. */
function withHabits(plain: CsvLayout, body: Buffer, isLast: boolean): Pick<Heading, 'layout' | 'sample'> {
  const { names } = plain;
  const rows = new CsvRows(body, plain, isLast);
  const counts = names.map(() => ({ landmarks: 0, quotes: 0 }));
  let whole = 0;
  for (let row = 0; row < SAMPLE && rows.next(); row++) {
    if (rows.flaw || rows.width !== names.length) continue;
    whole++;
    for (const [column, count] of counts.entries()) {
      const [start, end, form] = rows.cells.subarray(3 * column, 3 * column + 3);
      if (isLandmark(body, start, end)) count.landmarks++;
      if (form !== Form.bare) count.quotes++;
    }
  }
  const columns = whole > 0 ? [...counts.keys()] : [];
  const layout = {
    ...plain,
    hasBackslashes: rows.metBackslashes,
    landmarks: columns.filter((at) => counts[at].landmarks === whole && at !== plain.textColumn),
    quoted: columns.filter((at) => 2 * counts[at].quotes > whole),
  };
  // Other programs quote a TSV's cells and leave backslashes alone. oldnews does neither.
  if (layout.delimiter === '\t' && counts.some(({ quotes }) => quotes > 0) && names.length > 1)
    layout.isOurs = false;

  const sample: Heading['sample'] = [];
  for (const again = new CsvRows(body, layout, isLast); sample.length < SAMPLE && again.next(); )
    if (!again.flaw) sample.push(again.texts());
  return { layout, sample };
}

/** The first of those with the highest score. */
function best<T>(candidates: T[], score: (candidate: T) => number): T {
  const scores = candidates.map(score);
  return candidates[scores.indexOf(Math.max(...scores))];
}
