// Text handled as the bytes it lies in.

/** Part of a buffer that its owner may reuse: valid only until the call that was given it returns. */
export interface Span {
  bytes: Uint8Array;
  start: number;
  end: number;
}

export function spanOf(bytes: Uint8Array): Span {
  return { bytes, start: 0, end: bytes.length };
}

export function copyOf({ bytes, start, end }: Span): Buffer {
  return Buffer.from(bytes.subarray(start, end));
}

/** Orders by bytes, as SQLite orders blobs. */
export function compareSpans(a: Span, b: Span): number {
  const shared = sharedLength(a, b);
  const restA = a.end - a.start - shared;
  const restB = b.end - b.start - shared;
  return restA && restB ? a.bytes[a.start + shared] - b.bytes[b.start + shared] : restA - restB;
}

export function sharedLength(a: Span, b: Span): number {
  const most = Math.min(a.end - a.start, b.end - b.start);
  let length = 0;
  while (length < most && a.bytes[a.start + length] === b.bytes[b.start + length]) length++;
  return length;
}

/** The array itself if it is long enough, else a copy with room to spare. */
export function withRoom<T extends Uint8Array | Int32Array | Uint32Array | Float64Array>(
  array: T,
  length: number,
): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(2 * length);
  larger.set(array);
  return larger;
}
