// Turns chosen rows of one column, from any number of batches, into Parquet pages that are ready to be compressed.
//
// A data page holds repetition levels if the column is a list, then definition levels, then the values that are not
// null. Each row is copied once, from its batch to its page, so the rows are never gathered into a batch of their own.
import { BITS, EMPTY_LIST, ITEM, TEXT, TEXT_LIST } from '../forms';
import { clearDictionary, isFull, placeOf, textCount, writeText } from './dictionary';
import {
  codes,
  definitions,
  PAGE_BYTES,
  PAGE_ENTRIES,
  pickedRows,
  pickedSources,
  repetitions,
  SOURCE_ITEM_OFFSETS,
  SOURCE_OFFSETS,
  SOURCE_SIZE,
  SOURCE_VALIDITY,
  SOURCE_VALUES,
  sources,
  values,
} from './layout';
import { pack, prependLevels, writeHybrid } from './packing';

export { dictionarySize, isFull, textCount } from './dictionary';
export { buffers, DICTIONARY, layOut, pickedRows, pickedSources, sources } from './layout';

let form: u32 = 0;
let length: u32 = 0;
let usesDictionary = false;

/** The rows written so far, and the range of their values if those are integers. */
export let rows: u32 = 0;
export let least: i64 = 0;
export let greatest: i64 = 0;

/** The last page: where it lies, and its entries with and without nulls. An item or an empty list is an entry. */
export let pageStart: u32 = 0;
export let pageEnd: u32 = 0;
export let entries: u32 = 0;
export let present: u32 = 0;

/** Starts the column, or starts it over. The caller has written `count` picks, the sources and their buffers. */
export function begin(valueForm: u32, count: u32, withDictionary: bool): void {
  form = valueForm;
  length = count;
  usesDictionary = withDictionary;
  rows = 0;
  least = i64.MAX_VALUE;
  greatest = i64.MIN_VALUE;
  clearDictionary();
}

export function nextPage(): void {
  pageEnd = values;
  entries = present = 0;
  if (form === TEXT || form === TEXT_LIST) addTexts();
  else addFixed();

  if (form === BITS) pageEnd = pack(codes, present, 1, values);
  else if (usesDictionary) {
    // Whole bytes suit zstd, which codes bytes.
    const bits: u32 = textCount <= 256 ? 8 : 16;
    store<u8>(values, bits);
    pageEnd = writeHybrid(codes, present, bits, values + 1);
  }
  pageStart = prependLevels(definitions, entries, form === TEXT_LIST ? 2 : 1, values);
  if (form === TEXT_LIST) pageStart = prependLevels(repetitions, entries, 1, pageStart);
}

function sourceOf(pick: u32): u32 {
  return sources + SOURCE_SIZE * load<u32>(pickedSources + 4 * pick);
}

function bitAt(bits: u32, row: u32): u32 {
  return (<u32>load<u8>(bits + (row >> 3)) >> (row & 7)) & 1;
}

function isValid(source: u32, row: u32): u32 {
  const validity = load<u32>(source, SOURCE_VALIDITY);
  return validity ? inline.always(bitAt(validity, row)) : 1;
}

/** A null's value is written too, and then written over. That is quicker than a branch on it. */
function addFixed(): void {
  const width = form;
  const first = rows;
  const last = min(length, first + min(PAGE_ENTRIES, PAGE_BYTES / max(width, 1)));
  let count: u32 = 0;
  for (let pick = first; pick < last; pick++) {
    const source = inline.always(sourceOf(pick));
    const row = load<u32>(pickedRows + 4 * pick);
    const from = load<u32>(source, SOURCE_VALUES);
    const valid = inline.always(isValid(source, row));
    if (width === BITS) store<u16>(codes + 2 * count, inline.always(bitAt(from, row)));
    else store<u64>(values + width * count, load<u64>(from + width * row));
    store<u16>(definitions + 2 * (pick - first), valid);
    count += valid;
  }
  rows = last;
  entries = last - first;
  present = count;
  pageEnd += width * count;
  widenRange(width);
}

function widenRange(width: u32): void {
  let low = least;
  let high = greatest;
  for (let at = values, end = pageEnd; at < end; at += width) {
    const value = width === 8 ? load<i64>(at) : <i64>load<i32>(at);
    low = min(low, value);
    high = max(high, value);
  }
  least = low;
  greatest = high;
}

function addTexts(): void {
  while (rows < length && entries < PAGE_ENTRIES && pageEnd - values < PAGE_BYTES && !isFull) {
    const source = inline.always(sourceOf(rows));
    const row = load<u32>(pickedRows + 4 * rows++);
    const valid = inline.always(isValid(source, row));
    const bytes = load<u32>(source, SOURCE_VALUES);
    const offsets = load<u32>(source, SOURCE_OFFSETS) + 4 * row;
    if (form === TEXT) {
      store<u16>(definitions + 2 * entries++, valid);
      if (valid) inline.always(addText(bytes, offsets));
      continue;
    }

    const first = load<u32>(offsets);
    const end = valid ? load<u32>(offsets, 4) : first;
    if (first === end) inline.always(addLevels(0, valid * EMPTY_LIST));
    for (let item = first; item < end; item++) {
      inline.always(addLevels(<u32>(item > first), ITEM));
      inline.always(addText(bytes, load<u32>(source, SOURCE_ITEM_OFFSETS) + 4 * item));
    }
  }
}

function addLevels(repetition: u32, definition: u32): void {
  store<u16>(repetitions + 2 * entries, repetition);
  store<u16>(definitions + 2 * entries++, definition);
}

/** `offsets` is the address of the text's start within `bytes`, which its end follows. */
function addText(bytes: u32, offsets: u32): void {
  const start = load<u32>(offsets);
  const size = load<u32>(offsets, 4) - start;
  if (usesDictionary) store<u16>(codes + 2 * present, placeOf(bytes + start, size));
  else pageEnd = inline.always(writeText(pageEnd, bytes + start, size));
  present++;
}
