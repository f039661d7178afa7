// The bytes that JSON gives a meaning to.

export const TAB: u32 = 0x09;
export const LINE_FEED: u32 = 0x0a;
export const RETURN: u32 = 0x0d;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const AMPERSAND: u32 = 0x26;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const MINUS: u32 = 0x2d;
export const DOT: u32 = 0x2e;
export const SLASH: u32 = 0x2f;
export const ZERO: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const LESS: u32 = 0x3c;
export const GREATER: u32 = 0x3e;
export const OPEN_BRACKET: u32 = 0x5b;
export const BACKSLASH: u32 = 0x5c;
export const CLOSE_BRACKET: u32 = 0x5d;
export const LETTER_E: u32 = 0x65;
export const LETTER_U: u32 = 0x75;
export const OPEN_BRACE: u32 = 0x7b;
export const CLOSE_BRACE: u32 = 0x7d;

/** ORed into an ASCII letter, gives its lower case. */
export const LOWER_CASE: u32 = 0x20;

export function byteAt(at: u32): u32 {
  return load<u8>(at);
}

export function isDigit(byte: u32): bool {
  return byte - ZERO < 10;
}

/** The byte that a backslash and this one stand for, or 0. `\u` is not one of these. */
export function escaped(byte: u32): u32 {
  if (byte === SLASH || byte === QUOTE || byte === BACKSLASH) return byte;
  if (byte === 0x6e) return LINE_FEED; // n
  if (byte === 0x72) return RETURN; // r
  if (byte === 0x74) return TAB; // t
  if (byte === 0x62) return 0x08; // b
  if (byte === 0x66) return 0x0c; // f
  return 0;
}
