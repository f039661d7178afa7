// The memory map for one column. Its sizes depend on the column, so it is laid out afresh for each. Most of it is
// bounds that are never reached, and memory costs nothing until it is touched.
import { reserve } from '../memory';

/** Copies move eight bytes at a time, a little past the end of their data. */
export const SLACK: u32 = 64;

export let wanted: u32 = 0; // a word for each wanted row of the file
export let validity: u32 = 0; // a bit a row
export let cells: u32 = 0; // a value a row; for text and lists, the offsets
export let itemOffsets: u32 = 0; // for lists
export let repetitions: u32 = 0; // a word for each entry of the page, as are the next two
export let definitions: u32 = 0;
export let indices: u32 = 0;
export let page: u32 = 0;
export let dictionary: u32 = 0;
export let dictionaryStarts: u32 = 0; // a word for each text of the dictionary
/** The bytes of the column's texts. Last, so that it can grow. */
export let text: u32 = 0;

let end: u32 = 0;

function take(size: u32): u32 {
  const start = end;
  end += (size + SLACK) & ~7;
  return start;
}

/** The column has `entries` values and nulls in all, and its pages at most `pageBytes` each. */
export function layOut(rows: u32, entries: u32, pageBytes: u32): void {
  end = 1024;
  wanted = take(4 * rows);
  validity = take(rows >> 3);
  cells = take(8 * rows);
  itemOffsets = take(4 * entries);
  repetitions = take(4 * entries);
  definitions = take(4 * entries);
  indices = take(4 * entries);
  dictionaryStarts = take(4 * entries);
  page = take(pageBytes);
  dictionary = take(pageBytes);
  text = take(0);
  reserve(end);
}
