// Cuts a text into folded tokens in one pass over its UTF-8. src/tweet/tokens.ts has the rules, and the plain twin.
//
// Each token is written with a byte after it that tells its kind. That byte is written at once, and stepped back over
// if the token goes on, so a run of ASCII is copied with no branch that depends on where its words end.
import { reserve } from '../memory';
import {
  ASCII,
  FLAG_HALF,
  IS_JOINER,
  IS_SPACE,
  LONGEST_CLUSTER,
  PICTURE,
  RECORD_COUNT,
  RECORD_FLAGS,
  RECORD_UNITS,
  SEPARATOR,
  TEXT,
  UNIT_CLASS,
  UNIT_LENGTH,
  UNIT_SIZE,
  UNSPACED,
  WORD,
  ZERO_WIDTH_JOINER,
} from './layout';
import { characterAt, clusterOf, forgetIfFull, lengthAt } from './records';

export { reserve } from '../memory';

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
/** Every joiner is U+0300 or above, whose UTF-8 starts with this byte or a higher one. */
const FIRST_JOINER_BYTE: u32 = 0xcc;

reserve(TEXT);
for (let digit: u32 = 0x30; digit <= 0x39; digit++) store<u8>(digit, digit, ASCII);
for (let letter: u32 = 0x61; letter <= 0x7a; letter++) {
  store<u8>(letter, letter, ASCII);
  store<u8>(letter - 0x20, letter, ASCII);
}

export function textAddress(): u32 {
  return TEXT;
}

/** The end of the URL that starts at `at`; `at` itself if none does; 0 if a character can have no record. */
function urlEnd(at: u32, end: u32): u32 {
  const colon = at + 4 + <u32>(load<u8>(at, 4) === LETTER_S);
  if ((load<u32>(colon) & 0xffffff) !== COLON_SLASHES) return at;
  let next = colon + 3;
  while (next < end) {
    const length = lengthAt(next);
    const record = characterAt(next, length);
    if (!record) return 0;
    if (load<u32>(record, RECORD_FLAGS) & IS_SPACE) break;
    next += length;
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

/**
 * Writes the tokens of the text from `at` to `end` at `out`, and returns the address after them. `isTweet` removes
 * URLs, names and a leading RT. Returns 0 for a text that it declines, such as one whose tokens would pass `limit`.
 */
export function tokenise(at: u32, end: u32, out: u32, limit: u32, isTweet: bool): u32 {
  forgetIfFull();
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
    if (byte < 0x80 && ((four >> 8) & 0xff) < FIRST_JOINER_BYTE) {
      const lower = <u32>load<u8>(byte, ASCII);
      const isWord = <u32>(lower !== 0);
      out -= isWord & <u32>(open === WORD);
      store<u16>(out, lower | (AFTER_WORD << 8));
      out += 2 * isWord;
      open = isWord * WORD;
      at++;
      continue;
    }

    // A character and the joiners after it are folded together.
    const start = at;
    let record = characterAt(at, lengthAt(at));
    at += lengthAt(at);
    for (let size: u32 = 1; record && at < end && load<u8>(at) >= <u8>FIRST_JOINER_BYTE; size++) {
      const length = lengthAt(at);
      const next = characterAt(at, length);
      if (next && !(load<u32>(next, RECORD_FLAGS) & IS_JOINER)) break;
      at += length;
      record = next && size < LONGEST_CLUSTER ? clusterOf(record, next, start, at) : 0;
    }
    if (!record || out > limit) return 0;

    const unitsEnd = record + RECORD_UNITS + UNIT_SIZE * load<u32>(record, RECORD_COUNT);
    for (let unit = record + RECORD_UNITS; unit < unitsEnd; unit += UNIT_SIZE) {
      let kind = <u32>load<u8>(unit, UNIT_CLASS);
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
