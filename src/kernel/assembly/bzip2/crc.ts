// The CRC-32 of OUTPUT, high bit first.
//
// WebAssembly has no carry-less multiply, but the CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1,
// and so also that polynomial with each power scaled by 128. Removing a 16-byte vector and XORing it into
// those 145, 183, 211 and 300 vectors on therefore leaves the CRC as it was. That folds any length down to 300
// vectors at four XORs a vector, and only those go through tables.
import { CRC_RING, CRC_RING_SIZE, CRC_TABLE, OUTPUT } from './layout';

const POLYNOMIAL: u32 = 0x04c11db7;
const REACH: u32 = 300 * 16;

/** Table n advances a byte's CRC past n further bytes. */
export function buildCrcTables(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte << 24;
    for (let table: u32 = 0; table < 4; table++) {
      for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc >> 31 ? POLYNOMIAL : 0);
      store<u32>(1024 * table + 4 * byte, crc, CRC_TABLE);
    }
  }
}

function lookUp(table: u32, byte: u32): u32 {
  return load<u32>(1024 * table + 4 * (byte & 255), CRC_TABLE);
}

function afterWord(crc: u32, word: u32): u32 {
  const sum = crc ^ bswap(word);
  return lookUp(3, sum >> 24) ^ lookUp(2, sum >> 16) ^ lookUp(1, sum >> 8) ^ lookUp(0, sum);
}

function slot(at: u32): u32 {
  return at & (CRC_RING_SIZE - 1);
}

/** The vector at `at`, with the removed vectors that land on it. */
function folded(at: u32): v128 {
  const near = v128.xor(v128.load(slot(at - 145 * 16), CRC_RING), v128.load(slot(at - 183 * 16), CRC_RING));
  const far = v128.xor(v128.load(slot(at - 211 * 16), CRC_RING), v128.load(slot(at - REACH), CRC_RING));
  return v128.xor(v128.load(at, OUTPUT), v128.xor(near, far));
}

export function crcOfOutput(length: u32): u32 {
  const vectorsEnd = length & ~15;
  let crc: u32 = ~0;
  let at: u32 = 0;
  memory.fill(CRC_RING, 0, CRC_RING_SIZE);
  if (vectorsEnd > REACH) {
    // Starting from all ones is the same as starting from zero with the first four bytes inverted.
    crc = 0;
    v128.store(CRC_RING, v128.xor(v128.load(OUTPUT), i32x4(~0, 0, 0, 0)));
    for (at = 16; at < vectorsEnd - REACH; at += 16)
      v128.store(slot(at), inline.always(folded(at)), CRC_RING);
  }
  for (; at < vectorsEnd; at += 16) {
    const vector = folded(at);
    v128.store(slot(at), i32x4.splat(0), CRC_RING);
    crc = afterWord(afterWord(crc, i32x4.extract_lane(vector, 0)), i32x4.extract_lane(vector, 1));
    crc = afterWord(afterWord(crc, i32x4.extract_lane(vector, 2)), i32x4.extract_lane(vector, 3));
  }
  for (; at < length; at++) crc = (crc << 8) ^ lookUp(0, (crc >> 24) ^ load<u8>(at, OUTPUT));
  return ~crc;
}
