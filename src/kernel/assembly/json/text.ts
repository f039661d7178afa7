// Turning checked JSON strings into UTF-8. Each function returns the address after what it wrote, and none
// makes its text longer.
import { AMPERSAND, BACKSLASH, byteAt, escaped, GREATER, LESS, LETTER_U } from './bytes';

const REPLACEMENT: u32 = 0xfffd;

// Little-endian words.
const WORD_AMP: u32 = 0x3b706d61; // amp;
const WORD_LT: u32 = 0x3b746c26; // &lt;
const WORD_GT: u32 = 0x3b746726; // &gt;
const WORD_END_LINK: u32 = 0x3e612f3c; // </a>
const PAIR_START_LINK: u16 = 0x613c; // <a

/** The offset of `byte` in the sixteen bytes at `at`, or 16. */
function offsetOf(byte: u32, at: u32): u32 {
  if (ASC_FEATURE_SIMD) return ctz(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(<i8>byte))) | (1 << 16));
  let offset: u32 = 0;
  while (offset < 16 && byteAt(at + offset) !== byte) offset++;
  return offset;
}

function copySixteen(to: u32, from: u32): void {
  store<u64>(to, load<u64>(from));
  store<u64>(to, load<u64>(from, 8), 8);
}

function hexAt(at: u32): u32 {
  // A letter has bit 6 set, and is worth nine more than its low four bits.
  const word = load<u32>(at);
  const nibbles = (word & 0x0f0f0f0f) + 9 * ((word >> 6) & 0x01010101);
  const pairs = ((nibbles << 4) | (nibbles >> 8)) & 0x00ff00ff;
  return ((pairs << 8) | (pairs >> 16)) & 0xffff;
}

function writeCodePoint(to: u32, point: u32): u32 {
  const last = 0x80 | (point & 63);
  const middle = 0x80 | ((point >> 6) & 63);
  if (point < 0x80) {
    store<u8>(to, point);
    return to + 1;
  }
  if (point < 0x800) {
    store<u16>(to, 0xc0 | (point >> 6) | (last << 8));
    return to + 2;
  }
  if (point < 0x10000) {
    store<u32>(to, 0xe0 | (point >> 12) | (middle << 8) | (last << 16));
    return to + 3;
  }
  store<u32>(to, 0xf0 | (point >> 18) | ((0x80 | ((point >> 12) & 63)) << 8) | (middle << 16) | (last << 24));
  return to + 4;
}

/** A surrogate without its other half becomes U+FFFD. */
export function unescapeString(start: u32, end: u32, target: u32): u32 {
  let from = start;
  let to = target;
  while (from < end) {
    if (byteAt(from) !== BACKSLASH) {
      const plain = min(inline.always(offsetOf(BACKSLASH, from)), end - from);
      copySixteen(to, from);
      from += plain;
      to += plain;
    } else if (byteAt(from + 1) !== LETTER_U) {
      store<u8>(to++, inline.always(escaped(byteAt(from + 1))));
      from += 2;
    } else {
      let point = inline.always(hexAt(from + 2));
      from += 6;
      if (point - 0xd800 < 0x800) {
        const isEscape = byteAt(from) === BACKSLASH && byteAt(from + 1) === LETTER_U;
        const low = isEscape ? inline.always(hexAt(from + 2)) - 0xdc00 : 0x400;
        const isPair = point < 0xdc00 && low < 0x400;
        point = isPair ? 0x10000 + ((point - 0xd800) << 10) + low : REPLACEMENT;
        if (isPair) from += 6;
      }
      to = inline.always(writeCodePoint(to, point));
    }
  }
  return to;
}

/** In place and once, so that `&amp;lt;` becomes `&lt;`. */
export function decodeEntities(start: u32, end: u32): u32 {
  let from = start;
  while (from < end && inline.always(offsetOf(AMPERSAND, from)) === 16) from += 16;
  if (from >= end) return end;

  let to = from;
  while (from < end) {
    let byte = byteAt(from);
    let size: u32 = 1;
    if (byte === AMPERSAND && from + 4 <= end) {
      const word = load<u32>(from);
      if (word === WORD_LT || word === WORD_GT) {
        byte = word === WORD_LT ? LESS : GREATER;
        size = 4;
      } else if (from + 5 <= end && load<u32>(from, 1) === WORD_AMP) {
        size = 5;
      }
    }
    store<u8>(to++, byte);
    from += size;
  }
  return to;
}

/** In place: `<a href="…">name</a>` becomes `name`. Other text stays as it is. */
export function stripLink(start: u32, end: u32): u32 {
  if (end - start < 7 || load<u16>(start) !== PAIR_START_LINK || load<u32>(end - 4) !== WORD_END_LINK)
    return end;
  let name = start;
  while (byteAt(name) !== GREATER) name++;
  if (name >= end - 4) return end;
  let to = start;
  for (name++; name < end - 4; name++) store<u8>(to++, byteAt(name));
  return to;
}

/** Joins the spans of text that `count` pairs of addresses name, in order. */
export function joinSpans(spans: u32, count: u32, target: u32): u32 {
  let to = target;
  for (let span = spans; span < spans + 8 * count; span += 8) {
    const start = load<u32>(span);
    const size = load<u32>(span, 4) - start;
    for (let done: u32 = 0; done < size; done += 16) copySixteen(to + done, start + done);
    to += size;
  }
  return to;
}
