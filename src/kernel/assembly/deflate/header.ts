// The codes of a block. Each reader fills LITERALS and DISTANCES, and returns false if they are malformed.
import { bitsAt, cursor, readBits, seek } from './bit-reader';
import { bitCount, buildTable, lookUp } from './huffman';
import { CODE_LENGTHS, DISTANCE_CODES, DISTANCES, LITERAL_CODES, LITERALS } from './layout';

/** Code lengths are themselves coded: 0 to 15 as they are, and then three kinds of repeat. */
const LENGTH_CODES: u32 = 19;
const REPEAT_LAST: u32 = 16;
const FEW_ZEROS: u32 = 17;

export function useFixedCodes(): bool {
  memory.fill(CODE_LENGTHS, 8, LITERAL_CODES);
  memory.fill(CODE_LENGTHS + 144, 9, 256 - 144);
  memory.fill(CODE_LENGTHS + 256, 7, 280 - 256);
  memory.fill(CODE_LENGTHS + LITERAL_CODES, 5, DISTANCE_CODES);
  return buildTables(LITERAL_CODES, DISTANCE_CODES);
}

export function readCodes(): bool {
  const literals: u32 = 257 + readBits(5);
  const distances: u32 = 1 + readBits(5);
  const given: u32 = 4 + readBits(4);
  for (let at: u32 = 0; at < LENGTH_CODES; at++)
    store<u8>(symbolAt(at), at < given ? readBits(3) : 0, CODE_LENGTHS);
  return (
    buildTable(DISTANCES, CODE_LENGTHS, LENGTH_CODES, false) &&
    readLengths(literals + distances) &&
    buildTables(literals, distances)
  );
}

/** The order is 16, 17, 18, 0, and then outwards from the middle: 8, 7, 9, 6 and so on. */
function symbolAt(at: u32): u32 {
  if (at < 4) return (16 + at) % LENGTH_CODES;
  return at & 1 ? 9 - at / 2 : 6 + at / 2;
}

function readLengths(count: u32): bool {
  let at: u32 = 0;
  while (at < count) {
    const entry = lookUp(DISTANCES, bitsAt(cursor));
    const symbol = entry >> 16;
    if (!entry || (symbol === REPEAT_LAST && at === 0)) return false;
    seek(cursor + bitCount(entry));
    if (symbol < REPEAT_LAST) {
      store<u8>(at++, symbol, CODE_LENGTHS);
      continue;
    }
    const repeats =
      symbol === REPEAT_LAST ? 3 + readBits(2) : symbol === FEW_ZEROS ? 3 + readBits(3) : 11 + readBits(7);
    memory.fill(CODE_LENGTHS + at, symbol === REPEAT_LAST ? load<u8>(at - 1, CODE_LENGTHS) : 0, repeats);
    at += repeats;
  }
  return at === count;
}

function buildTables(literals: u32, distances: u32): bool {
  return (
    buildTable(LITERALS, CODE_LENGTHS, literals, false) &&
    buildTable(DISTANCES, CODE_LENGTHS + literals, distances, true)
  );
}
