// Stepping over one token, checking it as JSON.parse would. Each function returns the address after it, or 0.
// The input ends in NUL bytes, which belong to no token, so nothing here tests for its end.
import {
  BACKSLASH,
  byteAt,
  DOT,
  escaped,
  isDigit,
  LETTER_E,
  LETTER_U,
  LINE_FEED,
  LOWER_CASE,
  MINUS,
  PLUS,
  QUOTE,
  RETURN,
  SLASH,
  SPACE,
  TAB,
  ZERO,
} from './bytes';
import { LINE_FEEDS, STOP_VECTORS } from './layout';

/** V8 rebuilds a constant vector from two integers at each use; loading it from memory is cheaper. */
export function buildStopVectors(): void {
  memory.fill(STOP_VECTORS, 2, 16);
  memory.fill(STOP_VECTORS + 16, <u8>SPACE, 16);
  memory.fill(STOP_VECTORS + 32, <u8>BACKSLASH, 16);
}

export let failedAt: u32 = 0;

export function fail(at: u32): u32 {
  failedAt = at;
  return 0;
}

export function skipSpace(from: u32): u32 {
  let at = from;
  for (let byte = byteAt(at); byte <= SPACE; byte = byteAt(++at)) {
    if (byte === LINE_FEED) store<u32>(LINE_FEEDS, load<u32>(LINE_FEEDS) + 1);
    else if (byte !== SPACE && byte !== RETURN && byte !== TAB) break;
  }
  return at;
}

/** The first quote, backslash or control character from `from` on. */
export function findStop(from: u32): u32 {
  let at = from;
  if (ASC_FEATURE_SIMD) {
    // Flipping bit 1 turns a quote into 0x20 and keeps controls below it, so one comparison finds both.
    const flip = v128.load(STOP_VECTORS);
    const highest = v128.load(STOP_VECTORS, 16);
    const backslash = v128.load(STOP_VECTORS, 32);
    while (true) {
      const bytes = v128.load(at);
      const stops = i8x16.bitmask(
        v128.or(i8x16.le_u(v128.xor(bytes, flip), highest), i8x16.eq(bytes, backslash)),
      );
      if (stops) return at + ctz(stops);
      at += 16;
    }
  }
  for (let byte = byteAt(at); byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH; byte = byteAt(at)) at++;
  return at;
}

/** Tests four bytes at once: adding 0x80 - n to a byte below 0x80 sets its top bit if it is n or more. */
function areHexDigits(word: u32): bool {
  const lower = word | 0x20202020;
  const digits = (word + 0x50505050) & ~(word + 0x46464646);
  const letters = (lower + 0x1f1f1f1f) & ~(lower + 0x19191919);
  return ((digits | letters) & ~word & 0x80808080) === 0x80808080;
}

/** The rest of a string, from a stop that is not its closing quote. */
export function skipEscapes(from: u32): u32 {
  let at = from;
  while (byteAt(at) === BACKSLASH) {
    const letter = byteAt(at + 1);
    if (letter === LETTER_U) {
      if (!inline.always(areHexDigits(load<u32>(at, 2)))) break;
      at += 6;
      // Text outside ASCII is one escape after another.
      if (byteAt(at) === BACKSLASH) continue;
    } else {
      if (letter !== SLASH && !inline.always(escaped(letter))) break;
      at += 2;
    }
    at = inline.always(findStop(at));
  }
  return byteAt(at) === QUOTE ? at + 1 : fail(at);
}

function skipDigits(from: u32): u32 {
  let at = from;
  while (isDigit(byteAt(at))) at++;
  return at > from ? at : fail(at);
}

export function skipNumber(from: u32): u32 {
  let at = byteAt(from) === MINUS ? from + 1 : from;
  at = byteAt(at) === ZERO ? at + 1 : inline.always(skipDigits(at));
  // Address 0 holds a zero, so a failure falls through the tests that follow it.
  if (byteAt(at) === DOT) at = skipDigits(at + 1);
  if ((byteAt(at) | LOWER_CASE) !== LETTER_E) return at;
  const sign = byteAt(at + 1);
  return skipDigits(sign === PLUS || sign === MINUS ? at + 2 : at + 1);
}
