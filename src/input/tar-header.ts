// Recognising tar headers, and having tar-stream read them.
import { once } from 'node:events';
import type { ByteReader } from './byte-reader.js';

export const BLOCK = 512;

const SIZE = { at: 124, length: 12 };
const CHECKSUM = { at: 148, length: 8 };
const NAME_LENGTH = 100;
const TYPE_AT = 156;
const FILE_TYPE = '0'.charCodeAt(0);
const FOLDER_AT = 345;
const MAGIC_AT = 257;
const MAGIC = 'ustar';

/** pax and GNU headers whose data describes the entry after them. */
const PREFIX_TYPES = [...Buffer.from('xgLK')];
const MAX_PREFIX = 1 << 20;

const SPARSE = { type: 'S'.charCodeAt(0), headerGoesOn: 482, blockGoesOn: 504 };

export const padded = (size: number) => Math.ceil(size / BLOCK) * BLOCK;

function octal(block: Buffer, { at, length }: typeof SIZE): number {
  return Number.parseInt(block.toString('latin1', at, at + length), 8);
}

export function hasTarMagic(block: Buffer): boolean {
  return [`${MAGIC}\x0000`, `${MAGIC}  \0`].includes(block.toString('latin1', MAGIC_AT, MAGIC_AT + 8));
}

/** By its checksum, which counts its own field as spaces. The oldest tars have no magic. */
export function isTarHeader(block: Buffer): boolean {
  if (block.length < BLOCK) return false;
  const stated = octal(block, CHECKSUM);
  if (!(stated > 0) || block.lastIndexOf(0, BLOCK - 1) < 0) return false;
  let sum = 0;
  for (let at = 0; at < BLOCK; at++) sum += block[at];
  for (let at = CHECKSUM.at; at < CHECKSUM.at + CHECKSUM.length; at++) sum += 0x20 - block[at];
  return sum === stated;
}

/** The first whole header at a block boundary from `phase` on, or with its magic anywhere. -1 if none. */
export function findHeader(bytes: Buffer, phase: number): number {
  let found = -1;
  for (let at = bytes.indexOf(MAGIC, MAGIC_AT); at >= 0 && found < 0; at = bytes.indexOf(MAGIC, at + 1)) {
    if (isTarHeader(bytes.subarray(at - MAGIC_AT))) found = at - MAGIC_AT;
  }
  for (let at = phase; at < (found < 0 ? bytes.length : found); at += BLOCK) {
    if (isTarHeader(bytes.subarray(at))) return at;
  }
  return found;
}

export interface TarHeader {
  name: string;
  size: number;
}

/** The header of an ordinary file with a short name, which is not worth a parser. Undefined for any other. */
export function plainHeader(block: Buffer): TarHeader | undefined {
  const size = block.toString('latin1', SIZE.at, SIZE.at + SIZE.length);
  if (block[TYPE_AT] !== FILE_TYPE || block[FOLDER_AT] !== 0 || !/^[0-7]{11}[ \0]$/.test(size))
    return undefined;
  const name = block.toString('utf8', 0, Math.min(block.indexOf(0), NAME_LENGTH));
  return name.endsWith('/') ? undefined : { name, size: Number.parseInt(size, 8) };
}

/**
 * Consumes an entry's headers, of which the first is whole. Undefined if the rest are not.
 *
 * Each entry gets a parser of its own. One parser for the archive could neither seek past an entry nor go on
 * after a bad header.
 */
export async function readHeader(bytes: ByteReader): Promise<TarHeader | undefined> {
  const blocks: Buffer[] = [];
  for (;;) {
    const block = await bytes.peek(BLOCK);
    if (!isTarHeader(block)) return undefined;
    blocks.push(await bytes.read(BLOCK));
    if (!PREFIX_TYPES.includes(block[TYPE_AT])) break;
    const size = octal(block, SIZE);
    if (!(size >= 0 && size <= MAX_PREFIX) || blocks.length > 2 * PREFIX_TYPES.length) return undefined;
    blocks.push(await bytes.read(padded(size)));
  }

  // GNU lists a sparse file's first four extents in its header, and any others in blocks of their own.
  const last = blocks[blocks.length - 1];
  for (let isExtended = last[TYPE_AT] === SPARSE.type && last[SPARSE.headerGoesOn]; isExtended; )
    isExtended = (await bytes.read(BLOCK))[SPARSE.blockGoesOn];

  const parser = (await import('tar-stream')).extract({ allowUnknownFormat: true } as object);
  const entry = once(parser as unknown as NodeJS.EventEmitter, 'entry');
  parser.on('error', () => {}).end(Buffer.concat(blocks));
  try {
    const [{ name, size, type }, data] = await entry;
    data.on('error', () => {});
    return { name, size: type === 'directory' ? 0 : size };
  } catch {
    return undefined;
  } finally {
    parser.destroy();
  }
}
