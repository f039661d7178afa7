// Folds texts to keys, or cuts them into folded tokens, in one pass over their UTF-8. src/tweet/tokens.ts has the
// rules, and the plain twin.
//
// Each token is written with a byte after it that tells its kind. That byte is written at once, and stepped back over
// if the token goes on, so ASCII is copied with no branch that depends on where its words end.
import { reserve } from '../memory';
import { buildAsciiTables, plainLength, squeeze } from './ascii';
import {
  ASCII,
  DECORATION,
  FLAG_HALF,
  IS_SPACE,
  PICTURE,
  SEPARATOR,
  TEXT,
  UNIT_CLASS,
  UNIT_LENGTH,
  UNIT_SIZE,
  UNSPACED,
  WORD,
  ZERO_WIDTH_JOINER,
} from './layout';
import {
  characterAt,
  clusterAt,
  clusterEnd,
  endOfUnits,
  forgetIfFull,
  lengthOf,
  mayJoin,
  unitsOf,
} from './records';

export { reserve } from '../memory';

// What `run` makes of a text. The tokens of a tweet are without its URLs, its names and a leading RT.
const KEY: u32 = 0;
const TWEET_TOKENS: u32 = 2;

const AFTER_WORD: u32 = 0x20;
const AFTER_EMOJI: u32 = 1;
const AFTER_UNSPACED: u32 = 2;

// Four bytes at a time, as little-endian words.
const RT_AT: u32 = 0x40205452;
const HTTP: u32 = 0x70747468;
const COLON_SLASHES: u32 = 0x2f2f3a;
const JOINER_BYTES: u32 = 0x8d80e2;

const AT_SIGN: u32 = 0x40;
const UNDERSCORE: u32 = 0x5f;
const LETTER_S: u32 = 0x73;

/** A text may write one whole record past its limit, and vectors a little more. */
const SLACK: u32 = 1024;

reserve(TEXT);
buildAsciiTables();

export function textAddress(): u32 {
  return TEXT;
}

/**
 * Converts the texts from `row` up to `rows`. The words at `offsets` say where they lie in `input`, and those at `ends`
 * where the results lie in `output`. Returns the first row that it declines, or `rows`.
 */
export function run(mode: u32, row: u32, rows: u32, offsets: u32, input: u32, ends: u32, output: u32): u32 {
  for (let out = output + load<u32>(ends + 4 * row); row < rows; row++) {
    const start = input + load<u32>(offsets + 4 * row);
    const end = input + load<u32>(offsets + 4 * row, 4);
    // Few texts grow, and none of those that grow by much is worth making room for.
    const limit = out + 2 * (end - start);
    const needed = limit + (end - start) + SLACK;
    if (needed > (<u32>memory.size()) << 16) reserve(needed + (4 << 20));
    inline.always(forgetIfFull());
    out =
      mode === KEY ? fold(start, end, out, limit) : tokenise(start, end, out, limit, mode === TWEET_TOKENS);
    if (!out) break;
    store<u32>(ends + 4 * row, out - output, 4);
  }
  return row;
}

/** Writes a text's key at `out`, and returns the address after it, or 0 to decline. */
function fold(at: u32, end: u32, out: u32, limit: u32): u32 {
  while (at < end) {
    const byte = <u32>load<u8>(at);
    if ((byte | load<u8>(at, 1)) < 0x80) {
      store<u8>(out++, byte | ((<u32>(byte - 0x41 < 26)) << 5));
      at++;
      continue;
    }
    const handle = clusterAt(at, end);
    if (!handle || out > limit) return 0;
    at = clusterEnd;
    for (let unit = unitsOf(handle), last = endOfUnits(handle); unit < last; unit += UNIT_SIZE) {
      store<u32>(out, load<u32>(unit));
      out += <u32>load<u8>(unit, UNIT_LENGTH);
    }
  }
  return out;
}

