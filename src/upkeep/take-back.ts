// Bringing sound files into the catalog, with each ID once. A file may repeat others: after an older catalog has been
// restored, the files that a compaction made can lie beside those that it made them from.
import { existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { markShared } from '../arrow/ids.js';
import { move } from '../owned-files.js';
import { filesCovering, recordFile, rowsIn, type StoredFile } from '../store/files.js';
import { type FoundFile, inspect } from '../store/inspect.js';
import { KnownIds } from '../store/known-ids.js';
import { beginUpgrade } from '../store/migrations.js';
import { readWhole, stageRows } from '../store/rewrite.js';
import { readIds } from '../store/scan.js';
import type { WritableStore } from '../store/writable-store.js';
import { plural } from '../words.js';

/** A sound file that the catalog does not list. */
export interface LooseFile extends FoundFile {
  foundAt: string;
  /** What the catalog said of these very bytes, if anything. */
  entry?: StoredFile;
  /** Why it was taken out of the catalog, if that was done here. */
  cause?: string;
}

export const TAKEN_BACK = 'It has been taken back.';

/** Gives a sentence on what became of each file. `finishUpgrade` must follow. */
export async function takeBack(
  store: WritableStore,
  loose: LooseFile[],
): Promise<{ file: LooseFile; outcome: string }[]> {
  const outcomes: { file: LooseFile; outcome: string }[] = [];
  const widest = loose.reduce((most, { width }) => Math.max(most, width), 0);
  if (widest > store.columns.length) beginUpgrade(store.catalog, widest);

  // Dropped IDs go first, so that no copy of their tweets comes back.
  const rest = loose.filter(({ kind }) => kind !== 'dropped');
  for (const file of loose.filter(({ kind }) => kind === 'dropped')) {
    rest.push(...(await unlistHolders(store, file)));
    outcomes.push({ file, outcome: await admit(store, file, new KnownIds(store)) });
  }
  // Of two copies of a tweet, the one with more columns stays. A joined file comes before its parts.
  rest.sort((a, b) => b.width - a.width || Number(a.minId - b.minId) || b.rows - a.rows);
  const known = new KnownIds(store);
  for (const file of rest) outcomes.push({ file, outcome: await admit(store, file, known) });
  return outcomes;
}

/** Takes the files that still hold some of the dropped tweets out of the catalog, to be taken back without them. */
async function unlistHolders(store: WritableStore, dropped: LooseFile): Promise<LooseFile[]> {
  const ids = (await readIds(store, dropped)).sort();
  const holders: LooseFile[] = [];
  for (const entry of filesCovering(store.catalog, dropped.minId, dropped.maxId)) {
    const contents = entry.kind === 'tweets' && inspect({ folder: store.folder, file: entry });
    if (typeof contents !== 'object' || !markShared(contents.ids, ids).includes(1)) continue;
    store.commit({ unlist: [entry] });
    holders.push({
      ...contents.found,
      foundAt: entry.path,
      entry,
      cause: 'it holds tweets that were dropped',
    });
  }
  return holders;
}

async function admit(store: WritableStore, file: LooseFile, known: KnownIds): Promise<string> {
  const { catalog } = store;
  // Delete notices may repeat, so they are not compared.
  const ids = file.kind === 'deletes' ? undefined : await readIds(store, file);
  const sorted = file.disorder ? ids?.slice().sort() : ids;
  const repeats = sorted && (await known.find(sorted));
  if (!ids || !sorted || !(file.disorder || repeats?.includes(1))) {
    store.commit({
      alongside() {
        recordFile(catalog, file);
        const { length } = store.columns;
        if (file.kind === 'tweets' && file.width < length) beginUpgrade(catalog, length);
      },
    });
    if (ids) known.settle(ids, file.path);
    return TAKEN_BACK;
  }

  const fresh = new Set(sorted.filter((_, at) => !repeats?.[at]));
  const rows = fresh.size > 0 ? [readWhole(store.folder, file)] : [];
  const add = stageRows(store, file.kind, rows, (row) => fresh.delete(ids[row]));
  store.commit({ add });
  const what =
    add.length > 0
      ? `The store lacked ${plural(rowsIn(add), 'row')} of it, and now has a copy.`
      : 'The store has all of its IDs already.';
  return `${what} The file is now ${setAside(store.folder, file.path)}.`;
}

/** Moves a file to damaged/, under a name that is free there, and returns its new path. */
export function setAside(folder: string, path: string): string {
  mkdirSync(join(folder, 'damaged'), { recursive: true });
  let aside = `damaged/${basename(path)}`;
  for (let copy = 2; existsSync(join(folder, aside)); copy++) aside = `damaged/${copy}-${basename(path)}`;
  move(join(folder, path), join(folder, aside));
  return aside;
}
