// The index as a whole: building every kind, saying what is there, checking it, and carrying it through a merge.
import { existsSync, mkdirSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import { hashOf } from '../../arrow/term-table.js';
import { linkOrCopy } from '../../owned-files.js';
import type { TermKind } from '../../query/terms.js';
import { type StoredFile, tweetFiles } from '../files.js';
import type { Store } from '../store.js';
import { forEachCell } from './entries.js';
import {
  type Claim,
  claimedFiles,
  coverageOf,
  INDEX_FOLDER,
  namesIn,
  QUERIES_FOLDER,
  removeSegments,
  segmentsIn,
} from './folder.js';
import { BadSegment, STRIPE } from './segment.js';
import { Index, type IndexOptions, KEPT_KINDS } from './update.js';

const folderOf = (store: Store, kind: string) => join(store.folder, INDEX_FOLDER, kind);

async function withIndex<T>(index: Index, use: (index: Index) => Promise<T>): Promise<T> {
  try {
    return await use(index);
  } finally {
    index.close();
  }
}

const wanted = (kinds: readonly TermKind[]) => kinds.map((kind) => ({ kind }));

/** Counts whatever is not yet counted, in one reading of each file. */
export function buildIndex(store: Store, options: IndexOptions = {}, kinds = KEPT_KINDS): Promise<void> {
  return withIndex(new Index(store, options), (index) => index.ask(wanted(kinds), {}, () => {}));
}

/** Takes the counts of files that have left the store out of the index, and counts nothing new. */
export function tidyIndex(store: Store, options: IndexOptions = {}): Promise<void> {
  return withIndex(new Index(store, options), (index) => index.tidy(wanted(KEPT_KINDS)));
}

export interface IndexedKind {
  kind: string;
  /** How many of the store's tweets it covers. The rest are counted when they are first asked for. */
  tweets: number;
  bytes: number;
}

/** The kinds of which anything is indexed. */
export function indexedKinds(store: Store): IndexedKind[] {
  const files = tweetFiles(store.catalog);
  return KEPT_KINDS.flatMap((kind) => {
    const { claims } = coverageOf([folderOf(store, kind)], files);
    const tweets = claimedFiles(claims).reduce((sum, { rows }) => sum + rows, 0);
    return tweets > 0
      ? [{ kind, tweets, bytes: claims.reduce((sum, { segment }) => sum + segment.bytes, 0) }]
      : [];
  });
}

/** Gives the target the source's segments. Those of files that it did not take whole speak for nothing, and soon go. */
export function linkIndex(source: Store, target: Store): void {
  for (const kind of KEPT_KINDS) {
    for (const path of segmentsIn(folderOf(source, kind))) {
      const place = join(folderOf(target, kind), basename(path));
      try {
        mkdirSync(dirname(place), { recursive: true });
        if (!existsSync(place)) linkOrCopy(path, place);
      } catch {
        // What cannot be carried over is counted again when it is asked for.
      }
    }
  }
}

export interface IndexFault {
  /** From the store's folder. */
  path: string;
  cause: string;
}

/** Checks every segment's bytes, and counts the kinds again to compare. With `repair`, the faulty ones are removed. */
export async function checkIndex(
  store: Store,
  options: IndexOptions & { repair?: boolean },
): Promise<IndexFault[]> {
  const files = tweetFiles(store.catalog);
  const faults: IndexFault[] = [];
  const soundIn = (folder: string) => {
    const { claims, damaged } = coverageOf([folder], files);
    damaged.push(...claims.filter((claim) => !isSound(claim)).map(({ segment }) => segment.path));
    // Another process may have joined it into a larger one since the folder was listed.
    for (const path of damaged.filter(existsSync)) faults.push({ path, cause: 'it fails its checksum' });
    return claims.filter(({ segment }) => !damaged.includes(segment.path));
  };
  const queries = folderOf(store, QUERIES_FOLDER);
  for (const name of namesIn(queries)) soundIn(join(queries, name));

  const stored = KEPT_KINDS.map((kind) => ({ kind, claims: soundIn(folderOf(store, kind)) }))
    .filter(({ claims }) => claims.length > 0)
    .map(({ kind, claims }) => ({ kind, claims, digests: digestsOf(claims) }));
  const recounted = await withIndex(new Index(store, options, false), (index) =>
    index.ask(wanted(stored.map(({ kind }) => kind)), {}, (counts) =>
      counts.map(({ claims }) => digestsOf(claims)),
    ),
  );
  for (const [at, { claims, digests }] of stored.entries()) {
    const differs = ({ path }: StoredFile) =>
      digests.get(path) !== (recounted[at].get(path) ?? digests.get(path));
    for (const claim of claims.filter((claim) => claimedFiles([claim]).some(differs)))
      faults.push({ path: claim.segment.path, cause: 'its counts differ from the tweets' });
  }

  if (options.repair) for (const { path } of faults) removeSegments(path);
  return faults.map(({ path, cause }) => ({ path: relative(store.folder, path), cause }));
}

function isSound({ segment }: Claim): boolean {
  try {
    segment.check();
    return true;
  } catch (error) {
    if (error instanceof BadSegment) return false;
    throw error;
  }
}

/** A number for each file's counts. Cells add up to it in any order, so it is the same however segments are cut. */
function digestsOf(claims: readonly Claim[]): Map<string, number> {
  const digests = new Map<string, number>();
  for (const { segment, files } of claims) {
    const { stripes } = segment;
    const languages = segment.header.languages.map((code) => crc32(code));
    const sums = new Int32Array(files.length);
    let term = 0;
    const mix = (state: number, part: number) => Math.imul(state ^ (state >>> 16) ^ part, 0x9e3779b1);
    const addCell = (stripe: number, language: number, count: number) => {
      const at = STRIPE.size * stripe;
      const cell = mix(
        mix(mix(term, stripes[at + STRIPE.zone]), stripes[at + STRIPE.hour]),
        languages[language],
      );
      sums[stripes[at + STRIPE.file]] += Math.imul(cell | 1, count);
    };
    for (const entry = segment.entries(); entry.next(); forEachCell(entry.payload, addCell))
      term = hashOf(entry.term);
    for (const [at, file] of files.entries()) if (file) digests.set(file.path, sums[at]);
  }
  return digests;
}
