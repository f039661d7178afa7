// The wanted keys, in a sparse hash table: most keys are not wanted, and meet an empty slot at once.
import { KEY_NAMES, KEY_SLOT_BITS, KEY_SLOTS, MAX_KEY_BYTES } from './layout';

const SLOT_HEAD = 0; // the key's first eight bytes
const SLOT_LENGTH = 8;
const SLOT_KEY = 12; // counted from 1; 0 in an empty slot
const SLOT_SIZE: u32 = 16;

const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

export let keyCount: u32 = 0;

function nameOf(key: u32): u32 {
  return KEY_NAMES + (key - 1) * MAX_KEY_BYTES;
}

/** The first eight bytes, or fewer with zeros after them. */
function headOf(name: u32, length: u32): u64 {
  return load<u64>(name) & select<u64>(~0, ((<u64>1) << (8 * length)) - 1, length >= 8);
}

function firstSlot(head: u64, length: u32): u32 {
  return SLOT_SIZE * <u32>(((head + length) * GOLDEN_RATIO) >> (64 - KEY_SLOT_BITS));
}

function nextSlot(slot: u32): u32 {
  return (slot + SLOT_SIZE) & ((SLOT_SIZE << KEY_SLOT_BITS) - 1);
}

export function addKey(name: u32, length: u32): void {
  const head = headOf(name, length);
  let slot = firstSlot(head, length);
  while (load<u32>(slot, KEY_SLOTS + SLOT_KEY)) slot = nextSlot(slot);
  keyCount++;
  memory.copy(nameOf(keyCount), name, length);
  store<u64>(slot, head, KEY_SLOTS + SLOT_HEAD);
  store<u32>(slot, length, KEY_SLOTS + SLOT_LENGTH);
  store<u32>(slot, keyCount, KEY_SLOTS + SLOT_KEY);
}

/** The key's number, from 1, or 0 if it is not wanted. */
export function findKey(name: u32, length: u32): u32 {
  const head = headOf(name, length);
  for (let slot = firstSlot(head, length); load<u32>(slot, KEY_SLOTS + SLOT_KEY); slot = nextSlot(slot)) {
    const key = load<u32>(slot, KEY_SLOTS + SLOT_KEY);
    if (load<u64>(slot, KEY_SLOTS + SLOT_HEAD) !== head) continue;
    if (load<u32>(slot, KEY_SLOTS + SLOT_LENGTH) !== length) continue;
    // The rest, a word at a time from the end; the last word compared may overlap the head.
    let rest = <i32>length;
    while (rest > 8 && load<u64>(name + rest - 8) === load<u64>(nameOf(key) + rest - 8)) rest -= 8;
    if (rest <= 8) return key;
  }
  return 0;
}
