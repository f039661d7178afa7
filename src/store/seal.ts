// The seal lets a reader check the part of a stored file that it reads, without reading the rest.
//
// It lies between the file's pages and its footer, where no other Parquet reader looks. Every number in it is an
// unsigned 32-bit integer, little-endian:
//
//   running CRCs   for each 32 KiB of the body, the CRC-32 of the body up to the end of that block
//   body length    the bytes before the seal
//   footer CRC     the CRC-32 of all that follows the seal
//   "OLDN"
//
// A block is checked by carrying the CRC on from the block before it. Carrying the last one on through the seal and
// the footer gives the CRC of the whole file, which the catalog has. That proves them, and that it is the right file.
import { crc32 } from 'node:zlib';
import { TRAILER_BYTES } from '../arrow/parquet-format.js';

export const BLOCK = 32 << 10;
const MAGIC = Buffer.from('OLDN').readUInt32LE();
const FIXED_PART = 12;

export interface Seal {
  bodyLength: number;
  /** Entry `i` is the CRC of the blocks before block `i`, so the first is 0 and the last is the body's. */
  running: Uint32Array;
  /** The CRC-32 of the whole file, if its body is sound. */
  crc32: number;
  footer: Buffer;
}

/** The seal that goes between a file's body and its end, and the CRC-32 of the three together. */
export function sealFor(body: Uint8Array, end: Uint8Array): { seal: Uint8Array; crc32: number } {
  const running = [0];
  for (let at = 0; at < body.length; at += BLOCK)
    running.push(crc32(body.subarray(at, at + BLOCK), running.at(-1)));
  const seal = new Uint8Array(Uint32Array.from([...running.slice(1), body.length, crc32(end), MAGIC]).buffer);
  return { seal, crc32: crc32(end, crc32(seal, running.at(-1))) };
}

/** Undefined for a file of format 1 that has no seal, and for one whose seal or footer is damaged. */
export function readSeal(size: number, read: (start: number, end: number) => Buffer): Seal | undefined {
  if (size < TRAILER_BYTES) return undefined;
  const footerStart = size - TRAILER_BYTES - read(size - TRAILER_BYTES, size).readUInt32LE();
  if (footerStart < FIXED_PART) return undefined;
  const end = read(footerStart - FIXED_PART, size);
  const [bodyLength, footerCrc, magic] = [0, 4, 8].map((at) => end.readUInt32LE(at));
  const blocks = Math.ceil(bodyLength / BLOCK);
  const fits = bodyLength + 4 * blocks + FIXED_PART === footerStart;
  if (magic !== MAGIC || !fits || crc32(end.subarray(FIXED_PART)) !== footerCrc) return undefined;

  const words = read(bodyLength, footerStart - FIXED_PART);
  const running = new Uint32Array(blocks + 1);
  new Uint8Array(running.buffer).set(words, 4);
  const whole = crc32(end, crc32(words, running[blocks]));
  return { bodyLength, running, crc32: whole, footer: end.subarray(FIXED_PART, -TRAILER_BYTES) };
}

/** `bytes` are whole blocks of the body, from block `first` on. */
export function areSound({ running }: Seal, first: number, bytes: Uint8Array): boolean {
  return crc32(bytes, running[first]) === running[first + Math.ceil(bytes.length / BLOCK)];
}
