// Looking after a store. This file checks one, repair.ts mends what it finds, compact.ts tidies the files, and merge.ts
// joins stores.
import { countMarks, markShared } from '../arrow/ids.js';
import type { InputOptions } from '../input/options.js';
import { filesWhere, isListed, type StoredFile } from '../store/files.js';
import { CATALOG_FILE } from '../store/folder.js';
import { checkIndex } from '../store/index/upkeep.js';
import { type FoundFile, inspect } from '../store/inspect.js';
import { KnownIds } from '../store/known-ids.js';
import { layoutOf } from '../store/migrations.js';
import { inThreads } from '../store/scan.js';
import { unlistedFiles } from '../store/staging.js';
import { LostCatalogError, openStore, type Store } from '../store/store.js';
import { totalsOf } from '../store/totals.js';
import { isUpgrading } from '../store/upgrade.js';
import { plural } from '../words.js';

export type CheckOptions = Pick<InputOptions, 'jobs' | 'onProgress' | 'onWarning'>;

export interface VerifyResult {
  files: number;
  tweets: number;
  /** Empty if the store is sound. */
  faults: Fault[];
}

export interface Fault {
  /** From the store's folder. */
  path: string;
  cause: string;
  remedy: string;
  repaired: boolean;
}

export const NOT_LISTED = 'it is not in the catalog';

/** Changes nothing. */
export async function verifyStore(folder: string, options: CheckOptions): Promise<VerifyResult> {
  let store: Store;
  try {
    store = openStore({ store: folder }, { thorough: true });
  } catch (error) {
    if (!(error instanceof LostCatalogError)) throw error;
    return {
      files: 0,
      tweets: 0,
      faults: [open(CATALOG_FILE, `it ${error.fault}`, LostCatalogError.remedy)],
    };
  }
  try {
    const { files, tweets } = totalsOf(store.catalog);
    const bad = await checkFiles(store, options);
    // Counts cannot be compared with tweets that cannot be read.
    const miscounts = bad.some(({ file }) => file.kind === 'tweets') ? [] : await checkIndex(store, options);
    const { inCommit, unknown, foreign } = unlistedFiles(store);
    if (inCommit.length > 0) {
      options.onWarning?.(
        `${folder} has ${plural(inCommit.length, 'file')} of a command that is running or was cut short. The next one to write the store will tidy up.`,
      );
    }
    if (isUpgrading(store)) {
      options.onWarning?.(
        `an upgrade of ${folder} is running or was cut short. "oldnews compact --upgrade" finishes it.`,
      );
    }
    const restore = 'Restore it from a copy, or run "oldnews verify --repair" and then ingest again.';
    const faults = [
      ...bad.map(({ file, fault }) => open(file.path, `it ${fault}`, restore)),
      ...miscounts.map(({ path, cause }) =>
        open(path, cause, 'Run "oldnews verify --repair" to count again.'),
      ),
      ...unknown.map((path) => open(path, NOT_LISTED, 'Run "oldnews verify --repair" to take it back.')),
      ...foreign.map(foreignFault),
    ];
    return { files, tweets, faults };
  } finally {
    store.close();
  }
}

export interface FileFault {
  file: StoredFile;
  /** What follows the file's path in a sentence. */
  fault: string;
}

/** Takes the listed files in the order of their lowest IDs, and compares each with those that reach up to it. */
export async function checkFiles(store: Store, options: CheckOptions): Promise<FileFault[]> {
  const jobs = filesWhere(store.catalog, 'true').map((file) => ({
    files: [file],
    rows: file.rows,
    input: () => ({ folder: store.folder, file }),
  }));
  const faults: FileFault[] = [];
  const known = new KnownIds(store);
  let reaching: StoredFile[] = [];
  for await (const [{ files }, contents] of inThreads(store, 'inspect', inspect, jobs, options)) {
    const [file] = files;
    const fault = typeof contents === 'string' ? contents : differenceOf(store, file, contents.found);
    // A compaction may have replaced it since the list was made.
    if (fault && isListed(store.catalog, file)) faults.push({ file, fault });
    if (fault || typeof contents === 'string' || file.kind === 'deletes') continue;

    const { ids } = contents;
    reaching = reaching.filter((earlier) => earlier.maxId >= file.minId);
    for (const earlier of (await known.find(ids, reaching)).includes(1) ? reaching : []) {
      const shared = countMarks(markShared(ids, await known.idsOf(earlier)));
      if (shared > 0) faults.push({ file, fault: `repeats ${plural(shared, 'ID')} of ${earlier.path}` });
    }
    known.settle(ids, file.path);
    reaching.push(file);
  }
  return faults;
}

function differenceOf(store: Store, file: StoredFile, found: FoundFile): string | undefined {
  const { width, narrowTo } = layoutOf(store.catalog);
  const fits = found.width === width || (found.width < width && file.id <= narrowTo);
  if (found.kind !== file.kind) return `holds ${found.kind}, and the catalog says ${file.kind}`;
  if (found.kind === 'tweets' && !fits) return `has ${found.width} columns, and the store has ${width}`;
  if (found.rows !== file.rows) return `has ${plural(found.rows, 'row')}, and the catalog says ${file.rows}`;
  if (found.disorder) return found.disorder;
  if (found.minId !== file.minId || found.maxId !== file.maxId) return 'has other IDs than the catalog says';
  const isInTime = found.minTime === file.minTime && found.maxTime === file.maxTime;
  return isInTime ? undefined : 'has other times than the catalog says';
}

export function foreignFault(path: string): Fault {
  return open(
    path,
    `${NOT_LISTED}, but other programs would read it with the rest`,
    'Move it out of the store.',
  );
}

function open(path: string, cause: string, remedy: string): Fault {
  return { path, cause, remedy, repaired: false };
}
