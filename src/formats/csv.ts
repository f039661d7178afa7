// CSV as people and spreadsheets save it: any usual delimiter, encoding and line end, a title above the header, blank
// rows. `csv/header.ts` works out a file's layout, `csv/boundary.ts` finds where it can be cut into pieces, and
// `csv/rows.ts` reads the cells of a piece in whichever thread has it.
import { OldnewsError } from '../errors.js';
import type { ByteReader } from '../input/byte-reader.js';
import { cutPieces, type Piece, type Uncut } from '../input/text/cutter.js';
import { csvBoundaries } from './csv/boundary.js';
import { findHeading, type Heading } from './csv/header.js';
import type { CsvLayout } from './csv/layout.js';
import { CsvRows } from './csv/rows.js';
import type { Table, TableOptions } from './table.js';

/** How much of a file is looked at for its layout. The second is for files whose first rows are very long. */
const HEADS = [256 << 10, 16 << 20];

/** Undefined if the text is blank. Nothing is consumed until the pieces are read. `madeFrom` is set for our own CSV. */
export async function openCsv(
  text: Uncut,
  given: TableOptions,
  madeFrom?: Pick<Table, 'format' | 'part'>,
): Promise<Table | undefined> {
  // What was made from a sheet or a database is sound, and has nothing to mend or to unescape.
  const recognise = (names: readonly string[]) => given.recognise?.(names) && {};
  const options = madeFrom ? { ...given, recognise, delimiter: ',', latency: undefined } : given;
  const { head, isLast } = await headOf(text.bytes, options);
  const tableOf = (columns?: readonly string[], delimiter = options.delimiter): Table | undefined => {
    const heading = findHeading(head, isLast, { ...options, columns, delimiter });
    if (!heading) return undefined;
    const layout = { ...heading.layout, countsRows: madeFrom !== undefined };
    return {
      kind: 'table',
      format: layout.delimiter === '\t' ? 'tsv' : 'csv',
      ...madeFrom,
      names: layout.names,
      sample: heading.sample,
      csv: layout,
      pieces: () => piecesOf(text, heading.end, layout, options),
      withoutHeader: (names) =>
        tableOf(names, names.length === layout.names.length ? layout.delimiter : undefined) as Table,
    };
  };
  return tableOf(options.columns);
}

/** A live pipe is waited for only until its header is sure. A file's layout never depends on how it was read. */
async function headOf(bytes: ByteReader, options: TableOptions): Promise<{ head: Buffer; isLast: boolean }> {
  const headingIn = (head: Buffer): Heading | undefined => findHeading(head, false, options);
  const isEnough =
    options.latency === undefined ? undefined : (head: Buffer) => headingIn(head) !== undefined;
  let head: Buffer = Buffer.alloc(0);
  for (const length of HEADS) {
    head = await bytes.peek(length, isEnough);
    if (head.length < length ? isEnough?.(head) : headingIn(head)) return { head, isLast: false };
    if (head.length < length) break;
  }
  return { head, isLast: true };
}

/** The rows that a gap or a stop has cut are dropped here, so every piece holds whole rows. */
async function* piecesOf(
  text: Uncut,
  start: number,
  layout: CsvLayout,
  options: TableOptions,
): AsyncGenerator<Piece> {
  const boundaries = csvBoundaries(layout);
  text.bytes.consume(start);
  for await (const piece of cutPieces(text, boundaries, options.latency)) {
    let rows = Buffer.from(piece.text.buffer, piece.text.byteOffset, piece.text.length);
    if (piece.afterGap) rows = rows.subarray(boundaries.lastResort(rows) || rows.length);
    if (piece.gap || options.signal?.aborted) rows = rows.subarray(0, boundaries.last(rows));
    yield { ...piece, text: rows };
  }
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

/** A whole text of modest size, such as a table of counts, with its cells trimmed. A flawed row is an error. */
export async function parseCsvTable(text: string, place: string): Promise<CsvTable> {
  const bytes = Buffer.from(text);
  const heading = findHeading(bytes, true, {});
  if (!heading) throw new OldnewsError(`${place}: the file is empty. Check that it is the right one.`);
  const { layout } = heading;
  const rows: CsvRow[] = [];
  // The header may turn out to be data, so a row that repeats it is kept.
  for (const reader = new CsvRows(bytes.subarray(heading.end), { ...layout, header: '' }); reader.next(); ) {
    const line = layout.line + reader.line;
    const flaw = reader.flaw ?? reader.surplus();
    if (flaw) throw new OldnewsError(`${place}: line ${line}: ${flaw.cause}. ${flaw.remedy}`);
    rows.push({ line, cells: layout.names.map((_, column) => reader.text(column)?.trim() ?? '') });
  }
  const line = layout.line + (/[\r\n]$/.test(layout.header) ? 0 : 1);
  return { delimiter: layout.delimiter, header: { line, cells: [...layout.names] }, rows };
}
