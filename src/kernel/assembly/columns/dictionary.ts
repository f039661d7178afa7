// The different texts of a column, in the order in which they came and in the form of a dictionary page.
import { DICTIONARY, DICTIONARY_BYTES, MOST_TEXTS, SLOT_BITS, SLOTS, STARTS } from './layout';

const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

export let textCount: u32 = 0;
export let dictionarySize: u32 = 0;
/** A text did not fit, and so the places given are void. */
export let isFull = false;

export function clearDictionary(): void {
  memory.fill(SLOTS, 0, 2 << SLOT_BITS);
  textCount = dictionarySize = 0;
  isFull = false;
}

/** Writes a text as Parquet has it, and returns the address after it. */
export function writeText(to: u32, from: u32, size: u32): u32 {
  store<u32>(to, size);
  for (let at: u32 = 0; at < size; at += 16) {
    store<u64>(to + at, load<u64>(from + at), 4);
    store<u64>(to + at, load<u64>(from + at, 8), 12);
  }
  return to + 4 + size;
}

/** Eight bytes, or the `left` that there are with zeros after them. */
function wordAt(at: u32, left: u32): u64 {
  return load<u64>(at) & select<u64>(~0, ((<u64>1) << (8 * left)) - 1, left >= 8);
}

function isSame(known: u32, text: u32, size: u32): bool {
  let differs: u64 = load<u32>(known) ^ size;
  for (let at: u32 = 0; at < size && !differs; at += 8)
    differs = inline.always(wordAt(known + 4 + at, size - at)) ^ inline.always(wordAt(text + at, size - at));
  return !differs;
}

/** The text's place, counted from 0. A new one is added. */
export function placeOf(text: u32, size: u32): u32 {
  let hash: u64 = size;
  for (let at: u32 = 0; at < size; at += 8)
    hash = (rotl(hash, 23) ^ inline.always(wordAt(text + at, size - at))) * GOLDEN_RATIO;
  let slot = <u32>(hash >> (64 - SLOT_BITS));
  for (; load<u16>(2 * slot, SLOTS); slot = (slot + 1) & ((1 << SLOT_BITS) - 1)) {
    const place = <u32>load<u16>(2 * slot, SLOTS) - 1;
    if (inline.always(isSame(load<u32>(4 * place, STARTS), text, size))) return place;
  }
  if (textCount === MOST_TEXTS || dictionarySize + 4 + size > DICTIONARY_BYTES) {
    isFull = true;
    return 0;
  }
  store<u32>(4 * textCount, DICTIONARY + dictionarySize, STARTS);
  dictionarySize = writeText(DICTIONARY + dictionarySize, text, size) - DICTIONARY;
  store<u16>(2 * slot, ++textCount, SLOTS);
  return textCount - 1;
}
