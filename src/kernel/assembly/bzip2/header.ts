// The part of a block's header that describes its coding. Each reader returns 0 or false if it is malformed.
import { bitsAt, cursor, readBits, seek } from './bit-reader';
import { CODE_LENGTHS, MAX_CODE_BITS, RECENT, SELECTORS } from './layout';

/** Starts the move-to-front list with the bytes that the block uses, and returns how many there are. */
export function readUsedBytes(): u32 {
  const ranges = readBits(16);
  let count: u32 = 0;
  for (let range: u32 = 0; range < 16; range++) {
    if (!(ranges & (0x8000 >> range))) continue;
    const used = readBits(16);
    for (let bit: u32 = 0; bit < 16; bit++) {
      if (used & (0x8000 >> bit)) store<u8>(count++, range * 16 + bit, RECENT);
    }
  }
  return count;
}

/** Which table codes each group of symbols: unary indexes into a move-to-front list, here of nibbles. */
export function readSelectors(count: u32, tables: u32): bool {
  let order: u32 = 0x543210;
  for (let at: u32 = 0; at < count; at++) {
    const index = <u32>clz(~bitsAt(cursor));
    if (index >= tables) return false;
    seek(cursor - index - 1);
    const table = (order >> (4 * index)) & 15;
    const before: u32 = (1 << (4 * index)) - 1;
    order = (order & (~before << 4)) | ((order & before) << 4) | table;
    store<u8>(at, table, SELECTORS);
  }
  return true;
}

/** One table's code lengths, each written as steps up or down from the one before. */
export function readCodeLengths(alphabet: u32): bool {
  let length = readBits(5);
  for (let symbol: u32 = 0; symbol < alphabet; symbol++) {
    while (true) {
      if (length < 1 || length > MAX_CODE_BITS) return false;
      if (!readBits(1)) break;
      length += readBits(1) ? -1 : 1;
    }
    store<u8>(symbol, length, CODE_LENGTHS);
  }
  return true;
}
