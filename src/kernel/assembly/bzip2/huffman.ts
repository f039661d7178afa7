// Bits to symbols.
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
  TABLE_SIZE,
  TABLE_SORTED,
  TABLES,
} from './layout';

// An entry is symbol << 6 | length. A 64-bit shift reads only the low six bits, so it can take the entry as it is.
const SYMBOL_SHIFT: u32 = 6;
const LENGTH_MASK: u32 = 63;

/** Five short codes fit in the 57 bits of one load, and five divides a group. */
const CODES_PER_LOAD: u32 = 5;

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
  return true;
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
    const groupEnd = out + 2 * GROUP;
    do {
      let bits = bitsAt(at);
      const loadEnd = out + 2 * CODES_PER_LOAD;
      do {
        let entry = <u32>load<u16>(table + 2 * <u32>(bits >> (64 - FAST_BITS)), TABLE_FAST);
        if (entry) {
          at -= entry & LENGTH_MASK;
          bits <<= entry;
        } else {
          entry = inline.always(search(table, bitsAt(at)));
          at -= entry ? entry & LENGTH_MASK : MAX_CODE_BITS;
          if (!entry || entry >> SYMBOL_SHIFT === endOfBlock) {
            seek(at);
            return entry ? out / 2 : 0;
          }
          bits = bitsAt(at);
        }
        store<u16>(out, entry >> SYMBOL_SHIFT, SYMBOLS);
        out += 2;
      } while (out < loadEnd);
    } while (out < groupEnd);
  }
  seek(at);
  return 0;
}
