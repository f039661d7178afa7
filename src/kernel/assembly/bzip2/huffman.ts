// Bits to symbols.
//
// Each look-up waits for the length that the last one gave. Most codes are short, so one look-up decodes two.
import { bitsAt, cursor, seek } from './bit-reader';
import {
  CODE_LENGTHS,
  FAST_BITS,
  GROUP,
  LENGTH_SLOTS,
  MAX_CODE_BITS,
  SELECTORS,
  SYMBOLS,
  TABLE_BASE,
  TABLE_FAST,
  TABLE_LIMIT,
  TABLE_PAIRS,
  TABLE_SIZE,
  TABLE_SORTED,
  TABLES,
} from './layout';

// An entry of TABLE_FAST is symbol << 6 | length.
const SYMBOL_SHIFT: u32 = 6;
const LENGTH_MASK: u32 = 63;

// An entry of TABLE_PAIRS, a byte a field.
const PAIR_LENGTH = 0; // bits in all, or 0 if the first code is long or its symbol is more than a byte
const PAIR_FIRST = 1;
const PAIR_SECOND = 2;
const PAIR_STEP = 3; // how far SYMBOLS moves on, which says whether the second counts

/** One load gives at least 57 bits. */
const LOOKUPS_PER_LOAD: u32 = 57 / FAST_BITS;

/** Builds a canonical code from CODE_LENGTHS. False if there are more codes than their lengths have room for. */
export function buildTable(index: u32, alphabet: u32): bool {
  const table = TABLES + index * TABLE_SIZE;
  memory.fill(LENGTH_SLOTS, 0, 4 * (MAX_CODE_BITS + 1));
  for (let symbol: u32 = 0; symbol < alphabet; symbol++) {
    const slot = 4 * <u32>load<u8>(symbol, CODE_LENGTHS);
    store<u32>(slot, load<u32>(slot, LENGTH_SLOTS) + 1, LENGTH_SLOTS);
  }

  let code: u32 = 0;
  let rank: u32 = 0;
  for (let length: u32 = 1; length <= MAX_CODE_BITS; length++) {
    const count = load<u32>(4 * length, LENGTH_SLOTS);
    store<u32>(4 * length, rank, LENGTH_SLOTS);
    store<u32>(table + 4 * length, rank - code, TABLE_BASE);
    store<u32>(table + 4 * length, code + count, TABLE_LIMIT);
    if (code + count > 1 << length) return false;
    code = (code + count) << 1;
    rank += count;
  }

  memory.fill(table + TABLE_FAST, 0, 2 << FAST_BITS);
  for (let symbol: u32 = 0; symbol < alphabet; symbol++) {
    const length = <u32>load<u8>(symbol, CODE_LENGTHS);
    const place = load<u32>(4 * length, LENGTH_SLOTS);
    store<u32>(4 * length, place + 1, LENGTH_SLOTS);
    store<u16>(table + 2 * place, symbol, TABLE_SORTED);
    // The last symbol ends the block. Leaving it to the slow path spares the fast one a test.
    if (length > FAST_BITS || symbol === alphabet - 1) continue;
    const first = (place - load<u32>(table + 4 * length, TABLE_BASE)) << (FAST_BITS - length);
    const end = first + (1 << (FAST_BITS - length));
    for (let bits = first; bits < end; bits++) {
      store<u16>(table + 2 * bits, (symbol << SYMBOL_SHIFT) | length, TABLE_FAST);
    }
  }
  buildPairs(table);
  return true;
}

function lookUp(table: u32, bits: u32): u32 {
  return load<u16>(table + 2 * bits, TABLE_FAST);
}

function buildPairs(table: u32): void {
  for (let bits: u32 = 0; bits < 1 << FAST_BITS; bits++) {
    const first = lookUp(table, bits);
    const second = lookUp(table, (bits << (first & LENGTH_MASK)) & ((1 << FAST_BITS) - 1));
    const both = (first + second) & LENGTH_MASK;
    const isPair = second !== 0 && both <= FAST_BITS && second >> SYMBOL_SHIFT < 256;
    const length = first >> SYMBOL_SHIFT > 255 ? 0 : isPair ? both : first & LENGTH_MASK;
    store<u8>(table + 4 * bits, length, TABLE_PAIRS + PAIR_LENGTH);
    store<u8>(table + 4 * bits, first >> SYMBOL_SHIFT, TABLE_PAIRS + PAIR_FIRST);
    store<u8>(table + 4 * bits, second >> SYMBOL_SHIFT, TABLE_PAIRS + PAIR_SECOND);
    store<u8>(table + 4 * bits, isPair ? 4 : 2, TABLE_PAIRS + PAIR_STEP);
  }
}

/** The entry for the code at the top of `bits`, a length at a time; 0 if there is none. */
function search(table: u32, bits: u64): u32 {
  for (let length: u32 = 1; length <= MAX_CODE_BITS; length++) {
    const code = <u32>(bits >> (64 - length));
    if (code >= load<u32>(table + 4 * length, TABLE_LIMIT)) continue;
    const place = code + load<u32>(table + 4 * length, TABLE_BASE);
    return ((<u32>load<u16>(table + 2 * place, TABLE_SORTED)) << SYMBOL_SHIFT) | length;
  }
  return 0;
}

/** Fills SYMBOLS up to the one that ends the block. Returns how many came before it, or 0 on bad input. */
export function readSymbols(selectors: u32, endOfBlock: u32): u32 {
  let at = cursor;
  let out: u32 = 0;
  for (let group: u32 = 0; group < selectors && at >= 0; group++) {
    const table = TABLES + <u32>load<u8>(group, SELECTORS) * TABLE_SIZE;
    const last = out + 2 * (GROUP - 1);
    while (out <= last) {
      let bits = bitsAt(at);
      let left = LOOKUPS_PER_LOAD;
      // A pair must not reach into the next group, which has another code.
      for (; left && out < last; left--) {
        const pair = table + 4 * <u32>(bits >> (64 - FAST_BITS));
        const length = <u32>load<u8>(pair, TABLE_PAIRS + PAIR_LENGTH);
        if (!length) break;
        bits <<= length;
        at -= length;
        store<u16>(out, load<u8>(pair, TABLE_PAIRS + PAIR_FIRST), SYMBOLS);
        store<u16>(out, load<u8>(pair, TABLE_PAIRS + PAIR_SECOND), SYMBOLS + 2);
        out += load<u8>(pair, TABLE_PAIRS + PAIR_STEP);
      }
      if (!left || out > last) continue;

      // One symbol: the group's last, or one that the pairs lack.
      bits = bitsAt(at);
      let entry = inline.always(lookUp(table, <u32>(bits >> (64 - FAST_BITS))));
      if (!entry) entry = inline.always(search(table, bits));
      at -= entry ? entry & LENGTH_MASK : MAX_CODE_BITS;
      if (!entry || entry >> SYMBOL_SHIFT === endOfBlock) {
        seek(at);
        return entry ? out / 2 : 0;
      }
      store<u16>(out, entry >> SYMBOL_SHIFT, SYMBOLS);
      out += 2;
    }
  }
  seek(at);
  return 0;
}
