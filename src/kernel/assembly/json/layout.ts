// The scanner's memory map, and the shape of the nodes that it writes. src/kernel/json.ts reads the same nodes.

export const MAX_DEPTH: u32 = 200;
export const MAX_KEY_BYTES: u32 = 256;
export const MAX_KEYS: u32 = 256;
export const KEY_SLOT_BITS: u32 = 11;

/** The longest record, and as much again for the input that follows it. */
export const INPUT_SIZE: u32 = 64 << 20;
const TAPE_SIZE: u32 = 96 << 20;

/** Vector loops read and write a little past the end of their data. */
export const SLACK: u32 = 64;

// A node is four words. After them an array has a word for its first item. An object has a bit for each key, set if
// it has that key, and then a word for each. Only the bits are cleared, so more keys cost no more time.
// Nodes refer to each other by word index, and 0, which is always zeros, stands for null or absent.
export const NODE_KIND = 0;
export const NODE_START = 4;
export const NODE_END = 8;
export const NODE_NEXT = 12; // in an array
export const NODE_CHILDREN = 16;
export const NODE_MEMBERS: u32 = NODE_CHILDREN + MAX_KEYS / 8;

export const OBJECT: u32 = 1;
export const ARRAY: u32 = 2;
export const STRING: u32 = 3;
export const NUMBER: u32 = 4;
export const TRUE: u32 = 5;
export const FALSE: u32 = 6;

export const STOP_VECTORS: u32 = 1024; // v128 × 3
export const KEY_SLOTS: u32 = STOP_VECTORS + 64; // 16 bytes a slot of the hash table
export const KEY_NAMES: u32 = KEY_SLOTS + (16 << KEY_SLOT_BITS); // MAX_KEY_BYTES a key
export const UNESCAPED_KEY: u32 = KEY_NAMES + MAX_KEYS * MAX_KEY_BYTES;
export const TAPE: u32 = UNESCAPED_KEY + 6 * MAX_KEY_BYTES + SLACK; // the nodes of one record
export const LINE_FEEDS: u32 = TAPE + 4; // how many the record holds
export const TAPE_END: u32 = TAPE + TAPE_SIZE;
export const INPUT: u32 = TAPE_END + 4 * MAX_KEYS + 2 * SLACK;
/** Unescaped text, managed by the caller. Last, so that it can grow. */
export const TEXT: u32 = INPUT + INPUT_SIZE + SLACK;
