// Unsigned LEB128, by arithmetic and not by shifts, since a year's tweets can pass 32 bits.
import { type Span, withRoom } from '../../arrow/span.js';
import { OldnewsError } from '../../errors.js';

const MORE = 0x80;
const LONGEST_VARINT = 8;

/** Bytes of the tiers that cannot be what was written. */
export class DamagedTiersError extends OldnewsError {
  override name = 'DamagedTiersError';

  constructor() {
    super('the hashtag counts in the store\'s catalog are damaged. Run "oldnews verify" to check the store.');
  }
}

/** Takes a number off the front of the span. */
export function readVarint(span: Span): number {
  for (let value = 0, scale = 1; span.start < span.end; scale *= MORE) {
    const byte = span.bytes[span.start++];
    value += (byte & ~MORE) * scale;
    if (byte < MORE) return value;
  }
  throw new DamagedTiersError();
}

/** Takes a length off the front of the span, which must hold that many bytes more. */
export function readLength(span: Span): number {
  const length = readVarint(span);
  if (length <= span.end - span.start) return length;
  throw new DamagedTiersError();
}

export function appendVarint(span: Span, value: number): void {
  span.bytes = withRoom(span.bytes, span.end + LONGEST_VARINT);
  let rest = value;
  for (; rest >= MORE; rest = Math.floor(rest / MORE)) span.bytes[span.end++] = (rest % MORE) | MORE;
  span.bytes[span.end++] = rest;
}

/** Appends a length and then that many bytes. */
export function appendBytes(span: Span, bytes: Uint8Array, start: number, end: number): void {
  appendVarint(span, end - start);
  span.bytes = withRoom(span.bytes, span.end + end - start);
  for (let at = start; at < end; at++) span.bytes[span.end++] = bytes[at];
}
