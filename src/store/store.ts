// A store is a folder of Parquet files that never change, and a catalog that lists them. This file opens one for
// reading, and scan.ts reads its tweets. writable-store.ts changes one, a commit at a time, and migrations.ts and
// upgrade.ts bring one from an earlier format to the present one.
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, OldnewsError } from '../errors.js';
import { TWEET_COLUMN_NAMES, type TweetColumn } from '../tweet/columns.js';
import { type Catalog, connect, EMPTY, FOREIGN, faultOfCatalog, initialise } from './catalog.js';
import { CATALOG_FILE, filesOnDisk, hasOurName } from './folder.js';
import { layoutOf } from './migrations.js';

export interface StoreOptions {
  /** The store's folder. By default `OLDNEWS_STORE`, else `./oldnews-store`. */
  store?: string;
}

export function storeFolder({ store }: StoreOptions): string {
  return store || process.env.OLDNEWS_STORE || 'oldnews-store';
}

/** An open store. Any number may be open for reading while one process writes. */
export class Store {
  constructor(
    readonly folder: string,
    readonly catalog: Catalog,
  ) {}

  /** The tweet columns that it holds, in order. The others read as null. */
  get columns(): TweetColumn[] {
    return TWEET_COLUMN_NAMES.slice(0, layoutOf(this.catalog).width);
  }

  pathOf(file: { path: string }): string {
    return join(this.folder, file.path);
  }

  close(): void {
    this.catalog.close();
  }
}

/** The catalog is missing, empty or damaged, and `verify --repair` can make another. */
export class LostCatalogError extends OldnewsError {
  static readonly remedy = 'Run "oldnews verify --repair" on this store to rebuild it from the files.';

  constructor(
    folder: string,
    readonly fault: string,
  ) {
    super(`${join(folder, CATALOG_FILE)} ${fault}. ${LostCatalogError.remedy}`);
  }
}

/** Whether a folder holds a store, sound or not. One that may not be looked into is an error. */
export function isStore(folder: string): boolean {
  checkAccess(folder, constants.X_OK, 'open this folder');
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return false;
  return existsSync(join(folder, CATALOG_FILE)) || holdsOurFiles(folder);
}

export function requireStore(folder: string): void {
  if (isStore(folder)) return;
  throw new OldnewsError(
    `there is no store at ${folder}. Make one with "oldnews ingest <archives>", or name another with --store.`,
  );
}

export function openStore(options: StoreOptions, { thorough = false } = {}): Store {
  const folder = storeFolder(options);
  requireStore(folder);
  // A store whose making was cut short has an empty catalog and no files. A reader leaves that as it is.
  return new Store(folder, openCatalog(folder, { thorough }) ?? initialise(connect(':memory:')));
}

/** Opens a store for the length of one question. */
export function askCatalog<T>(options: StoreOptions, question: (catalog: Catalog, store: Store) => T): T {
  const store = openStore(options);
  try {
    return question(store.catalog, store);
  } finally {
    store.close();
  }
}

/** Undefined if the store is yet to be made, having neither a catalog nor any file of ours. */
export function openCatalog(folder: string, { thorough = false } = {}): Catalog | undefined {
  const path = join(folder, CATALOG_FILE);
  checkAccess(path, constants.R_OK, 'read it');
  const catalog = existsSync(path) ? connect(path) : undefined;
  let fault: string | undefined = 'is missing';
  try {
    if (catalog) fault = faultOfCatalog(catalog, { thorough });
    if (!fault) return catalog;
  } finally {
    if (fault) catalog?.close();
  }
  if (holdsOurFiles(folder)) throw new LostCatalogError(folder, fault);
  // SQLite takes a file of one byte for an empty one too.
  if (!catalog || (fault === EMPTY && statSync(path).size === 0)) return undefined;
  throw new OldnewsError(`${path} ${FOREIGN}. Choose another folder with --store.`);
}

const holdsOurFiles = (folder: string) => filesOnDisk(folder).some(hasOurName);

/** Names a missing permission, which SQLite and `existsSync` would hide. A path that is not there passes. */
export function checkAccess(path: string, mode: number, deed: string): void {
  try {
    accessSync(path, mode);
  } catch (cause) {
    if (codeOf(cause) === 'EROFS') throw cause;
    if (codeOf(cause) !== 'EACCES' && codeOf(cause) !== 'EPERM') return;
    if (dirname(path) !== path) checkAccess(dirname(path), constants.X_OK, 'open this folder');
    if (mode === constants.X_OK && !statSync(path).isDirectory()) return;
    throw new OldnewsError(`${path}: permission denied: you may not ${deed}. Check its owner and its mode.`, {
      cause,
    });
  }
}
