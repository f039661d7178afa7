// Huffman tables whose entries hold all that a symbol means, so that decoding needs no second look-up.
import { FAST_BITS, MAX_CODE_BITS, NEXT_PLACE, TABLE_COUNTS, TABLE_FAST, TABLE_SORTED } from './layout';

// An entry is value << 16 | kind | the code's length << 8 | that length with its extra bits. A shift reads only the
// low bits of its count, so it can take an entry as it is. With no kind, an entry is 0 or stands for no symbol.
export const LITERAL: u32 = 1 << 15;
export const NUMBER: u32 = 1 << 14; // a length or a distance: the value plus the extra bits
export const END_OF_BLOCK: u32 = 1 << 13;

export function bitCount(entry: u32): u32 {
  return entry & 63;
}

/** `bits` start with the entry's code. */
export function numberOf(entry: u32, bits: u64): u32 {
  return (entry >> 16) + ((<u32>bits & ~(~0 << entry)) >> (entry >> 8));
}

function literalMeaning(symbol: u32): u32 {
  if (symbol < 256) return (symbol << 16) | LITERAL;
  if (symbol === 256) return END_OF_BLOCK;
  if (symbol >= 285) return symbol === 285 ? (258 << 16) | NUMBER : 0;
  return numberMeaning(symbol - 257, 3, 2);
}

function distanceMeaning(symbol: u32): u32 {
  return symbol < 30 ? numberMeaning(symbol, 1, 1) : 0;
}

/** Lengths and distances are tiny floating-point numbers from `least` up, with `precision` bits in the symbol. */
function numberMeaning(index: u32, least: u32, precision: u32): u32 {
  const extraBits = max(index >> precision, 1) - 1;
  const base = least + ((index - (extraBits << precision)) << extraBits);
  return (base << 16) | NUMBER | extraBits;
}

/** Builds a canonical code from `count` bytes at `lengths`. False if they have no room for so many codes. */
export function buildTable(table: u32, lengths: u32, count: u32, isDistances: bool): bool {
  memory.fill(table, 0, TABLE_SORTED);
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const slot = table + 4 * <u32>load<u8>(lengths + symbol);
    store<u32>(slot, load<u32>(slot, TABLE_COUNTS) + 1, TABLE_COUNTS);
  }
  let codes: u32 = 0;
  let room: u32 = 0;
  for (let length: u32 = 1; length <= MAX_CODE_BITS; length++) {
    store<u32>(4 * length, codes, NEXT_PLACE);
    codes += load<u32>(table + 4 * length, TABLE_COUNTS);
    room += load<u32>(table + 4 * length, TABLE_COUNTS) << (MAX_CODE_BITS - length);
  }
  if (room > 1 << MAX_CODE_BITS) return false;

  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const length = <u32>load<u8>(lengths + symbol);
    if (length === 0) continue;
    const place = load<u32>(4 * length, NEXT_PLACE);
    const meaning = isDistances ? distanceMeaning(symbol) : literalMeaning(symbol);
    store<u32>(4 * length, place + 1, NEXT_PLACE);
    store<u32>(table + 4 * place, meaning + (length << 8) + length, TABLE_SORTED);
  }
  fillFast(table, codes);
  return true;
}

/** Codes are read low bit first, so they are counted backwards: the carry runs down from the top. */
function fillFast(table: u32, codes: u32): void {
  let code: u32 = 0;
  for (let place: u32 = 0; place < codes; place++) {
    const entry = load<u32>(table + 4 * place, TABLE_SORTED);
    const length = (entry >> 8) & 15;
    if (length > FAST_BITS) return;
    for (let bits = code; bits < 1 << FAST_BITS; bits += 1 << length)
      store<u32>(table + 4 * bits, entry, TABLE_FAST);
    let carry: u32 = 1 << (length - 1);
    for (; code & carry; carry >>= 1) code ^= carry;
    code |= carry;
  }
}

/** 0 for a long code, which `search` finds. */
export function lookUp(table: u32, bits: u64): u32 {
  return load<u32>(table + 4 * (<u32>bits & ((1 << FAST_BITS) - 1)), TABLE_FAST);
}

/** The entry for the code at the bottom of `bits`, a length at a time; 0 if there is none. */
export function search(table: u32, bits: u64): u32 {
  // How many codes of this length come before the bits so far.
  let rank: u32 = 0;
  let place: u32 = 0;
  for (let length: u32 = 1; length <= MAX_CODE_BITS; length++) {
    const count = load<u32>(table + 4 * length, TABLE_COUNTS);
    rank = 2 * rank + ((<u32>bits >> (length - 1)) & 1);
    if (rank < count) return load<u32>(table + 4 * (place + rank), TABLE_SORTED);
    rank -= count;
    place += count;
  }
  return 0;
}
