// Deflate packs bits from the low end, so an ordinary load has the next bit at the bottom.
import { INPUT } from './layout';

/** The next bit, counted from the start of the input. */
export let cursor: u32 = 0;

export function seek(to: u32): void {
  cursor = to;
}

/** The bits from `at` on. At least 57 are real, and a whole match takes 48. */
export function bitsAt(at: u32): u64 {
  return load<u64>(at >> 3, INPUT) >> (at & 7);
}

export function readBits(count: u32): u32 {
  const bits = <u32>bitsAt(cursor) & ((1 << count) - 1);
  cursor += count;
  return bits;
}