/** The end of the URL that starts at `at`; `at` itself if none does; 0 if a character can have no record. */
function urlEnd(at: u32, end: u32): u32 {
  const colon = at + 4 + <u32>(load<u8>(at, 4) === LETTER_S);
  if ((load<u32>(colon) & 0xffffff) !== COLON_SLASHES) return at;
  let next = colon + 3;
  while (next < end) {
    const byte = <u32>load<u8>(next);
    if (byte <= AFTER_WORD || byte >= 0x80) {
      const handle = characterAt(next);
      if (!handle) return 0;
      if (handle & IS_SPACE) break;
    }
    next += lengthOf(byte);
  }
  return next > colon + 3 ? next : at;
}

/** URLs are removed first, so a name ends where one starts. */
function nameEnd(at: u32, end: u32): u32 {
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (!load<u8>(byte, ASCII) && byte !== UNDERSCORE) break;
    if (load<u32>(at) === HTTP && urlEnd(at, end) !== at) break;
  }
  return at;
}

/** Writes a text's tokens at `out`, and returns the address after them, or 0 to decline. */
function tokenise(at: u32, end: u32, out: u32, limit: u32, isTweet: bool): u32 {
  if (isTweet && end - at > 3 && load<u32>(at) === RT_AT) at += 3;
  // The class of the last character, if the next may continue its token.
  let open = SEPARATOR;
  let flagHalf: u32 = 0;

  while (at < end) {
    const four = load<u32>(at);
    const byte = four & 0xff;
    if ((<u32>(four === HTTP) | <u32>(byte === AT_SIGN)) & <u32>isTweet) {
      const next = byte === AT_SIGN ? nameEnd(at + 1, end) : urlEnd(at, end);
      if (!next) return 0;
      if (next > at) {
        at = next;
        open = SEPARATOR;
        continue;
      }
    }
    if (byte < 0x80 && !inline.always(mayJoin(four >> 8))) {
      const inWord = <u32>(open === WORD);
      const length = ASC_FEATURE_SIMD ? min(inline.always(plainLength(at)), end - at) : 0;
      if (ASC_FEATURE_SIMD && length > 1) out = inline.always(squeeze(at, length, out - inWord, inWord));
      else {
        const lower = <u32>load<u8>(byte, ASCII);
        out -= inWord;
        store<u8>(out, lower | AFTER_WORD);
        out += inWord | <u32>(lower !== 0);
      }
      at += max(length, 1);
      open = <u32>(load<u8>(load<u8>(at - 1), ASCII) !== 0) * WORD;
      store<u8>(out, AFTER_WORD);
      out += <u32>(open === WORD);
      continue;
    }

    const handle = inline.always(clusterAt(at, end));
    if (!handle || out > limit) return 0;
    at = clusterEnd;
    for (
      let unit = inline.always(unitsOf(handle)), last = inline.always(endOfUnits(handle));
      unit < last;
      unit += UNIT_SIZE
    ) {
      let kind = <u32>load<u8>(unit, UNIT_CLASS);
      if (kind === DECORATION) continue;
      let after: u32 = 0;
      if (kind === WORD) {
        out -= <u32>(open === WORD);
        after = AFTER_WORD;
      } else if (kind === UNSPACED) after = AFTER_UNSPACED;
      else if (kind === PICTURE) {
        if (open === ZERO_WIDTH_JOINER) {
          store<u32>(out - 1, JOINER_BYTES);
          out += 2;
        }
        after = AFTER_EMOJI;
      } else if (kind === ZERO_WIDTH_JOINER) {
        if (open !== PICTURE) kind = SEPARATOR;
      } else if (kind === FLAG_HALF && open === FLAG_HALF) {
        store<u32>(out, flagHalf);
        out += 4;
        after = AFTER_EMOJI;
        kind = SEPARATOR;
      } else flagHalf = load<u32>(unit);
      open = kind;
      if (!after) continue;
      store<u32>(out, load<u32>(unit));
      out += <u32>load<u8>(unit, UNIT_LENGTH);
      store<u8>(out++, after);
    }
  }
  return out;
}
