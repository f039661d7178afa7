// The store as it lies on disk, whatever the catalog says: how its files are named, which are there, and whether their
// bytes are those that were written.
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { crc32 } from 'node:zlib';
import { OldnewsError } from '../errors.js';
import { formatTime } from '../time.js';
import { plural } from '../words.js';
import type { FileFacts } from './files.js';

export const CATALOG_FILE = 'catalog.sqlite';
export const DATA_FOLDERS = ['tweets', 'deletes', 'dropped'];

/** A file's size and checksum, which together tell it from any other. */
export type Fingerprint = Pick<FileFacts, 'bytes' | 'crc32'>;
export type Written = Pick<FileFacts, 'path'> & Fingerprint;

type Placed = Pick<FileFacts, 'kind' | 'minId' | 'minTime'>;

/** A path for a new file. The random part keeps names apart when stores are merged. */
export function newPath(file: Placed): string {
  return `${stemOf(file)}${randomBytes(4).toString('hex')}.parquet`;
}

/** How the path of a file with these contents starts. */
export function stemOf({ kind, minId, minTime }: Placed): string {
  return `${minTime === null ? kind : `tweets/month=${formatTime(minTime).slice(0, 7)}`}/part-${minId}-`;
}

/** Whether a path is named as `newPath` names them. A made ID is negative, and so brings a second hyphen. */
export function hasOurName(path: string): boolean {
  return /(^|\/)part--?\d+-[0-9a-f]{8}\.parquet$/.test(path);
}

/** The Parquet files in the folders of data, whoever wrote them. */
export function filesOnDisk(folder: string): string[] {
  return DATA_FOLDERS.flatMap((name) => filesUnder(folder, name)).filter((path) => path.endsWith('.parquet'));
}

/** The files at any depth under one of the store's folders, by their paths from the store. */
export function filesUnder(folder: string, name: string): string[] {
  if (!statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(join(folder, name), { recursive: true, encoding: 'utf8' })
    .filter((path) => extname(path) !== '')
    .map((path) => `${name}/${path.replaceAll(sep, '/')}`)
    .sort();
}

export function faultOfSize(folder: string, file: Written): string | undefined {
  const size = statSync(join(folder, file.path), { throwIfNoEntry: false })?.size;
  if (size === file.bytes) return undefined;
  return size === undefined
    ? 'is missing'
    : `has ${plural(size, 'byte')}, not the ${plural(file.bytes, 'byte')} written`;
}

export function faultOfBytes(folder: string, file: Written): string | undefined {
  return (
    faultOfSize(folder, file) ??
    (crc32(readFileSync(join(folder, file.path))) === file.crc32 ? undefined : 'fails its checksum')
  );
}

/** Call it before rewriting a file, which would give its damage a sound checksum. */
export function checkBytes(folder: string, file: Written, faultOf = faultOfBytes): void {
  const fault = faultOf(folder, file);
  if (fault)
    throw new OldnewsError(`${join(folder, file.path)} ${fault}. Run "oldnews verify" on ${folder}.`);
}
