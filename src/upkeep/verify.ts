// Looking after a store. This file checks one, repair.ts mends what it finds, compact.ts tidies the files, and merge.ts
// joins stores.
import type { InputOptions } from '../input/options.js';
import { filesWhere } from '../store/files.js';
import { CATALOG_FILE } from '../store/folder.js';
import { unlistedFiles } from '../store/staging.js';
import { LostCatalogError, openStore, type Store } from '../store/store.js';
import { checkTiers } from '../store/tiers/check.js';
import { isUpgrading } from '../store/upgrade.js';
import { plural } from '../words.js';
import { checkFiles, type FileFault } from './check-files.js';

export type Listeners = Pick<InputOptions, 'onProgress' | 'onWarning'>;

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
export async function verifyStore(folder: string, listeners: Listeners): Promise<VerifyResult> {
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
    const { files, tweets, bad, miscounts } = await examine(store, listeners);
    const { inCommit, unknown, foreign } = unlistedFiles(store);
    if (inCommit.length > 0) {
      listeners.onWarning?.(
        `${folder} has ${plural(inCommit.length, 'file')} of a command that is running or was cut short. The next one to write the store will tidy up.`,
      );
    }
    if (isUpgrading(store)) {
      listeners.onWarning?.(
        `an upgrade of ${folder} is running or was cut short. "oldnews compact --upgrade" finishes it.`,
      );
    }
    const restore = 'Restore it from a copy, or run "oldnews verify --repair" and then ingest again.';
    const faults = [
      ...bad.map(({ file, fault }) => open(file.path, `it ${fault}`, restore)),
      ...miscounts.map((cause) => open(CATALOG_FILE, cause, 'Run "oldnews verify --repair" to count again.')),
      ...unknown.map((path) => open(path, NOT_LISTED, 'Run "oldnews verify --repair" to take it back.')),
      ...foreign.map(foreignFault),
    ];
    return { files, tweets, faults };
  } finally {
    store.close();
  }
}

/** Checks the listed files, and the counts against them. */
export async function examine(
  store: Store,
  { onProgress }: Listeners,
): Promise<{ files: number; tweets: number; bad: FileFault[]; miscounts: string[] }> {
  const files = filesWhere(store.catalog, 'true');
  const progress = { bytes: 0, totalBytes: files.reduce((sum, { bytes }) => sum + bytes, 0), tweets: 0 };
  const bad = await checkFiles(store, files, ({ kind, rows, bytes }) => {
    progress.bytes += bytes;
    if (kind === 'tweets') progress.tweets += rows;
    onProgress?.(progress);
  });
  // Counts cannot be compared with tweets that cannot be read.
  const miscounts = bad.some(({ file }) => file.counted) ? [] : await checkTiers(store);
  return { files: files.length, tweets: progress.tweets, bad, miscounts };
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
