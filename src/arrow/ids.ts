// Files are sorted by ID, so two of them are compared in one walk, with no set.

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
  return marks.reduce((count, mark) => count + mark, 0);
}
