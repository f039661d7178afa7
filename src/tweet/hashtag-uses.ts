import type { PlainColumn } from '../arrow/plain.js';
import { type Span, spanOf, withRoom } from '../arrow/span.js';
import { hashtagKey } from './hashtag-key.js';

/** Gives a function that visits one row of a column of hashtag lists: each tag's key, or else its spelling. */
export function hashtagUses(
  column: PlainColumn,
  { keepCase = false } = {},
): (row: number, visit: (tag: Span) => void) => void {
  const lists = column.offsets as Int32Array;
  const { offsets, values } = column.items as Required<PlainColumn>;
  const spelling = spanOf(values as Uint8Array);
  const key = spanOf(new Uint8Array(0));
  return (row, visit) => {
    for (let item = lists[row]; item < lists[row + 1]; item++) {
      spelling.start = offsets[item];
      spelling.end = offsets[item + 1];
      visit(keepCase ? spelling : fold(spelling, key));
    }
  };
}

const UPPER_A = 0x41;
const UPPER_Z = 0x5a;
const LOWER_CASE_BIT = 0x20;
const FIRST_NON_ASCII = 0x80;

/** NFKC leaves ASCII alone, so most tags need only their capitals lowered. */
function fold({ bytes, start, end }: Span, key: Span): Span {
  key.bytes = withRoom(key.bytes, end - start);
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= FIRST_NON_ASCII) {
      const text = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString();
      return spanOf(Buffer.from(hashtagKey(text)));
    }
    key.bytes[at - start] = byte >= UPPER_A && byte <= UPPER_Z ? byte | LOWER_CASE_BIT : byte;
  }
  key.end = end - start;
  return key;
}
