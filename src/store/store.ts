import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { OldnewsError } from '../errors.js';
import { type Catalog, openCatalog } from './catalog.js';

export const CATALOG_FILE = 'catalog.sqlite';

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

  pathOf(file: { path: string }): string {
    return join(this.folder, file.path);
  }

  close(): void {
    this.catalog.close();
  }
}

export function isStore(folder: string): boolean {
  return existsSync(join(folder, CATALOG_FILE));
}

export function openStore(options: StoreOptions): Store {
  const folder = storeFolder(options);
  if (!isStore(folder)) {
    throw new OldnewsError(
      `there is no store at ${folder}. Make one with "oldnews ingest <archives>", or name another with --store.`,
    );
  }
  return new Store(folder, openCatalog(join(folder, CATALOG_FILE)));
}
