// Whole numbers from their digits, eight at a time.
import { byteAt, isDigit, ZERO } from './bytes';

const EACH_BYTE: u64 = ((<u64>0x01010101) << 32) | 0x01010101;
const EACH_PAIR: u64 = ((<u64>0x00010001) << 32) | 0x00010001;
const EACH_QUAD: u64 = ((<u64>1) << 32) | 1;

/** The value of a run of digits, or -1 if it is anything else or is above 2^63 - 1. */
export function parseDigits(start: u32, end: u32): i64 {
  // Nineteen digits cannot overflow 64 unsigned bits.
  if (end - start - 1 >= 19) return -1;
  let value: u64 = 0;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const digits = load<u64>(at) ^ (EACH_BYTE * ZERO);
    // Adding 6 carries anything above 9 into the byte's upper half.
    if ((digits | (digits + EACH_BYTE * 6)) & (EACH_BYTE * 0xf0)) return -1;
    const pairs = (10 * digits + (digits >> 8)) & (EACH_PAIR * 0xff);
    const quads = (100 * pairs + (pairs >> 16)) & (EACH_QUAD * 0xffff);
    value = 100_000_000 * value + <u32>(10_000 * quads + (quads >> 32));
  }
  for (; at < end; at++) {
    if (!isDigit(byteAt(at))) return -1;
    value = 10 * value + (byteAt(at) - ZERO);
  }
  return max(<i64>value, -1);
}

/** The same as a double, which costs the caller no BigInt. */
export function parseSmall(start: u32, end: u32): f64 {
  return <f64>inline.always(parseDigits(start, end));
}
