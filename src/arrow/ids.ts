// Files are sorted by ID, so two of them are compared in one walk, with no set.
import { isBelow, wordsOf } from './plain.js';

export function joinIds(parts: BigInt64Array[]): BigInt64Array {
  const ids = new BigInt64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    ids.set(part, at);
    at += part.length;
  }
  return ids;
}

/** The place of the first of the sorted IDs that is `id` or more. */
export function placeOf(ids: BigInt64Array, id: bigint): number {
  let [low, high] = [0, ids.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ids[middle] < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Sets `marks` to 1 for each of `ids` that is among `others`. Both are sorted, and `ids` is not empty. */
export function markShared(
  ids: BigInt64Array,
  others: BigInt64Array,
  marks: Uint8Array = new Uint8Array(ids.length),
): Uint8Array {
  if (others.length === 0) return marks;
  let row = placeOf(ids, others[0]);
  let other = placeOf(others, ids[0]);
  while (row < ids.length && other < others.length) {
    if (ids[row] < others[other]) row++;
    else if (ids[row] > others[other]) other++;
    else marks[row++] = 1;
  }
  return marks;
}

export function countMarks(marks: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < marks.length; at++) count += marks[at];
  return count;
}

/** The first row of each ID, in order of ID. The engine's own sort would make two BigInts for each comparison. */
export function firstsInOrder(ids: BigInt64Array): Uint32Array {
  const words = wordsOf(ids);
  const rows = new Uint32Array(ids.length);
  for (let row = 0; row < rows.length; row++) rows[row] = row;
  sortRows(words, rows, new Uint32Array(ids.length >> 1), 0, ids.length);
  let kept = 0;
  for (let at = 0; at < rows.length; at++)
    if (kept === 0 || isBelow(words, rows[kept - 1], rows[at])) rows[kept++] = rows[at];
  return rows.subarray(0, kept);
}

/** A stable merge sort, which is quick on a stream that is nearly in order already. */
function sortRows(words: Int32Array, rows: Uint32Array, spare: Uint32Array, start: number, end: number) {
  if (end - start < 2) return;
  const middle = (start + end) >>> 1;
  sortRows(words, rows, spare, start, middle);
  sortRows(words, rows, spare, middle, end);
  let moved = 0;
  while (middle - moved > start && isBelow(words, rows[middle], rows[middle - moved - 1])) moved++;
  for (let at = 0; at < moved; at++) spare[at] = rows[middle - moved + at];
  for (let left = 0, right = middle, to = middle - moved; left < moved; to++)
    rows[to] = right < end && isBelow(words, rows[right], spare[left]) ? rows[right++] : spare[left++];
}
