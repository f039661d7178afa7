// Changing a store. A new file is written under staging/, synced, renamed into place, and only then recorded
// in the catalog. A crash between those steps leaves a file that the next writer clears.
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { OldnewsError } from '../errors.js';
import { type Catalog, openCatalog } from './catalog.js';
import { type FileFacts, recordFile, type StoredFile, stagedPath } from './files.js';
import { lockStore } from './lock.js';
import { CATALOG_FILE, openStore, Store, type StoreOptions, storeFolder } from './store.js';

const DATA_FOLDERS = ['tweets', 'deletes', 'dropped'];

/** What anybody else has put in the store is never cleared. */
export const OUR_NAMING = /\/part-\d+-[0-9a-f]{8}\.parquet$/;

export interface Change {
  /** Files that are waiting in the staging folder. */
  add?: FileFacts[];
  remove?: StoredFile[];
  /** Runs in the same transaction, with the catalog IDs of the added files. */
  alongside?: (added: number[]) => void;
}

export class WritableStore extends Store {
  readonly staging: string;

  constructor(
    folder: string,
    catalog: Catalog,
    private readonly unlock: () => void,
  ) {
    super(folder, catalog);
    this.staging = join(folder, 'staging');
  }

  /** Makes a change whole or not at all. */
  commit({ add = [], remove = [], alongside }: Change): void {
    const folders = new Set(add.map((file) => dirname(this.pathOf(file))));
    const record = this.catalog.transaction(() => {
      for (const file of remove) this.catalog.prepare('DELETE FROM files WHERE id = ?').run(file.id);
      const added = add.map((file) => recordFile(this.catalog, file));
      alongside?.(added);
    });
    try {
      for (const folder of folders) if (mkdirSync(folder, { recursive: true })) folders.add(dirname(folder));
      for (const file of add) renameSync(stagedPath(this.staging, file), this.pathOf(file));
      for (const folder of folders) syncFolder(folder);
      record.immediate();
    } catch (error) {
      for (const file of add) rmSync(this.pathOf(file), { force: true });
      throw error;
    }
    for (const file of remove) rmSync(this.pathOf(file), { force: true });
  }

  /** Clears what an interrupted writer left. Its staging folder goes last, being what tells `verify` of it. */
  recover(): void {
    for (const path of strayFiles(this)) if (OUR_NAMING.test(path)) rmSync(this.pathOf({ path }));
    rmSync(this.staging, { recursive: true, force: true });
    mkdirSync(this.staging);
  }

  override close(): void {
    rmSync(this.staging, { recursive: true, force: true });
    super.close();
    this.unlock();
  }
}

/** Opens a store for writing, making it if need be. Fails if another process is writing it. */
export function openWritableStore(options: StoreOptions): WritableStore {
  const folder = storeFolder(options);
  const catalogPath = join(folder, CATALOG_FILE);
  // With no catalog every file there would look like a stray, and be cleared.
  const taken = DATA_FOLDERS.find((name) => existsSync(join(folder, name)));
  if (taken && !existsSync(catalogPath)) {
    throw new OldnewsError(
      `${folder} has a "${taken}" folder but no ${CATALOG_FILE}, so it is not a store. Choose another --store.`,
    );
  }
  mkdirSync(folder, { recursive: true });
  const unlock = lockStore(folder);
  try {
    const store = new WritableStore(folder, openCatalog(catalogPath, { create: true }), unlock);
    store.recover();
    return store;
  } catch (error) {
    unlock();
    throw error;
  }
}

/** For work that has no meaning on a new store. */
export function openExistingWritableStore(options: StoreOptions): WritableStore {
  openStore(options).close();
  return openWritableStore(options);
}

/** Parquet files among the store's that the catalog does not list. */
export function strayFiles(store: Store): string[] {
  const known = new Set(store.catalog.prepare<[], string>('SELECT path FROM files').pluck().all());
  return DATA_FOLDERS.filter((name) => existsSync(join(store.folder, name)))
    .flatMap((name) =>
      readdirSync(join(store.folder, name), { recursive: true, encoding: 'utf8' }).map(
        (path) => `${name}/${path.replaceAll(sep, '/')}`,
      ),
    )
    .filter((path) => path.endsWith('.parquet') && !known.has(path));
}

function syncFolder(folder: string): void {
  // Windows cannot open a folder to sync it, and journals renames by itself.
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
