// The index: for each kind of term, how often each term was used in each hour and language, and where. It answers
// `series`, `top` and `rollup`, and tells the scan which zones to read. docs/index.md describes it.
//
// It is derived from the stored files, and built when it is first asked for. segment.ts is the format of its files and
// folder.ts their names; build.ts writes them in the threads; counts.ts and zones.ts read them. This file decides what
// to build. It takes no lock: a segment appears whole, and whoever finds one missing or damaged builds it again.
import { accessSync, constants, existsSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../../errors.js';
import { madeByThisRun, type Staged, stage } from '../../owned-files.js';
import {
  type Condition,
  EVERYTHING,
  isEverything,
  type PackedCondition,
  pack,
} from '../../query/condition.js';
import { KINDS } from '../../query/kinds.js';
import type { TermKind } from '../../query/terms.js';
import { endOf, startOf } from '../../time.js';
import { plural } from '../../words.js';
import { Workers } from '../../workers/pool.js';
import { type StoredFile, tweetFiles } from '../files.js';
import { inThreads, type Job, rowsToRead, targetOf, type WorkOptions } from '../scan.js';
import type { Store } from '../store.js';
import type { countTerms, joinSegments } from './build.js';
import { Counts } from './counts.js';
import {
  type Claim,
  claimedFiles,
  coverageOf,
  fileKey,
  INDEX_FOLDER,
  monthOf,
  queryFolder,
  removeAbandoned,
  removeSegments,
} from './folder.js';
import { BadSegment } from './segment.js';
import { inEither, zonesWhere } from './zones.js';

/** A kind of term, counted in the tweets that meet a condition, or in all. */
export interface Wanted {
  kind: TermKind;
  where?: Condition;
}

export interface IndexOptions extends WorkOptions {
  onWarning?: (message: string) => void;
}

/** What `oldnews index` builds, and what stays in the store once it is built. */
export const KEPT_KINDS: readonly TermKind[] = ['tweets', ...KINDS];

/** A task holds all its terms in memory, and one that is too small makes a segment that is mostly overhead. */
const ROWS_A_TASK = { least: 60_000, most: 400_000 };
/** Past this many in one month and folder, segments are joined. */
const MOST_SEGMENTS = 16;
const TRIES = 6;

/** The segments of one thing that is wanted. */
interface Shelf extends Required<Wanted> {
  packed: PackedCondition;
  /** Its folder in the store, if it is kept there. */
  kept?: string;
  /** Where new segments go: the kept folder, or else a temporary one. It is chosen when there is one to write. */
  target?: string;
  claims: Claim[];
}

/** A store's index, as one command uses it. Counts that are not kept wait in a temporary folder until it is closed. */
export class Index {
  private readonly shelves = new Map<string, Shelf>();
  private scratch?: Staged;
  private hasWarned = false;
  /** Damaged segments that could not be removed. */
  private readonly shunned = new Set<string>();

  /** With `isKept` false, what the store has is passed over and all is counted afresh. */
  constructor(
    private readonly store: Store,
    private readonly options: IndexOptions = {},
    private readonly isKept = true,
  ) {}

  /** Brings the counts of a window up to date, and asks them a question. It may be asked again if a segment fails. */
  async ask<T>(
    wanted: readonly Wanted[],
    { since = -Infinity, until = Infinity },
    question: (counts: Counts[]) => T,
  ): Promise<T> {
    const shelves = wanted.map((one) => this.shelfOf(one));
    for (let tries = 1; ; tries++) {
      // Whether a segment is still of use depends on all the files of its month.
      const files = tweetFiles(this.store.catalog, {
        since: since > -Infinity ? startOf('month', since) : undefined,
        until: until < Infinity ? endOf('month', Math.max(since, until - 1)) : undefined,
      });
      const needed = files.filter((file) => Number(file.maxTime) >= since && Number(file.minTime) < until);
      try {
        await this.update([...new Set(shelves)], files, needed);
        return question(shelves.map(({ claims }) => new Counts(claims)));
      } catch (error) {
        const { code, path } = error as NodeJS.ErrnoException;
        if (code !== BadSegment.CODE || tries === TRIES) throw error;
        if (!path) continue;
        removeSegments(path);
        if (existsSync(path)) this.shunned.add(path);
      }
    }
  }

  /** Removes and rewrites segments as `ask` would, but counts nothing. */
  async tidy(wanted: readonly Wanted[]): Promise<void> {
    await this.update(
      wanted.map((one) => this.shelfOf(one)),
      tweetFiles(this.store.catalog),
      [],
    ).catch((error) => {
      if (codeOf(error) !== BadSegment.CODE) throw error;
      if (error.path) removeSegments(error.path);
    });
  }

  close(): void {
    this.scratch?.discard();
  }

  private shelfOf({ kind, where = EVERYTHING }: Wanted): Shelf {
    const packed = pack(where);
    const name = `${kind} ${packed.id}`;
    const shelf = this.shelves.get(name) ?? { kind, where, packed, claims: [] };
    this.shelves.set(name, shelf);
    if (!this.isKept) return shelf;
    if (isEverything(where) && KEPT_KINDS.includes(kind))
      shelf.kept = join(this.store.folder, INDEX_FOLDER, kind);
    else if (kind === 'tweets') shelf.kept = queryFolder(this.store.folder, packed);
    return shelf;
  }

  private async update(shelves: Shelf[], files: StoredFile[], needed: StoredFile[]): Promise<void> {
    const survey = () => {
      for (const shelf of shelves) {
        const folders = [...new Set([shelf.kept, shelf.target])].filter((folder) => folder !== undefined);
        const { claims, spent, damaged } = coverageOf(folders, files, this.shunned);
        for (const path of [...spent, ...damaged]) removeSegments(path);
        shelf.claims = claims;
      }
    };
    const { store, options } = this;
    survey();
    const counting = this.countingJobs(shelves, files, needed);
    if (counting.length > 0) {
      const { countTerms } = await import('./build.js');
      for await (const _ of inThreads(store, 'countTerms', countTerms, counting, options));
      survey();
    }
    const joining = shelves.flatMap(joiningJobs);
    if (joining.length > 0) {
      const { joinSegments } = await import('./build.js');
      for await (const _ of inThreads(store, 'joinSegments', joinSegments, joining, options));
      survey();
    }
    // Another process may have replaced a segment just as the folder was listed.
    if (shelves.some((shelf) => missingFrom(shelf, needed).size > 0)) throw new BadSegment();
  }

  /** Neighbouring files that lack the same counts are read together, once for all of those. */
  private countingJobs(
    shelves: Shelf[],
    files: StoredFile[],
    needed: StoredFile[],
  ): Job<typeof countTerms>[] {
    const lacking = shelves
      .map((shelf) => ({ shelf, missing: missingFrom(shelf, needed) }))
      .filter(({ missing }) => missing.size > 0)
      .map(({ shelf, missing }) => ({
        missing,
        zones: zonesWhere(shelf.where, this.store.folder, files),
        count: { folder: this.targetOf(shelf, missing.size), kind: shelf.kind, where: shelf.packed },
      }));
    const signatureOf = (file: StoredFile) =>
      monthOf(file) + lacking.map(({ missing }) => Number(missing.has(file)));
    const unread = needed.filter((file) => lacking.some(({ missing }) => missing.has(file)));
    const fairShare = rowsIn(unread) / (2 * new Workers(this.options.jobs).size);
    const mostRows = Math.min(Math.max(fairShare, ROWS_A_TASK.least), ROWS_A_TASK.most);

    return groupedBy(unread, signatureOf).flatMap((alike) => {
      const theirs = lacking.filter(({ missing }) => missing.has(alike[0]));
      const zones = theirs.map((one) => one.zones).reduce(inEither);
      const runs: { files: StoredFile[]; rows: number }[] = [];
      for (const file of alike) {
        const rows = rowsToRead(file, zones);
        if (runs.length === 0 || runs[runs.length - 1].rows + rows / 2 > mostRows)
          runs.push({ files: [], rows: 0 });
        runs[runs.length - 1].files.push(file);
        runs[runs.length - 1].rows += rows;
      }
      return runs.map((run) => ({
        ...run,
        input: () => ({
          month: monthOf(alike[0]),
          files: run.files.map((file) => ({ key: fileKey(file), target: targetOf(this.store, file, zones) })),
          counts: theirs.map(({ count }) => count),
        }),
      }));
    });
  }

  private targetOf(shelf: Shelf, missing: number): string {
    if (shelf.target) return shelf.target;
    if (shelf.kept && makeWritable(shelf.kept)) {
      removeAbandoned(shelf.kept);
      shelf.target = shelf.kept;
      return shelf.target;
    }
    if (shelf.kept && isEverything(shelf.where) && !this.hasWarned) {
      this.hasWarned = true;
      this.options.onWarning?.(
        `${this.store.folder} is read-only, so every run counts the terms of ${plural(missing, 'file')} anew. To keep the counts, run "oldnews index" on it once with permission to write.`,
      );
    }
    this.scratch ??= stage(join(tmpdir(), `oldnews-counts-${process.pid}`), madeByThisRun);
    shelf.target = join(this.scratch.temporary, String([...this.shelves.values()].indexOf(shelf)));
    mkdirSync(shelf.target, { recursive: true });
    return shelf.target;
  }
}

function makeWritable(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function missingFrom({ claims }: Shelf, needed: StoredFile[]): Set<StoredFile> {
  const claimed = new Set(claimedFiles(claims));
  return new Set(needed.filter((file) => !claimed.has(file)));
}

/**
 * A crowded month's segments are joined, but for any that outweighs all the smaller ones, so that a new day does not
 * rewrite its whole month. A segment that has lost a file is rewritten too: it must not keep a dropped tweet's words.
 */
function joiningJobs({ kept, claims }: Shelf): Job<typeof joinSegments>[] {
  const weighed = claims.map((claim) => ({ ...claim, stored: claimedFiles([claim]) }));
  const groups = groupedBy(weighed, ({ stored }) => monthOf(stored[0])).flatMap((month) => {
    const small =
      month.length > MOST_SEGMENTS ? month.toSorted((a, b) => rowsIn(b.stored) - rowsIn(a.stored)) : [];
    while (small.length > 2 && 2 * rowsIn(small[0].stored) > rowsIn(small.flatMap(({ stored }) => stored)))
      small.shift();
    const stale = month.filter((claim) => claim.files.includes(undefined) && !small.includes(claim));
    return [small, ...stale.map((claim) => [claim])].filter((group) => group.length > 0);
  });
  if (!kept || groups.length === 0 || !makeWritable(kept)) return [];
  return groups.map((group) => {
    const files = group.flatMap(({ stored }) => stored);
    const segments = group.map(({ segment, files }) => ({ path: segment.path, keep: files.map(Boolean) }));
    return {
      files,
      rows: rowsIn(files),
      input: () => ({ folder: kept, month: monthOf(files[0]), segments }),
    };
  });
}

const rowsIn = (files: StoredFile[]) => files.reduce((sum, { rows }) => sum + rows, 0);

function groupedBy<T>(items: T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
