// Changing a store. A commit writes down what it intends, moves its new files from staging/ into place, changes the
// catalog in one transaction, and then removes the files that it has replaced. After a crash at any point, the next
// writer reads the intent and removes whichever files the catalog has no use for.
import { constants, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { OldnewsError } from '../errors.js';
import { madeByThisRun, move, remove, syncFolder } from '../owned-files.js';
import { type Catalog, connect, initialise } from './catalog.js';
import { type FileFacts, recordFile, type StoredFile, unlistFile } from './files.js';
import { CATALOG_FILE, DATA_FOLDERS, faultOfBytes } from './folder.js';
import { type Lock, lockStore } from './lock.js';
import {
  clearIntent,
  clearStaging,
  complaintOfUnknownFiles,
  settleIntent,
  stagedPath,
  stagingOf,
  writeIntent,
} from './staging.js';
import {
  checkAccess,
  isStore,
  openCatalog,
  requireStore,
  Store,
  type StoreOptions,
  storeFolder,
} from './store.js';

export interface Change {
  /** Files that are waiting in the staging folder. */
  add?: FileFacts[];
  /** Files that the added ones replace. They are deleted. */
  remove?: StoredFile[];
  /** Files to take out of the catalog, and leave on disk. */
  unlist?: StoredFile[];
  /** Runs in the same transaction. */
  alongside?: () => void;
}

export class WritableStore extends Store {
  readonly staging: string;
  private readonly madeStaging: boolean;

  /** Takes over the lock, and releases it on closing. */
  constructor(
    folder: string,
    catalog: Catalog,
    private readonly lock: Lock,
  ) {
    super(folder, catalog);
    this.staging = stagingOf(folder);
    this.madeStaging = mkdirSync(this.staging, { recursive: true }) !== undefined || lock.wasAbandoned;
  }

  /** Makes a change whole or not at all. */
  commit({ add = [], remove: replaced = [], unlist = [], alongside }: Change): void {
    const record = this.catalog.transaction(() => {
      for (const file of [...replaced, ...unlist]) unlistFile(this.catalog, file);
      for (const file of add) recordFile(this.catalog, file);
      alongside?.();
    });
    if (add.length + replaced.length > 0) writeIntent(this, add, replaced);
    try {
      const folders = new Set(add.map((file) => dirname(this.pathOf(file))));
      for (const folder of folders) if (mkdirSync(folder, { recursive: true })) folders.add(dirname(folder));
      for (const file of add) move(stagedPath(this.staging, file), this.pathOf(file));
      for (const folder of folders) syncFolder(folder);
      record.immediate();
    } catch (error) {
      settleIntent(this);
      throw error;
    }
    for (const file of replaced) remove(this.pathOf(file), () => !faultOfBytes(this.folder, file));
    clearIntent(this);
  }

  /** Clears what an interrupted writer left. */
  recover(): void {
    settleIntent(this);
    clearStaging(this.staging);
  }

  override close(): void {
    try {
      this.recover();
      if (this.madeStaging && readdirSync(this.staging).length === 0) remove(this.staging, madeByThisRun);
    } finally {
      super.close();
      this.lock.release();
    }
  }
}

/** Opens a store for writing, making it if need be. Fails if another process is writing it. */
export function openWritableStore(options: StoreOptions): WritableStore {
  const folder = storeFolder(options);
  const taken = !isStore(folder) && DATA_FOLDERS.find((name) => existsSync(join(folder, name)));
  if (taken) {
    throw new OldnewsError(
      `${folder} has a "${taken}" folder but no ${CATALOG_FILE}, so it is not a store. Choose another --store.`,
    );
  }
  mkdirSync(folder, { recursive: true });
  const store = openLocked(
    folder,
    () => openCatalog(folder) ?? initialise(connect(join(folder, CATALOG_FILE))),
  );
  try {
    store.recover();
    const complaint = complaintOfUnknownFiles(store);
    if (complaint) throw new OldnewsError(complaint);
    return store;
  } catch (error) {
    store.close();
    throw error;
  }
}

/** For work that has no meaning on a new store. */
export function openExistingWritableStore(options: StoreOptions): WritableStore {
  requireStore(storeFolder(options));
  return openWritableStore(options);
}

/** Takes the lock, and only then asks for the catalog. It looks at nothing else. */
export function openLocked(folder: string, catalogOf: () => Catalog): WritableStore {
  checkAccess(join(folder, CATALOG_FILE), constants.W_OK, 'write to it');
  const lock = lockStore(folder);
  try {
    return new WritableStore(folder, catalogOf(), lock);
  } catch (error) {
    lock.release();
    throw error;
  }
}
