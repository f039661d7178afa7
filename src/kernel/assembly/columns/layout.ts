// The memory map for one column. Its sizes depend on the column, so it is laid out afresh for each. Most of it is
// bounds that are never reached, and memory costs nothing until it is touched.
import { reserve } from '../memory';

/** Copies move sixteen bytes at a time, a little past the end of their data. */
const SLACK: u32 = 64;

/** A search decodes a whole page for one row. Pages this small make a file under 2% larger than pages of 1 MB do. */
export const PAGE_BYTES: u32 = 64 << 10;
export const PAGE_ENTRIES: u32 = 20_000;

/** A column with more different texts than this, or longer ones, gets no dictionary. */
export const MOST_TEXTS: u32 = 8192;
export const DICTIONARY_BYTES: u32 = 256 << 10;
export const SLOT_BITS: u32 = 15;

export const SLOTS: u32 = 1024; // u16 by hash: a text's place in the dictionary, counted from 1
export const STARTS: u32 = SLOTS + (2 << SLOT_BITS); // u32 by place: where that text is
export const DICTIONARY: u32 = STARTS + 4 * MOST_TEXTS; // each text's length, and then its bytes

// A source is the addresses of the buffers of one batch's column, with 0 for those that it lacks.
export const SOURCE_VALIDITY = 0;
export const SOURCE_VALUES = 4;
export const SOURCE_OFFSETS = 8;
export const SOURCE_ITEM_OFFSETS = 12;
export const SOURCE_SIZE: u32 = 16;

export let pickedSources: u32 = 0; // a word for each row to write, as is the next
export let pickedRows: u32 = 0;
export let sources: u32 = 0;
export let buffers: u32 = 0; // all that the sources name
export let repetitions: u32 = 0; // u16 for each entry of the page, as are the next two
export let definitions: u32 = 0;
export let codes: u32 = 0; // booleans, or places in the dictionary
export let values: u32 = 0; // the page's other values. Its levels are put just before them.

let end: u32 = 0;

function take(size: u32): u32 {
  const start = end;
  end += (size + SLACK) & ~7;
  return start;
}

/** The picks stay where they are from one column to the next. `items` counts those of all the sources' lists. */
export function layOut(rows: u32, sourceCount: u32, bufferBytes: u32, items: u32): void {
  // A page ends with the row that fills it, and that row may be all of the column.
  const entries = PAGE_ENTRIES + items;
  end = DICTIONARY + DICTIONARY_BYTES + SLACK;
  pickedSources = take(4 * rows);
  pickedRows = take(4 * rows);
  sources = take(SOURCE_SIZE * sourceCount);
  buffers = take(bufferBytes);
  repetitions = take(2 * entries);
  definitions = take(2 * entries);
  codes = take(2 * entries);
  take(entries);
  values = take(PAGE_BYTES + 2 * entries + bufferBytes);
  reserve(end);
}
