// Folding: the one rule by which spellings of a hashtag, a name or a word are taken as the same.
import { type PlainColumn, textReader } from '../arrow/plain.js';
import { type Span, spanOf, withRoom } from '../arrow/span.js';

/**
 * The form under which spellings of a hashtag are counted together. Accents stay. `İ` goes first because
 * lower-casing it leaves a combining dot, and `ς` last because lower-casing a final `Σ` makes one.
 */
export function hashtagKey(text: string): string {
  return text.normalize('NFKC').replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ');
}

/** The key of a tag as a person types it: in any case, with or without `#`. */
export function typedHashtagKey(text: string): string {
  return hashtagKey(text.trim()).replace(/^#/, '');
}

/** Letters, marks, digits and the few signs that Twitter allows inside a tag. */
const HASHTAG =
  /^(?:[\p{L}\p{M}\p{N}_\ua67e\u05be\u05f3\u05f4\uff5e\u301c\u309b\u309c\u30a0\u30fb\u3003\u0f0b\u0f0c\u00b7]|\u200c|\u200d)*$/u;

/** Whether what a person typed is one hashtag, and not a query. */
export function canBeHashtag(text: string): boolean {
  return /^[#＃][^\s()]*$/.test(text.trim()) || HASHTAG.test(text.trim());
}

const UPPER_A = 0x41;
const UPPER_Z = 0x5a;
const LOWER_CASE_BIT = 0x20;
const FIRST_NON_ASCII = 0x80;

/**
 * Reads the rows of a column of text as keys, each of which lasts until the next is read. NFKC leaves ASCII alone, so
 * most need only their capitals lowered, and no string is made for them.
 */
export function keyReader(column: PlainColumn): (row: number) => Span {
  const [offsets, bytes, textAt] = [
    column.offsets as Int32Array,
    column.values as Uint8Array,
    textReader(column),
  ];
  const key = spanOf(new Uint8Array(64));
  return (row) => {
    const start = offsets[row];
    key.end = offsets[row + 1] - start;
    if (key.end > key.bytes.length) key.bytes = withRoom(key.bytes, key.end);
    for (let at = 0, to = key.bytes; at < key.end; at++) {
      const byte = bytes[start + at];
      if (byte >= FIRST_NON_ASCII) return spanOf(Buffer.from(hashtagKey(textAt(row))));
      to[at] = byte >= UPPER_A && byte <= UPPER_Z ? byte | LOWER_CASE_BIT : byte;
    }
    return key;
  };
}
