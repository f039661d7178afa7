// What a stream of bytes is wrapped in, from the bytes.
import type { ByteReader } from './byte-reader.js';
import {
  BLOCK_MARKER,
  bitsAt,
  findMarker,
  HEADER_BITS,
  isStreamHeader,
  MARKER_BITS,
  TRAILER_MARKER,
} from './bzip2/markers.js';
import { BLOCK, findHeader, hasTarMagic, isTarHeader } from './tar-header.js';
import { FIELD, findRecord, HEADER_SIZE, isHeader, isMissigned, startsZip, wordAt } from './zip/records.js';

export type Wrapping = 'tar' | 'zip' | 'bzip2' | 'gzip' | 'zstd' | 'xz';

export const GZIP_MAGIC = Buffer.from([0x1f, 0x8b, 0x08]);
export const ZSTD_MAGIC = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);
export const XZ_MAGIC = Buffer.from([0xfd, 0x37, 0x7a, 0x58, 0x5a, 0x00]);

/** Any of sixteen words starts a frame that is to be skipped. pzstd puts one before each of its own. */
const ZSTD_SKIPPABLE = 0x184d2a5;

export function startsWith(bytes: Uint8Array, magic: Uint8Array): boolean {
  return magic.every((byte, at) => bytes[at] === byte);
}

export function startsZstd(head: Buffer): boolean {
  return startsWith(head, ZSTD_MAGIC) || (wordAt(head, 0) ?? 0) >>> 4 === ZSTD_SKIPPABLE;
}

export function wrappingOf(head: Buffer): Wrapping | undefined {
  if (isTarHeader(head)) return 'tar';
  if (startsZip(head)) return 'zip';
  if (startsWith(head, GZIP_MAGIC)) return 'gzip';
  if (startsZstd(head)) return 'zstd';
  if (startsWith(head, XZ_MAGIC)) return 'xz';
  // Either sign is enough, since damage may have taken the other.
  const marker = bitsAt(head, HEADER_BITS, MARKER_BITS);
  if (marker === BLOCK_MARKER || marker === TRAILER_MARKER || isStreamHeader(head, 0)) return 'bzip2';
  return hasTarMagic(head) ? 'tar' : undefined;
}

/** Spreadsheets and other documents are zips too. Their first entry tells them from archives. */
const DOCUMENT_PART = /^(\[Content_Types\]\.xml$|_rels\/|docProps\/|customXml\/|xl\/|mimetype$)/;

export function isDocument(head: Buffer): boolean {
  if (head.length < HEADER_SIZE || !startsZip(head)) return false;
  return DOCUMENT_PART.test(
    head.toString('latin1', HEADER_SIZE, HEADER_SIZE + head.readUInt16LE(FIELD.nameLength)),
  );
}

export function isArchive(head: Buffer): boolean {
  const wrapping = wrappingOf(head);
  return wrapping === 'tar' || (wrapping === 'zip' && !isDocument(head));
}

export async function sniff(bytes: ByteReader): Promise<Wrapping | undefined> {
  // A live pipe may send one short line and then fall silent. No wrapping starts with a line of text.
  const hasLine = (head: Buffer) => /^[^\0]*\n/.test(head.toString('latin1', 0, BLOCK)) && head[0] >= 0x20;
  return wrappingOf(await bytes.peek(BLOCK, (head) => head.length > 0 && hasLine(head) && !wrappingOf(head)));
}

/** More than a bzip2 block or a minute's member, so that the next one starts within it. */
const RESCUE_REACH = 4 << 20;

/** For bytes whose start may be lost: looks further in for a wrapping that can be picked up midway. */
export async function sniffDamaged(bytes: ByteReader): Promise<Wrapping | undefined> {
  const head = await bytes.peek(RESCUE_REACH);
  if (findHeader(head, 0) >= 0) return 'tar';
  if (isMissigned(head) || findRecord(head, (at) => isHeader(head, at)) >= 0) return 'zip';
  return findMarker(head, 0, 8 * head.length) < 8 * head.length ? 'bzip2' : undefined;
}
