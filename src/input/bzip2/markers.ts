// A bzip2 stream is "BZh9", blocks, and a trailer. Blocks and the trailer start with a 48-bit marker and a
// 32-bit CRC, at any bit. Positions here are in bits.

export const BLOCK_MARKER = 0x314159265359;
export const TRAILER_MARKER = 0x177245385090;
export const MARKER_BITS = 48;
export const CRC_BITS = 32;
export const HEADER_BITS = 32;

/** Up to 48 bits; zeros past the end. */
export function bitsAt(bytes: Uint8Array, position: number, count: number): number {
  let value = 0;
  for (let at = position; at < position + count; ) {
    const taken = Math.min(8 - (at & 7), position + count - at);
    value = value * (1 << taken) + ((bytes[at >> 3] >> (8 - (at & 7) - taken)) & ((1 << taken) - 1));
    at += taken;
  }
  return value;
}

export function isStreamHeader(bytes: Uint8Array, offset: number): boolean {
  const level = bytes[offset + 3] - 0x30;
  return (
    bytes[offset] === 0x42 &&
    bytes[offset + 1] === 0x5a &&
    bytes[offset + 2] === 0x68 &&
    level >= 1 &&
    level <= 9
  );
}

// Whatever bit a marker starts at, it covers the next two bytes whole. This maps those bytes to that bit, from 1.
const SHIFTS = new Uint8Array(1 << 16);
for (const marker of [BLOCK_MARKER, TRAILER_MARKER]) {
  for (let shift = 0; shift < 8; shift++) SHIFTS[Math.floor(marker / 2 ** (24 + shift)) & 0xffff] = shift + 1;
}

/** The first marker of either kind from `from` and before `until`, or `until`. */
export function findMarker(bytes: Uint8Array, from: number, until: number): number {
  const end = Math.min(bytes.length - 5, Math.ceil(until / 8));
  for (let offset = from >> 3; offset < end; offset++) {
    const shift = SHIFTS[(bytes[offset + 1] << 8) | bytes[offset + 2]];
    if (shift === 0) continue;
    const position = 8 * offset + shift - 1;
    const bits = bitsAt(bytes, position, MARKER_BITS);
    if (position >= from && (bits === BLOCK_MARKER || bits === TRAILER_MARKER))
      return Math.min(position, until);
  }
  return until;
}
