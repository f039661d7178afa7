// Reading a store's files to see what they really hold: to compare the listed ones with the catalog and with each
// other, and to describe one that the catalog cannot vouch for.
import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { countMarks, joinIds, markShared } from '../arrow/ids.js';
import { int64s, times } from '../arrow/read.js';
import { OldnewsError } from '../errors.js';
import { checkWidth } from '../store/catalog.js';
import { type FileFacts, type FileKind, isListed, type StoredFile } from '../store/files.js';
import { type Fingerprint, faultOfBytes, type Written } from '../store/folder.js';
import { KnownIds } from '../store/known-ids.js';
import { FIRST_WIDTH, layoutOf } from '../store/migrations.js';
import { LAYOUTS } from '../store/part.js';
import { columnsOf } from '../store/rewrite.js';
import { readStoredFile } from '../store/scan.js';
import { readSeal } from '../store/seal.js';
import type { Store } from '../store/store.js';
import { startOf } from '../time.js';
import { plural } from '../words.js';

export interface FileFault {
  file: StoredFile;
  /** What follows the file's path in a sentence. */
  fault: string;
}

/** A file as it was found by reading it. */
export interface FoundFile extends FileFacts {
  /** How many columns it has. */
  width: number;
  /** What is wrong with the order of its IDs, if anything. */
  disorder?: string;
}

/** `files` are in the order of their lowest IDs, so only those that reach up to the one in hand are compared. */
export async function checkFiles(
  store: Store,
  files: StoredFile[],
  onChecked: (file: StoredFile) => void,
): Promise<FileFault[]> {
  const faults: FileFault[] = [];
  const known = new KnownIds(store);
  let reaching: StoredFile[] = [];
  for (const file of files) {
    const ids = faultOfBytes(store.folder, file) ?? (await idsOrFault(store, file));
    onChecked(file);
    if (typeof ids === 'string') {
      // A compaction may have replaced it since the list was made.
      if (isListed(store.catalog, file)) faults.push({ file, fault: ids });
    } else if (file.kind !== 'deletes') {
      reaching = reaching.filter((earlier) => earlier.maxId >= file.minId);
      for (const earlier of (await known.find(ids, reaching)).includes(1) ? reaching : []) {
        const shared = countMarks(markShared(ids, await known.idsOf(earlier)));
        if (shared > 0) faults.push({ file, fault: `repeats ${plural(shared, 'ID')} of ${earlier.path}` });
      }
      known.settle(ids, file.path);
      reaching.push(file);
    }
  }
  return faults;
}

async function idsOrFault(store: Store, file: StoredFile): Promise<BigInt64Array | string> {
  const contents = await readContents(store, file);
  if (!contents) return 'cannot be read as Parquet';
  const { ids, found } = contents;
  const { width, narrowTo } = layoutOf(store.catalog);
  const fits = found.width === width || (found.width < width && file.id <= narrowTo);
  if (found.kind !== file.kind) return `holds ${found.kind}, and the catalog says ${file.kind}`;
  if (found.kind === 'tweets' && !fits) return `has ${found.width} columns, and the store has ${width}`;
  if (found.rows !== file.rows) return `has ${plural(found.rows, 'row')}, and the catalog says ${file.rows}`;
  if (found.disorder) return found.disorder;
  if (found.minId !== file.minId || found.maxId !== file.maxId) return 'has other IDs than the catalog says';
  const isInTime = found.minTime === file.minTime && found.maxTime === file.maxTime;
  return isInTime ? ids : 'has other times than the catalog says';
}

/** `none` is a file of the first release, which wrote no seals. */
export type SealState = 'sound' | 'broken' | 'none';

export function fingerprintOf(path: string): Fingerprint & { seal: SealState } {
  const file = readFileSync(path);
  const fingerprint = { bytes: file.length, crc32: crc32(file) };
  const seal = readSeal(file.length, (start, end) => file.subarray(start, end));
  if (seal) return { ...fingerprint, seal: seal.crc32 === fingerprint.crc32 ? 'sound' : 'broken' };
  // A seal that cannot be read still shows by its mark, just before the footer.
  const footer = file.length < 8 ? 0 : file.length - 8 - file.readUInt32LE(file.length - 8);
  return { ...fingerprint, seal: file.toString('latin1', footer - 4, footer) === 'OLDN' ? 'broken' : 'none' };
}

/** Undefined unless it reads as a file of a store. `whole` decodes every column, for want of a checksum. */
export async function readContents(
  store: Store,
  file: Written,
  { whole = false } = {},
): Promise<{ found: FoundFile; ids: BigInt64Array } | undefined> {
  const parts: BigInt64Array[] = [];
  let [minTime, maxTime] = [Infinity, -Infinity];
  let kind: FileKind | undefined;
  let columns: string[];
  try {
    columns = await columnsOf(store, file);
    kind = kindOf(columns);
    if (!kind) return undefined;
    const needed = kind === 'tweets' ? ['id', 'created_at'] : ['id'];
    for await (const batch of readStoredFile(store, file, whole ? Object.keys(LAYOUTS[kind]) : needed)) {
      parts.push(int64s(batch, 'id'));
      for (const time of kind === 'tweets' ? times(batch, 'created_at') : []) {
        minTime = Math.min(minTime, time);
        maxTime = Math.max(maxTime, time);
      }
    }
  } catch (error) {
    if (error instanceof OldnewsError) return undefined;
    throw error;
  }
  checkWidth(store.pathOf(file), columns.length);

  const ids = joinIds(parts);
  const isTweets = kind === 'tweets';
  if (ids.length === 0 || (isTweets && startOf('month', minTime) !== startOf('month', maxTime)))
    return undefined;
  const disorder = disorderOf(ids);
  const sorted = disorder ? ids.slice().sort() : ids;
  const found: FoundFile = {
    kind,
    path: file.path,
    bytes: file.bytes,
    crc32: file.crc32,
    rows: ids.length,
    minId: sorted[0],
    maxId: sorted[ids.length - 1],
    minTime: isTweets ? minTime : null,
    maxTime: isTweets ? maxTime : null,
    width: columns.length,
    disorder: kind === 'deletes' ? undefined : disorder,
  };
  return { found, ids };
}

/** A file of tweets may have fewer columns than this oldnews knows, or more. */
function kindOf(columns: string[]): FileKind | undefined {
  const names = (kind: FileKind) => Object.keys(LAYOUTS[kind]);
  if (columns.length < FIRST_WIDTH)
    return (['deletes', 'dropped'] as const).find((kind) => `${names(kind)}` === `${columns}`);
  return names('tweets').every((name, at) => name === (columns[at] ?? name)) ? 'tweets' : undefined;
}

function disorderOf(ids: BigInt64Array): string | undefined {
  for (let row = 1; row < ids.length; row++) {
    if (ids[row] === ids[row - 1]) return `has the ID ${ids[row]} twice`;
    if (ids[row] < ids[row - 1]) return 'is not sorted by ID';
  }
  return undefined;
}
