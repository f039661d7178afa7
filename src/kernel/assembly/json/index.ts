// A JSON scanner that checks everything and keeps only what lies under a given set of keys.
import { reserve } from '../memory';
import { INPUT, SLACK, TAPE, TEXT } from './layout';
import { problem, scanRecord } from './scan';
import { buildStopVectors, failedAt } from './tokens';

export { reserve } from '../memory';
export { parseDigits, parseSmall } from './digits';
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
