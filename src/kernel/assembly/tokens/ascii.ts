// Tokenises up to sixteen bytes of ASCII at once. Letters are lowered and all else becomes a space, and then a shuffle
// from a table squeezes out each space that does not follow a word.
import { ASCII, SQUEEZES } from './layout';

export function buildAsciiTables(): void {
  for (let digit: u32 = 0x30; digit <= 0x39; digit++) store<u8>(digit, digit, ASCII);
  for (let letter: u32 = 0x61; letter <= 0x7a; letter++) {
    store<u8>(letter, letter, ASCII);
    store<u8>(letter - 0x20, letter, ASCII);
  }
  for (let mask: u32 = 0; mask < 256; mask++) {
    for (let bit: u32 = 0, at = 8 * mask; bit < 8; bit++)
      if (mask & (1 << bit)) store<u8>(at++, bit, SQUEEZES);
  }
}

/** How many bytes from `at` are plain: ASCII, not an @ or the start of "http", and with no joiner after them. */
export function plainLength(at: u32): u32 {
  const bytes = v128.load(at);
  const next = v128.load(at, 1);
  const link = v128.and(i8x16.eq(bytes, i8x16.splat(0x68)), i8x16.eq(v128.load(at, 3), i8x16.splat(0x70)));
  const stops = v128.or(v128.or(bytes, next), v128.or(link, i8x16.eq(bytes, i8x16.splat(0x40))));
  return ctz(i8x16.bitmask(stops) | 0x10000);
}

/**
 * Writes the tokens of `length` plain bytes at `out`, and returns the address after them. With `inWord`, they go on
 * from a word whose end has not been written. The end of their own last word is not written either.
 */
export function squeeze(at: u32, length: u32, out: u32, inWord: u32): u32 {
  const bytes = v128.load(at);
  const space = i8x16.splat(0x20);
  const lower = v128.or(bytes, space);
  const isLetter = i8x16.lt_u(i8x16.sub(lower, i8x16.splat(0x61)), i8x16.splat(26));
  const isWord = v128.or(isLetter, i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x30)), i8x16.splat(10)));
  const folded = v128.or(v128.and(lower, isWord), space);
  const words = <u32>i8x16.bitmask(isWord);
  const kept = (words | (words << 1) | inWord) & ((1 << length) - 1);
  v128.store(out, i8x16.swizzle(folded, v128.load(8 * (kept & 0xff), SQUEEZES)));
  const high = i8x16.add(v128.load(8 * (kept >> 8), SQUEEZES), i8x16.splat(8));
  v128.store(out + popcnt(kept & 0xff), i8x16.swizzle(folded, high));
  return out + popcnt(kept);
}
