// Turns the decompressed pages of one Parquet column into Arrow's buffers, copying only the rows that are wanted.
//
// A data page holds repetition levels if the column is a list, then definition levels, then the values that are not
// null. JavaScript does this as fast once it is compiled, but a search is over before that has paid for itself.
import { BITS, ITEM, NULL_ITEM, TEXT, TEXT_LIST } from '../forms';
import { reserve } from '../memory';
import {
  cells,
  definitions,
  dictionary,
  dictionaryStarts,
  indices,
  itemOffsets,
  layOut,
  page,
  repetitions,
  SLACK,
  text,
  validity,
  wanted,
} from './layout';
import { readHybrid, readLevels } from './levels';

export { cells, dictionary, itemOffsets, page, text, validity, wanted } from './layout';

const NO_ROW: u32 = 0x7fffffff;
const GROWTH: u32 = 4 << 20;

let form: u32 = 0;
let length: u32 = 0;
let isChosen = false;
let textRoom: u32 = 0;

/** Rows, nulls, list items and bytes of text written so far. */
export let rows: u32 = 0;
export let nulls: u32 = 0;
export let items: u32 = 0;
export let textSize: u32 = 0;

/** With `chosen`, the caller then writes the `count` wanted rows of the file at `wanted`, in ascending order. */
export function begin(valueForm: u32, count: u32, chosen: bool, entries: u32, pageBytes: u32): void {
  layOut(count, entries, pageBytes);
  form = valueForm;
  length = count;
  isChosen = chosen;
  rows = nulls = items = textSize = textRoom = 0;
  memory.fill(validity, 0, (count >> 3) + 8);
  memory.fill(cells, 0, form === BITS ? (count >> 3) + 8 : <u32>4);
  store<u32>(itemOffsets, 0);
}

/** The row of the file that is wanted next. */
export function nextRow(): u32 {
  if (rows === length) return NO_ROW;
  return isChosen ? load<u32>(wanted + 4 * rows) : rows;
}

/** Takes the page at `dictionary`, which has `count` values. */
export function acceptDictionary(count: u32): void {
  if (form !== TEXT && form !== TEXT_LIST) return;
  for (let value: u32 = 0, at = dictionary; value < count; value++, at += 4 + load<u32>(at))
    store<u32>(dictionaryStarts + 4 * value, at);
}

function setBit(bits: u32, at: u32, bit: u32): void {
  store<u8>(bits + (at >> 3), load<u8>(bits + (at >> 3)) | (bit << (at & 7)));
}

/** `from` is the address of a text's length, which its bytes follow. */
function addText(from: u32): void {
  const size = load<u32>(from);
  if (textSize + size > textRoom) {
    textRoom = textSize + size + GROWTH;
    reserve(text + textRoom + SLACK);
  }
  const to = text + textSize;
  for (let at: u32 = 0; at < size; at += 16) {
    store<u64>(to + at, load<u64>(from + at, 4));
    store<u64>(to + at, load<u64>(from + at, 12), 8);
  }
  textSize += size;
}

/** Takes the page at `page`, which has `count` entries and starts at the file's row `first`. */
export function acceptPage(count: u32, usesDictionary: bool, first: u32): void {
  const isList = form === TEXT_LIST;
  const isText = isList || form === TEXT;
  let at = isList ? readLevels(page, 1, count, repetitions) : page;
  at = readLevels(at, isList ? 2 : 1, count, definitions);
  const full = isList ? ITEM : 1;
  if (usesDictionary) {
    let present: u32 = 0;
    for (let entry: u32 = 0; entry < count; entry++)
      present += <u32>(load<u32>(definitions + 4 * entry) === full);
    readHybrid(at + 1, load<u8>(at), present, indices);
  }

  let next = inline.always(nextRow());
  let isWanted = false;
  for (let entry: u32 = 0, row = first, value: u32 = 0; entry < count; entry++) {
    const level = load<u32>(definitions + 4 * entry);
    // In a list, an entry whose repetition level is 0 starts a row.
    if (!isList || load<u32>(repetitions + 4 * entry) === 0) {
      if (next === NO_ROW) return;
      isWanted = row++ === next;
      if (isWanted) {
        inline.always(setBit(validity, rows++, <u32>(level > 0)));
        nulls += <u32>(level === 0);
        next = inline.always(nextRow());
      }
    }

    let from: u32 = 0;
    if (level === full) {
      const place = usesDictionary ? load<u32>(indices + 4 * value) : value;
      if (!isText) from = (usesDictionary ? dictionary : at) + (form === BITS ? place >> 3 : place * form);
      else if (usesDictionary) from = load<u32>(dictionaryStarts + 4 * place);
      else {
        from = at;
        at += 4 + load<u32>(at);
      }
      value++;
    }
    if (!isWanted) continue;

    if (isText) {
      if (from) inline.always(addText(from));
      // The store has no null items, so one is read as an empty text.
      if (level >= NULL_ITEM) store<u32>(itemOffsets + 4 * ++items, textSize);
      store<u32>(cells + 4 * rows, isList ? items : textSize);
    } else if (form === BITS) setBit(cells, rows - 1, (<u32>load<u8>(from) >> ((value - 1) & 7)) & 1);
    // A null is read from address 0, which holds zeros. A wider value than the column's is overwritten by the next.
    else store<u64>(cells + form * (rows - 1), load<u64>(from));
  }
}
