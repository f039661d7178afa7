// What a run on Slurm keeps on disk, so that the same command can take it up again.
//
//   STORE/shards/KEY/       one list of inputs, shared N ways: the scripts, their logs, and run.json
//   STORE/shards/KEY/open/  the shards' stores, 1 to N. The merge job removes them when it has succeeded
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { OldnewsError } from '../errors.js';
import { identify, isStored } from '../ingest/ledger.js';
import { listSources, type Source } from '../input/sources.js';
import { move, publishFile, remove } from '../owned-files.js';
import { type Catalog, tooNew } from '../store/catalog.js';
import { filesWhere } from '../store/files.js';
import { CATALOG_FILE, faultOfSize } from '../store/folder.js';
import { LOCK_FILE } from '../store/lock.js';
import { shardsOf } from '../store/shards.js';
import { askCatalog, isStore, type StoreOptions } from '../store/store.js';
import { openWritableStore } from '../store/writable-store.js';
import { wasMerged } from '../upkeep/merge.js';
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
  const saved = JSON.stringify({ version, inputs, stamps });
  publishFile(join(folder, 'run.json'), saved, () => readSaved(folder) !== undefined);
}

/** Marks a run as done, and removes its shards' stores. What the merge has not taken in from them stays. */
export function endRun(folder: string, target: StoreOptions): void {
  if (!readSaved(folder)) throw new OldnewsError(`${folder} is not the folder of a run on Slurm.`);
  move(join(folder, 'open'), join(folder, `merged-${Date.now()}`));
  // An earlier job may have been killed at this point.
  for (const merged of readdirSync(folder).filter((name) => /^merged-\d+$/.test(name))) {
    for (const shard of readdirSync(join(folder, merged))) removeShard(join(folder, merged, shard), target);
    remove(join(folder, merged), () => false);
  }
}

function removeShard(shard: string, target: StoreOptions): void {
  const files = ask(shard, (catalog) => filesWhere(catalog, 'true'));
  if (!files || !askCatalog(target, (catalog) => files.every((file) => wasMerged(catalog, file)))) return;
  const freed = files.map((file) => remove(join(shard, file.path), () => !faultOfSize(shard, file)));
  if (freed.includes(false)) return;
  for (const name of ['index', LOCK_FILE, CATALOG_FILE]) remove(join(shard, name), () => true);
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
  let saved: Saved | undefined;
  try {
    saved = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  if (saved && saved.version > RUN_VERSION)
    throw tooNew(path, `has format version ${saved.version}`, RUN_VERSION);
  if (saved?.inputs) return saved;
  throw new OldnewsError(`${path} is damaged. Move it away, and run the command again.`);
}

/** Undefined if there is no store there yet. */
function ask<T>(folder: string, question: (catalog: Catalog) => T): T | undefined {
  return isStore(folder) ? askCatalog({ store: folder }, question) : undefined;
}
