// What tells a piece's bytes from any other's in its source. Catalogs keep it, so its form cannot change.
import { crc32 } from 'node:zlib';
import type { Work } from './work.js';

export function checksumOf(bytes: Uint8Array): string {
  return `${crc32(bytes).toString(16)} ${bytes.length}`;
}

export function fingerprintOf(work: Work): string {
  const { member, index, task, gap } = work;
  work.checksum ??= checksumOf(task.bytes);
  return `${work.checksum} ${index} ${crc32(`${member.offset} ${member.name} ${gap?.cause}`)}`;
}
