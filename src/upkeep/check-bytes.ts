// Comparing a file's bytes with what the catalog recorded when it was written.
import { readFileSync, statSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { OldnewsError } from '../errors.js';
import type { StoredFile } from '../store/files.js';
import type { Store } from '../store/store.js';
import { plural } from '../words.js';

export function faultOfSize(store: Store, file: StoredFile): string | undefined {
  const size = statSync(store.pathOf(file), { throwIfNoEntry: false })?.size;
  if (size === file.bytes) return undefined;
  return size === undefined
    ? 'is missing'
    : `has ${plural(size, 'byte')}, not the ${plural(file.bytes, 'byte')} written`;
}

export function faultOfBytes(store: Store, file: StoredFile): string | undefined {
  return (
    faultOfSize(store, file) ??
    (crc32(readFileSync(store.pathOf(file))) === file.crc32 ? undefined : 'fails its checksum')
  );
}

/** Call it before rewriting a file, which would give its damage a sound checksum. */
export function checkBytes(store: Store, file: StoredFile, faultOf = faultOfBytes): void {
  const fault = faultOf(store, file);
  if (!fault) return;
  throw new OldnewsError(`${store.pathOf(file)} ${fault}. Run "oldnews verify" on ${store.folder}.`);
}
