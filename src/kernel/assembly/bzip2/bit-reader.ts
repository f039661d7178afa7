// bzip2 packs bits from the high end, and WebAssembly cannot swap a word's bytes. So the input is kept
// reversed: an ordinary little-endian load then has the next bit on top. The cursor is the index of the
// next bit in that reversed memory; it counts down, and is negative once the input has run out.
import { INPUT } from './layout';

export let cursor: i32 = 0;

export function seek(to: i32): void {
  cursor = to;
}

export function reverseInput(length: u32): void {
  const backwards = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  let low = INPUT;
  let high = INPUT + length;
  for (; low + 32 <= high; low += 16) {
    high -= 16;
    const front = v128.load(low);
    v128.store(low, i8x16.swizzle(v128.load(high), backwards));
    v128.store(high, i8x16.swizzle(front, backwards));
  }
  for (; low + 2 <= high; low++) {
    high--;
    const front = load<u8>(low);
    store<u8>(low, load<u8>(high));
    store<u8>(high, front);
  }
}

/** The bits from `at` on, at the top of a word. At least 57 are real. */
export function bitsAt(at: i32): u64 {
  return load<u64>(INPUT - 7 + (at >> 3)) << (~at & 7);
}

/** `count` is from 1 to 32. */
export function readBits(count: u32): u32 {
  const bits = <u32>(bitsAt(cursor) >> (64 - count));
  cursor -= count;
  return bits;
}
