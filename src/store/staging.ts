// The folder staging/, where files wait for their commit, and where the commit under way is written down.
//
// That record, the intent, is the only proof that a file which the catalog does not list is a leftover. Without it the
// file may as well be one that an older catalog has never heard of, and the only copy of its tweets.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createFile, remove } from '../owned-files.js';
import { plural } from '../words.js';
import type { Catalog } from './catalog.js';
import { isListed } from './files.js';
import { faultOfBytes, filesOnDisk, hasOurName, type Written } from './folder.js';
import type { Store } from './store.js';

const INTENT = 'oldnews-commit.tmp';

interface Intent {
  /** The ID that the catalog had last given to a file. IDs are never reused, so this dates the catalog. */
  lastId: number;
  add: Written[];
  remove: Written[];
}

export const stagingOf = (folder: string) => join(folder, 'staging');

/** Where a file waits, whole and synced, until a commit moves it into place. */
export function stagedPath(staging: string, file: { path: string }): string {
  return join(staging, `${basename(file.path)}.tmp`);
}

/** Where a writer may keep something else for as long as it runs. */
export function scratchPath(staging: string, name: string): string {
  return join(staging, `oldnews-${name}.tmp`);
}

/** Removes what writers have left. The folder may be the user's too, so all else in it stays. */
export function clearStaging(staging: string): void {
  const isOurs = (name: string) =>
    /^oldnews-[\w-]+\.tmp(-journal)?$/.test(name) || (name.endsWith('.tmp') && hasOurName(name.slice(0, -4)));
  for (const entry of readdirSync(staging, { withFileTypes: true })) {
    if (entry.isFile()) remove(join(staging, entry.name), () => isOurs(entry.name));
  }
}

export function writeIntent({ folder, catalog }: Store, add: Written[], remove: Written[]): void {
  const bare = (files: Written[]) => files.map(({ path, bytes, crc32 }) => ({ path, bytes, crc32 }));
  const intent: Intent = { lastId: lastIdOf(catalog), add: bare(add), remove: bare(remove) };
  createFile(join(stagingOf(folder), INTENT), JSON.stringify(intent));
}

export function clearIntent({ folder }: Store): void {
  remove(join(stagingOf(folder), INTENT), () => true);
}

/**
 * Ends a commit that was cut short. If the catalog has it, the files that it replaced are removed; if the catalog is
 * as it was just before, the files that it added are. Either way, all that stands in for them must be sound.
 */
export function settleIntent(store: Store): void {
  const { folder, catalog } = store;
  const intent = readIntent(folder);
  if (intent) {
    const wasMade = intent.add.every((file) => isListed(catalog, file));
    const [kept, left] = wasMade ? [intent.add, intent.remove] : [intent.remove, intent.add];
    const isSound = (file: Written) => !faultOfBytes(folder, file);
    const isProved =
      (wasMade || intent.lastId === lastIdOf(catalog)) &&
      !left.some((file) => isListed(catalog, file)) &&
      left.some((file) => existsSync(store.pathOf(file))) &&
      kept.every((file) => isListed(catalog, file) && isSound(file));
    for (const file of isProved ? left : []) remove(store.pathOf(file), () => isSound(file));
  }
  clearIntent(store);
}

/** The Parquet files on disk that the catalog does not list. It is safe to ask while another process writes. */
export function unlistedFiles(store: Store): Record<'inCommit' | 'unknown' | 'foreign', string[]> {
  const listed = new Set(store.catalog.prepare<[], string>('SELECT path FROM files').pluck().all());
  const unlisted = filesOnDisk(store.folder).filter((path) => !listed.has(path));
  const { add = [], remove = [] } = readIntent(store.folder) ?? {};
  const named = new Set([...add, ...remove].map(({ path }) => path));
  // A commit that ended before its intent could be read has since listed or removed its files.
  const strays = unlisted.filter(
    (path) => !named.has(path) && !isListed(store.catalog, { path }) && existsSync(store.pathOf({ path })),
  );
  return {
    inCommit: unlisted.filter((path) => named.has(path)),
    unknown: strays.filter(hasOurName),
    foreign: strays.filter((path) => !hasOurName(path)),
  };
}

/** Writing on without such files would store their tweets twice, and a merge would leave them out. */
export function complaintOfUnknownFiles(store: Store): string | undefined {
  const { unknown } = unlistedFiles(store);
  if (unknown.length === 0) return undefined;
  return `${store.folder} has ${plural(unknown.length, 'file')} that its catalog does not list, such as ${unknown[0]}. The catalog may be an older copy. Run "oldnews verify --repair" on this store to take them back.`;
}

/** An intent that cannot be read proves nothing. One that is cut short was written before any file moved. */
function readIntent(folder: string): Intent | undefined {
  try {
    const intent: Intent = JSON.parse(readFileSync(join(stagingOf(folder), INTENT), 'utf8'));
    return [...intent.add, ...intent.remove].every(({ path }) => hasOurName(path)) ? intent : undefined;
  } catch {
    return undefined;
  }
}

function lastIdOf(catalog: Catalog): number {
  const select = catalog.prepare<[], number>(`SELECT seq FROM sqlite_sequence WHERE name = 'files'`);
  return select.pluck().get() ?? 0;
}
