// One sheet's cells as CSV, a line for each row, so that a sheet is read exactly as its saved CSV would be.
import type { ByteReader } from '../../input/byte-reader.js';
import { type Chunk, Gap } from '../../input/gap.js';
import { MAX_RECORD } from '../../input/limits.js';
import { DAY } from '../../time.js';
import { csvCell } from '../csv/layout.js';
import { attributeOf, decode, elementsIn, streamElements, textIn, tooLarge, type XmlElement } from './xml.js';

/** What the cells of every sheet refer to. */
export interface Shared {
  /** Each is ready to be a cell of CSV. */
  strings: string[];
  /** For each style, whether it shows a number as a day, or as a day and a time. */
  dateStyles: (DateStyle | undefined)[];
  /** The moment from which days are counted. */
  dayZero: number;
}

export type DateStyle = 'date' | 'time';

/** Excel's own limits. */
const MOST_ROWS = 1 << 20;
const MOST_COLUMNS = 1 << 14;

/** Many cells can refer to one long text, so a sheet's size in the file does not bound its text. */
export const MOST_SHEET_BYTES = 2 ** 31;
const CHUNK = 1 << 20;

const END_OF_TIME = Date.UTC(10_000, 0);

const BEYOND_EXCEL = new Gap(
  "the sheet has a cell beyond Excel's limits of 1,048,576 rows and 16,384 columns",
  'Save the sheet as CSV, which has no limit, and read that.',
);

export async function* sheetAsCsv(xml: ByteReader, shared: Shared): AsyncGenerator<Chunk> {
  let rows = 0;
  let width = 0;
  let total = 0;
  let text = '';
  const take = () => {
    const bytes = Buffer.from(text, 'latin1');
    total += bytes.length;
    text = '';
    return bytes;
  };
  try {
    for await (const elements of streamElements(xml, 'row')) {
      for (const row of elements) {
        const number = Math.max(Number(attributeOf(row, 'r')) || 0, rows + 1);
        if (number > MOST_ROWS) throw BEYOND_EXCEL;
        const cells = cellsOf(row, shared);
        width = Math.max(width, cells.length);
        cells.length = width;
        text += `${'\n'.repeat(number - rows - 1)}${cells.join()}\n`;
        rows = number;
        if (text.length >= CHUNK) yield take();
        if (total > MOST_SHEET_BYTES) throw tooLarge("a sheet's text", MOST_SHEET_BYTES);
      }
    }
    yield take();
  } catch (gap) {
    if (!(gap instanceof Gap)) throw gap;
    yield* [take(), gap];
  }
}

function cellsOf(row: XmlElement, shared: Shared): string[] {
  const cells: string[] = [];
  let column = -1;
  let size = 0;
  for (const cell of elementsIn(row.content, 'c')) {
    column = columnOf(attributeOf(cell, 'r')) ?? column + 1;
    if (column >= MOST_COLUMNS) throw BEYOND_EXCEL;
    const value = cell.content && cellOf(cell, shared);
    if (value) cells[column] = value;
    size += value.length;
    if (size > MAX_RECORD) throw tooLarge('a row', MAX_RECORD);
  }
  return cells;
}

/** `AB12` is in column 27, counting from 0. */
function columnOf(reference = ''): number | undefined {
  let column = 0;
  for (let at = 0; reference[at] >= 'A'; at++) column = 26 * column + (reference.charCodeAt(at) & 31);
  return column > 0 ? column - 1 : undefined;
}

/** A formula gives the value that it had when the file was saved. A number keeps the digits that were stored. */
function cellOf(cell: XmlElement, { strings, dateStyles, dayZero }: Shared): string {
  const type = attributeOf(cell, 't');
  if (type === 'inlineStr') return csvCell(textIn(cell.content));
  const value = elementsIn(cell.content, 'v')[0]?.content;
  if (!value) return '';
  if (type === 'b') return String(value === '1' || value === 'true');
  if (type === 's') {
    if (strings[Number(value)] === undefined)
      throw new Gap('a cell refers to a text that the workbook lacks');
    return strings[Number(value)];
  }
  const style = (type ?? 'n') === 'n' ? dateStyles[Number(attributeOf(cell, 's') ?? 0)] : undefined;
  return (style && timeOf(Number(value), style, dayZero)) || csvCell(decode(value));
}

/** A sheet's times have no zone. */
function timeOf(days: number, style: DateStyle, dayZero: number): string | undefined {
  const time = dayZero + Math.round(days * DAY);
  if (!(days >= 0 && time < END_OF_TIME)) return undefined;
  const [date, clock] = new Date(time)
    .toISOString()
    .replace(/(\.000)?Z$/, '')
    .split('T');
  if (days < 1) return clock;
  return style === 'date' && Number.isInteger(days) ? date : `${date}T${clock}`;
}
