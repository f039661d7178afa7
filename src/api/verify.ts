import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, messageOf } from '../errors.js';
import type { Progress } from '../input/options.js';
import { filesWhere, isListed, type StoredFile } from '../store/files.js';
import { CATALOG_FILE, openStore, type Store, type StoreOptions } from '../store/store.js';
import { checkTiers } from '../store/tiers/check.js';
import { OUR_NAMING, openExistingWritableStore, strayFiles } from '../store/writable-store.js';
import { checkFiles } from '../upkeep/check-files.js';
import { forgetFiles, recount } from '../upkeep/repair.js';
import { plural } from '../words.js';

export interface VerifyOptions extends StoreOptions {
  /** Set bad files aside, so that ingesting or merging again fills their place, and count hashtags afresh. */
  repair?: boolean;
  onWarning?: (message: string) => void;
  onProgress?: (progress: Progress) => void;
}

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

/** Checks the files against the catalog, each other and the rollups. Without `repair` it changes nothing. */
export async function verify(options: VerifyOptions = {}): Promise<VerifyResult> {
  const writable = options.repair ? openExistingWritableStore(options) : undefined;
  const store = writable ?? openStore(options);
  const repaired = writable !== undefined;
  try {
    const broken = catalogFault(store);
    if (broken) return { files: 0, tweets: 0, faults: [broken] };

    const files = filesWhere(store.catalog, 'true');
    const progress = { bytes: 0, totalBytes: files.reduce((sum, { bytes }) => sum + bytes, 0), tweets: 0 };
    const bad = await checkFiles(store, files, ({ kind, rows, bytes }: StoredFile) => {
      progress.bytes += bytes;
      if (kind === 'tweets') progress.tweets += rows;
      options.onProgress?.(progress);
    });
    // Counts cannot be compared with tweets that cannot be read.
    const miscounts = bad.some(({ file }) => file.counted) ? [] : await checkTiers(store);
    if (writable && bad.length > 0) forgetFiles(writable, [...new Set(bad.map(({ file }) => file))]);
    if (writable && miscounts.length > 0) recount(writable.catalog);

    const [ofFile, ofCounts] = repaired ? REPAIRS : REMEDIES;
    const faults = [
      ...bad.map(({ file, fault }) => ({ path: file.path, cause: `it ${fault}`, remedy: ofFile, repaired })),
      ...miscounts.map((cause) => ({ path: CATALOG_FILE, cause, remedy: ofCounts, repaired })),
      ...strayFaults(store, options),
    ];
    return { files: files.length, tweets: progress.tweets, faults };
  } finally {
    store.close();
  }
}

const REMEDIES = [
  'Restore it from a copy, or run "oldnews verify --repair" and then ingest again.',
  'Run "oldnews verify --repair" to count again.',
];
const REPAIRS = [
  'It is out of the store now. Ingest again to fill its place.',
  'The next query counts again.',
];

function catalogFault({ catalog }: Store): Fault | undefined {
  let verdict: string;
  try {
    verdict = catalog.pragma('integrity_check(1)', { simple: true }) as string;
  } catch (error) {
    if (!codeOf(error)?.startsWith('SQLITE_CORRUPT')) throw error;
    verdict = messageOf(error);
  }
  if (verdict === 'ok') return undefined;
  const cause = `SQLite finds it damaged (${verdict.split('\n').at(-1)})`;
  const remedy = 'Restore it from a copy, or ingest into a new store.';
  return { path: CATALOG_FILE, cause, remedy, repaired: false };
}

function strayFaults(store: Store, { onWarning }: VerifyOptions): Fault[] {
  const strays = strayFiles(store);
  // The staging folder lasts as long as a writer, or past one that was killed.
  const isMidWrite = existsSync(join(store.folder, 'staging'));
  const leftovers = new Set(strays.filter((path) => isMidWrite && OUR_NAMING.test(path)));
  if (leftovers.size > 0) {
    onWarning?.(
      `${store.folder} has ${plural(leftovers.size, 'file')} of a command that is running or was cut short. The next one to write the store will tidy up.`,
    );
  }
  return strays
    .filter(
      (path) =>
        !leftovers.has(path) && existsSync(store.pathOf({ path })) && !isListed(store.catalog, { path }),
    )
    .map((path) => ({
      path,
      cause: 'it is not in the catalog, but other programs would read it with the rest',
      remedy: 'Move it out of the store.',
      repaired: false,
    }));
}
