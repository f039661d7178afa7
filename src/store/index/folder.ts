// The folders of the index, and which segment speaks for each stored file.
//
//   STORE/index/word/2019-08-<hash of its files>.v1.idx     a kind of term
//   STORE/index/queries/<hash of the condition>/…           the counts of one query
//
// Nothing lists the segments but the folder itself, and each names the files that it covers. A segment may outlive
// some of its files, and two may cover the same file, so each file that the catalog lists is given to exactly one.
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readHead } from '../../input/paths.js';
import { remove, stage, TEMPORARY_NAME } from '../../owned-files.js';
import type { PackedCondition } from '../../query/condition.js';
import { formatPeriod, HOUR } from '../../time.js';
import type { StoredFile } from '../files.js';
import { BadSegment, Segment, SegmentWriter } from './segment.js';

export const INDEX_FOLDER = 'index';
export const QUERIES_FOLDER = 'queries';
const MOST_QUERIES_KEPT = 200;

/** A change to the format, or to the rules for tokens, raises this. Segments of other versions are then passed over. */
const VERSION = 1;
const SEGMENT_NAME = new RegExp(`^\\d{4}-\\d\\d-[0-9a-f]{16}\\.v${VERSION}\\.idx$`);

const isSegment = (path: string) => SEGMENT_NAME.test(basename(path));

/** The proof for removing or replacing one. A stored file or a catalog that has strayed under such a name is not ours. */
const isOurSegment = (path: string) =>
  isSegment(path) && !/^(PAR1|SQLi)/.test(readHead(path, 4)?.toString('latin1') ?? 'PAR1');

/** A stored file never changes, so this names its content for good, in any store that it is merged into. */
export const fileKey = (file: StoredFile) => `${basename(file.path, '.parquet')} ${file.crc32}`;

export const monthOf = (file: StoredFile) => formatPeriod('month', file.minTime as number);

/** A segment, and for each of its files the stored one that it speaks for, if it does. */
export interface Claim {
  segment: Segment;
  files: (StoredFile | undefined)[];
}

export interface Coverage {
  claims: Claim[];
  /** Segments that speak for no file. */
  spent: string[];
  damaged: string[];
}

/** `files` must be all the store's files of the months that they are in. Other months are not looked at. */
export function coverageOf(
  folders: readonly string[],
  files: readonly StoredFile[],
  except?: Set<string>,
): Coverage {
  const months = new Set(files.map(monthOf));
  const coverage: Coverage = { claims: [], spent: [], damaged: [] };
  const segments: Segment[] = [];
  for (const path of folders.flatMap(segmentsIn).filter((path) => !except?.has(path))) {
    try {
      if (months.has(basename(path).slice(0, 'YYYY-MM'.length))) segments.push(new Segment(path));
    } catch (error) {
      if (!(error instanceof BadSegment)) throw error;
      coverage.damaged.push(path);
    }
  }
  const unclaimed = new Map(files.map((file) => [fileKey(file), file]));
  const share = ({ header }: Segment) => header.files.filter((key) => unclaimed.has(key)).length;
  const ranked = segments.map((segment) => ({ segment, share: share(segment) }));
  ranked.sort((a, b) => b.share - a.share || a.segment.header.files.length - b.segment.header.files.length);
  for (const { segment } of ranked) {
    const claimed = segment.header.files.map((key) => unclaimed.get(key));
    for (const key of segment.header.files) unclaimed.delete(key);
    if (claimed.some(Boolean)) coverage.claims.push({ segment, files: claimed });
    else coverage.spent.push(segment.path);
  }
  return coverage;
}

export const claimedFiles = (claims: readonly Claim[]): StoredFile[] =>
  claims.flatMap(({ files }) => files.filter((file) => file !== undefined));

/** Nothing if the folder cannot be read, since the index can always be done without. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export const segmentsIn = (folder: string): string[] =>
  namesIn(folder)
    .filter(isSegment)
    .map((name) => join(folder, name));

/** Lends a writer for the segment of these files. It is left out of the folder unless `write` finishes it. */
export function writeSegment(
  folder: string,
  month: string,
  files: string[],
  write: (writer: SegmentWriter) => void,
) {
  const staged = stage(
    join(folder, `${month}-${digestOf([files.join()]).slice(0, 16)}.v${VERSION}.idx`),
    isOurSegment,
  );
  try {
    write(new SegmentWriter(staged));
  } finally {
    staged.discard();
  }
}

/** Removes a segment, or a folder's segments. One that cannot be removed does no harm. */
export function removeSegments(path: string, isOurs = isOurSegment): void {
  try {
    remove(path, isOurs);
  } catch {}
}

/** The folder of one query's counts. Past a number of them, those that were added to longest ago make room. */
export function queryFolder(store: string, { json, lists }: PackedCondition): string {
  const digest = digestOf([json, ...lists].map((buffer) => new Uint8Array(buffer)));
  const parent = join(store, INDEX_FOLDER, QUERIES_FOLDER);
  const others = namesIn(parent).filter((name) => name !== digest && /^[0-9a-f]{32}$/.test(name));
  if (others.length >= MOST_QUERIES_KEPT) {
    const changed = (name: string) => statSync(join(parent, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const newestFirst = others.map((name) => ({ name, time: changed(name) })).sort((a, b) => b.time - a.time);
    for (const { name } of newestFirst.slice(MOST_QUERIES_KEPT / 2)) removeSegments(join(parent, name));
  }
  return join(parent, digest);
}

function digestOf(parts: (string | Uint8Array)[]): string {
  // It takes a hundredth of a second to load, and most questions write nothing.
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, 32);
}

/** Removes what a killed run had half written. A running one writes to its files far more often than this. */
export function removeAbandoned(folder: string): void {
  for (const name of namesIn(folder).filter((name) => TEMPORARY_NAME.test(name)))
    removeSegments(join(folder, name), (path) => statSync(path).mtimeMs < Date.now() - HOUR / 4);
}
