// What characters fold to. The kernel holds no Unicode tables: it asks JavaScript once about each character, or
// cluster of characters, that it meets, and keeps the answer. A day of tweets has only a few thousand of them.
import {
  CHARACTERS,
  CLUSTER_BITS,
  CLUSTERS,
  CODE_POINTS,
  LARGEST_RECORD,
  RECORDS,
  RECORDS_END,
} from './layout';

/** Writes the record of the text from `start` to `end` at `target`, and returns the address after it. */
declare function describe(start: u32, end: u32, target: u32): u32;

const SLOT_MASK: u32 = (1 << CLUSTER_BITS) - 1;

let recordsEnd = RECORDS;
let clusters: u32 = 0;

function isFull(): bool {
  return recordsEnd + LARGEST_RECORD > RECORDS_END || clusters > SLOT_MASK / 2;
}

/** Call it between texts, when no record is in use. */
export function forgetIfFull(): void {
  if (!isFull()) return;
  memory.fill(CHARACTERS, 0, RECORDS - CHARACTERS);
  recordsEnd = RECORDS;
  clusters = 0;
}

/** 0 if there is no room. */
function newRecord(start: u32, end: u32): u32 {
  if (isFull()) return 0;
  const record = recordsEnd;
  recordsEnd = describe(start, end, record);
  return record;
}

export function lengthAt(at: u32): u32 {
  return max(clz(~((<u32>load<u8>(at)) << 24)), 1);
}

/** The record of the character at `at`, or 0 if it can have none. */
export function characterAt(at: u32, length: u32): u32 {
  let point = <u32>load<u8>(at);
  if (length > 1) point &= 0x7f >> length;
  for (let byte: u32 = 1; byte < length; byte++) point = (point << 6) | (load<u8>(at + byte) & 0x3f);
  if (point >= CODE_POINTS) return 0;
  let record = load<u32>(4 * point, CHARACTERS);
  if (!record) {
    record = newRecord(at, at + length);
    store<u32>(4 * point, record, CHARACTERS);
  }
  return record;
}

/** The record of a cluster, which lies from `start` to `end`, given those of its last character and of the rest. */
export function clusterOf(rest: u32, last: u32, start: u32, end: u32): u32 {
  const key = ((<u64>rest) << 32) | last;
  let slot = ((rest * 0x9e3779b1 + last) * 0x85ebca6b) >> (32 - CLUSTER_BITS);
  for (; load<u64>(16 * slot, CLUSTERS) !== 0; slot = (slot + 1) & SLOT_MASK) {
    if (load<u64>(16 * slot, CLUSTERS) === key) return load<u32>(16 * slot, CLUSTERS + 8);
  }
  const record = newRecord(start, end);
  if (!record) return 0;
  store<u64>(16 * slot, key, CLUSTERS);
  store<u32>(16 * slot, record, CLUSTERS + 8);
  clusters++;
  return record;
}
