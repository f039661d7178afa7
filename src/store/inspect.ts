// Reading a file to see what it really holds, for `verify` to compare with the catalog and for a repair to go by.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { rangeOf } from '../arrow/plain.js';
import { OldnewsError } from '../errors.js';
import { startOf } from '../time.js';
import { DELETE_COLUMNS, TWEET_COLUMN_NAMES } from '../tweet/columns.js';
import type { FileFacts, FileKind } from './files.js';
import { type Fingerprint, faultOfBytes, type Written } from './folder.js';
import { FIRST_WIDTH } from './migrations.js';
import { COLUMN_KINDS, type PartReader, withPart } from './part-reader.js';
import { readSeal } from './seal.js';

/** A file as it was found by reading it. */
export interface FoundFile extends FileFacts {
  /** How many columns it has. */
  width: number;
  /** What is wrong with the order of its IDs, if anything. */
  disorder?: string;
}

export interface InspectTask {
  folder: string;
  file: Written;
  /** Decode every column, for want of a checksum that can be trusted. */
  whole?: boolean;
}

const UNREADABLE = 'cannot be read as a file of a store';

/** A thread's task. A fault comes back as the words that follow the file's path in a sentence. */
export function inspect({
  folder,
  file,
  whole,
}: InspectTask): { found: FoundFile; ids: BigInt64Array } | string {
  try {
    return (
      faultOfBytes(folder, file) ??
      withPart({ path: join(folder, file.path), crc32: file.crc32 }, (part) => {
        for (const name of whole ? part.names : []) if (name in COLUMN_KINDS) part.column(name);
        return describe(part, file) ?? UNREADABLE;
      })
    );
  } catch (error) {
    if (error instanceof OldnewsError) return UNREADABLE;
    throw error;
  }
}

function describe({ names, length, column }: PartReader, { path, bytes, crc32 }: Written) {
  const kind = kindOf(names);
  if (!kind || length === 0) return undefined;
  const valuesOf = (name: string) => column(name).values as BigInt64Array;
  const [minTime, maxTime] = kind === 'tweets' ? rangeOf(valuesOf('created_at')).map(Number) : [null, null];
  if (minTime !== null && startOf('month', minTime) !== startOf('month', maxTime as number)) return undefined;

  const ids = valuesOf('id');
  const [minId, maxId] = rangeOf(ids);
  const disorder = kind === 'deletes' ? undefined : disorderOf(ids);
  const facts = { kind, path, bytes, crc32, rows: length, minId, maxId, minTime, maxTime };
  return { found: { ...facts, width: names.length, disorder }, ids };
}

/** A file of tweets may have fewer columns than this oldnews knows, or more. */
function kindOf(names: string[]): FileKind | undefined {
  if (names.join() === 'id') return 'dropped';
  if (names.join() === Object.keys(DELETE_COLUMNS).join()) return 'deletes';
  const isTweets = TWEET_COLUMN_NAMES.slice(0, names.length).every((name, at) => name === names[at]);
  return isTweets && names.length >= FIRST_WIDTH ? 'tweets' : undefined;
}

function disorderOf(ids: BigInt64Array): string | undefined {
  for (let row = 1; row < ids.length; row++) {
    if (ids[row] === ids[row - 1]) return `has the ID ${ids[row]} twice`;
    if (ids[row] < ids[row - 1]) return 'is not sorted by ID';
  }
  return undefined;
}

/** What a file's bytes say of themselves. A file of the first release has no seal. */
export function fingerprintOf(path: string): Fingerprint & { seal: 'sound' | 'broken' | 'none' } {
  const file = readFileSync(path);
  const fingerprint = { bytes: file.length, crc32: crc32(file) };
  const seal = readSeal(file.length, (start, end) => file.subarray(start, end));
  if (seal) return { ...fingerprint, seal: seal.crc32 === fingerprint.crc32 ? 'sound' : 'broken' };
  // A seal that cannot be read still shows by its mark, just before the footer.
  const footer = file.length < 8 ? 0 : file.length - 8 - file.readUInt32LE(file.length - 8);
  return { ...fingerprint, seal: file.toString('latin1', footer - 4, footer) === 'OLDN' ? 'broken' : 'none' };
}
