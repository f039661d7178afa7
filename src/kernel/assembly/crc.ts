// CRC-32, as bzip2 has it (high bit first) and as gzip has it (low bit first).
//
// WebAssembly has no carry-less multiply, but the CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1,
// and so also that polynomial with each power scaled by 128. Removing a 16-byte vector and XORing it into
// those 145, 183, 211 and 300 vectors on therefore leaves the CRC as it was. That folds any length down to 300
// vectors at four XORs a vector, and only those go through tables.

const HIGH_FIRST_POLYNOMIAL: u32 = 0x04c11db7;
const LOW_FIRST_POLYNOMIAL: u32 = 0xedb88320;
const REACH: u32 = 300 * 16;

// The start of a module's memory.
const TABLES: u32 = 1024; // u32 × 256 × 4
const RING: u32 = TABLES + 4 * 1024; // the vectors last removed
const RING_SIZE: u32 = 512 * 16;
export const CRC_END: u32 = RING + RING_SIZE;

/**
 * Table n advances a byte's CRC past n further bytes. A CRC that is high bit first is kept with its bytes swapped,
 * so that nothing but the tables tells the two kinds apart.
 */
export function buildCrcTables(isHighFirst: bool): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = isHighFirst ? byte << 24 : byte;
    for (let table: u32 = 0; table < 4; table++) {
      for (let bit = 0; bit < 8; bit++) {
        if (isHighFirst) crc = (crc << 1) ^ (crc >> 31 ? HIGH_FIRST_POLYNOMIAL : 0);
        else crc = (crc >> 1) ^ (crc & 1 ? LOW_FIRST_POLYNOMIAL : 0);
      }
      store<u32>(1024 * table + 4 * byte, isHighFirst ? bswap(crc) : crc, TABLES);
    }
  }
}

function lookUp(table: u32, byte: u32): u32 {
  return load<u32>(1024 * table + 4 * (byte & 255), TABLES);
}

function afterWord(crc: u32, word: u32): u32 {
  const sum = crc ^ word;
  return lookUp(3, sum) ^ lookUp(2, sum >> 8) ^ lookUp(1, sum >> 16) ^ lookUp(0, sum >> 24);
}

function slot(at: u32): u32 {
  return at & (RING_SIZE - 1);
}

/** The vector that is `at` bytes from `start`, with the removed vectors that land on it. */
function folded(start: u32, at: u32): v128 {
  const near = v128.xor(v128.load(slot(at - 145 * 16), RING), v128.load(slot(at - 183 * 16), RING));
  const far = v128.xor(v128.load(slot(at - 211 * 16), RING), v128.load(slot(at - REACH), RING));
  return v128.xor(v128.load(start + at), v128.xor(near, far));
}

/** Carries a CRC on over more bytes. That of no bytes is 0. */
export function extendCrc(before: u32, start: u32, length: u32): u32 {
  const vectorsEnd = length & ~15;
  let crc = ~before;
  let at: u32 = 0;
  memory.fill(RING, 0, RING_SIZE);
  if (vectorsEnd > REACH) {
    // Starting from a value is the same as starting from zero with that value XORed into the first four bytes.
    v128.store(RING, v128.xor(v128.load(start), i32x4(crc, 0, 0, 0)));
    crc = 0;
    for (at = 16; at < vectorsEnd - REACH; at += 16)
      v128.store(slot(at), inline.always(folded(start, at)), RING);
  }
  for (; at < vectorsEnd; at += 16) {
    const vector = folded(start, at);
    v128.store(slot(at), i32x4.splat(0), RING);
    crc = afterWord(afterWord(crc, i32x4.extract_lane(vector, 0)), i32x4.extract_lane(vector, 1));
    crc = afterWord(afterWord(crc, i32x4.extract_lane(vector, 2)), i32x4.extract_lane(vector, 3));
  }
  for (; at < length; at++) crc = (crc >> 8) ^ lookUp(0, crc ^ load<u8>(start + at));
  return ~crc;
}
