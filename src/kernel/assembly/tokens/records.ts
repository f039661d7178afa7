// What characters fold to. The kernel holds no Unicode tables: it asks JavaScript once about each character, or
// cluster of characters, that it meets, and keeps the answer. A day of tweets has only a few thousand of them.
import {
  CHARACTERS,
  CLUSTER_BITS,
  CLUSTERS,
  CODE_POINTS,
  HANDLE_FLAGS,
  IS_JOINER,
  LARGEST_RECORD,
  LONGEST_CLUSTER,
  RECORD_UNITS,
  RECORDS,
  RECORDS_END,
  UNIT_SIZE,
} from './layout';

/** Writes the record of the text from `start` to `end` at `target`, and returns the flags of its handle. */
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

export function unitsOf(handle: u32): u32 {
  return (handle & ~HANDLE_FLAGS) + RECORD_UNITS;
}

export function endOfUnits(handle: u32): u32 {
  return unitsOf(handle) + UNIT_SIZE * load<u32>(handle & ~HANDLE_FLAGS);
}

/** 0 if there is no room. */
function newRecord(start: u32, end: u32): u32 {
  if (isFull()) return 0;
  const handle = recordsEnd | describe(start, end, recordsEnd);
  recordsEnd = endOfUnits(handle);
  return handle;
}

/** `four` are the bytes from a character's start on. */
export function lengthOf(four: u32): u32 {
  return max(clz(~(four << 24)), 1);
}

/** The handle of the character at `at`, or 0 if it can have none. */
export function characterAt(at: u32): u32 {
  const four = load<u32>(at);
  const length = inline.always(lengthOf(four));
  // The bits of four bytes are gathered as for the longest character, and those of the bytes after it shifted out.
  const lead = four & (length > 1 ? 0x7f >> length : 0x7f);
  const all = (lead << 18) | ((four & 0x3f00) << 4) | ((four >> 10) & 0xfc0) | ((four >> 24) & 0x3f);
  const point = all >> (24 - 6 * length);
  if (point >= CODE_POINTS || length > 4) return 0;
  let handle = load<u32>(4 * point, CHARACTERS);
  if (!handle) {
    handle = newRecord(at, at + length);
    store<u32>(4 * point, handle, CHARACTERS);
  }
  return handle;
}

/** Where the characters that `clusterAt` last folded end. */
export let clusterEnd: u32 = 0;

/** The handle of the character at `start` together with the joiners after it, or 0 if they can have none. */
export function clusterAt(start: u32, end: u32): u32 {
  let handle = inline.always(characterAt(start));
  let at = start + inline.always(lengthOf(load<u32>(start)));
  for (let size: u32 = 1; handle && at < end && inline.always(mayJoin(load<u32>(at))); size++) {
    const next = inline.always(characterAt(at));
    if (next && !(next & IS_JOINER)) break;
    at += lengthOf(load<u32>(at));
    handle = next && size < LONGEST_CLUSTER ? clusterOf(handle, next, start, at) : 0;
  }
  clusterEnd = at;
  return handle;
}

/** Every joiner is U+0300 or above, and none starts with the bytes of the common Han characters. */
export function mayJoin(four: u32): bool {
  const byte = four & 0xff;
  return byte >= 0xcc && byte - 0xe4 > 0xe9 - 0xe4;
}

/** The handle of a cluster, which lies from `start` to `end`, given those of its last character and of the rest. */
function clusterOf(rest: u32, last: u32, start: u32, end: u32): u32 {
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
