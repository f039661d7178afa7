// What a run on Slurm keeps on disk, so that the same command can take it up again.
//
//   STORE/shards/KEY/       one list of inputs, shared N ways: the scripts, their logs, and run.json
//   STORE/shards/KEY/open/  the shards' stores, 1 to N. The merge job removes it when it has succeeded
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { OldnewsError } from '../errors.js';
import { identify, isStored } from '../ingest/ledger.js';
import { listSources, type Source } from '../input/sources.js';
import type { Catalog } from '../store/catalog.js';
import { shardsOf } from '../store/shards.js';
import { isStore, openStore } from '../store/store.js';
import { openWritableStore } from '../store/writable-store.js';
import { digestOf, planShards, sizeOf } from './plan.js';

const RUN_VERSION = 1;

/** More names than this might not fit a command line, so the shards would read everything again. */
const MOST_NAMED = 5000;

/** run.json */
interface Saved {
  version: number;
  /** What each shard is given. */
  inputs: string[];
  /** Changes if any input does. */
  stamps: string;
}

export interface Run extends Saved {
  store: string;
  folder: string;
  /** Where the shards' stores are. */
  open: string;
  /** The name of its jobs, by which they are found in the queue. */
  name: string;
  total: number;
  /** The real paths of every file that was asked for. */
  files: Set<string>;
  /** `open` from the first submission until the merge has succeeded. */
  state: 'new' | 'open' | 'done';
}

/** Changes nothing. A new run leaves out the files that the store has already. */
export function findRun(given: readonly string[], storePath: string, total: number): Run {
  const store = resolve(storePath);
  const named = given.map((input) => (input === '-' ? input : resolve(input)));
  const sources = listSources(named);
  const key = digestOf([store, total, sources.map((source) => [source.input, sizeOf(source)])]);
  const folder = join(store, 'shards', key);
  const identities = sources.map(identify);
  const files = new Set(identities.map(({ path }) => path));
  const place = { store, folder, open: join(folder, 'open'), name: `oldnews-${key}`, total, files };

  const saved = readSaved(folder);
  if (saved && isOpen(place)) return { ...place, ...saved, state: 'open' };

  const stamps = digestOf(identities);
  const left = ask(store, (catalog) => {
    // A file with no tweets leaves no trace in a store, so only an earlier run shows that it was read.
    const merged = saved?.stamps === stamps && planShards(listSources(saved.inputs), total).id;
    if (shardsOf(catalog).some(({ plan }) => plan === merged)) return [];
    return sources.filter((source) => !isStored(catalog, source));
  });
  const inputs = left && isWorthNaming(left, sources) ? left.map(({ input }) => input) : named;
  return { ...place, version: RUN_VERSION, inputs, stamps, state: left?.length === 0 ? 'done' : 'new' };
}

const isWorthNaming = (left: Source[], all: Source[]) =>
  left.length < all.length && left.length <= MOST_NAMED;

export function openRun({ store, folder, open, version, inputs, stamps }: Run): void {
  // Only a folder with a catalog is passed over when it lies among the inputs.
  if (!isStore(store)) openWritableStore({ store }).close();
  mkdirSync(open, { recursive: true });
  writeFileSync(join(open, 'run.json'), JSON.stringify({ version, inputs, stamps }), { flush: true });
  renameSync(join(open, 'run.json'), join(folder, 'run.json'));
}

/** Listing a folder makes NFS ask the server, where looking up one name may be answered from a cache. */
export function isOpen({ folder }: Pick<Run, 'folder'>): boolean {
  return readdirSync(folder).includes('open');
}

export function unfinishedShards({ open, total }: Run, except = new Set<number | undefined>()): number[] {
  const isFinished = (number: number) =>
    ask(join(open, String(number)), (catalog) => shardsOf(catalog).some(({ finished }) => finished));
  return Array.from({ length: total }, (_, at) => at + 1).filter(
    (number) => !except.has(number) && !isFinished(number),
  );
}

function readSaved(folder: string): Saved | undefined {
  const path = join(folder, 'run.json');
  if (!existsSync(path)) return undefined;
  const saved: Saved = JSON.parse(readFileSync(path, 'utf8'));
  if (saved.version <= RUN_VERSION) return saved;
  throw new OldnewsError(
    `${path} has format version ${saved.version}, and this oldnews reads up to ${RUN_VERSION}. Upgrade oldnews.`,
  );
}

/** Undefined if there is no store there yet. */
function ask<T>(folder: string, question: (catalog: Catalog) => T): T | undefined {
  if (!isStore(folder)) return undefined;
  const store = openStore({ store: folder });
  try {
    return question(store.catalog);
  } finally {
    store.close();
  }
}
