// A JSON scanner that checks everything and keeps only what lies under a given set of keys.
import { reserve } from '../memory';
import { byteAt, isDigit, ZERO } from './bytes';
import { INPUT, SLACK, TAPE, TEXT } from './layout';
import { problem, scanRecord } from './scan';
import { buildStopVectors, failedAt } from './tokens';

export { reserve } from '../memory';
export { addKey } from './keys';
export { decodeEntities, joinSpans, stripLink, unescapeString } from './text';

reserve(TEXT + SLACK);
buildStopVectors();

export function inputAddress(): u32 {
  return INPUT;
}

export function textAddress(): u32 {
  return TEXT;
}

/** The address of the word that names the root node. */
export function rootAddress(): u32 {
  return TAPE;
}

/** Scans the value at `at`. Returns the address after it, or a negative problem. */
export function scan(at: u32): i32 {
  const end = scanRecord(at);
  return end ? <i32>end : problem;
}

/** Where the last scan that failed gave up. */
export function failureAddress(): u32 {
  return failedAt;
}

/** The value of a run of digits, or -1 if it is anything else or is above 2^63 - 1. */
export function parseDigits(start: u32, end: u32): i64 {
  // Nineteen digits cannot overflow 64 unsigned bits.
  if (end - start - 1 >= 19) return -1;
  let value: u64 = 0;
  for (let at = start; at < end; at++) {
    if (!isDigit(byteAt(at))) return -1;
    value = 10 * value + (byteAt(at) - ZERO);
  }
  return max(<i64>value, -1);
}
