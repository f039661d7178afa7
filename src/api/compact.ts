import type { Catalog } from '../store/catalog.js';
import type { StoreOptions } from '../store/store.js';
import { updateRollups } from '../store/tiers/update.js';
import { openExistingWritableStore } from '../store/writable-store.js';
import { dropDeleted } from '../upkeep/drop-deleted.js';
import { joinSmallFiles } from '../upkeep/join-small.js';

export interface CompactOptions extends StoreOptions {
  /** Remove the tweets that have a delete notice, and keep them out of later ingests and merges. */
  dropDeleted?: boolean;
}

export interface CompactResult {
  /** Tweets removed. */
  dropped: number;
  before: { files: number; bytes: number };
  after: { files: number; bytes: number };
}

/** Joins a store's small files. Each step is a commit of its own, so a rerun goes on from where one stopped. */
export async function compact(options: CompactOptions = {}): Promise<CompactResult> {
  const store = openExistingWritableStore(options);
  try {
    const before = sizeOf(store.catalog);
    await updateRollups(store);
    const dropped = options.dropDeleted ? await dropDeleted(store) : 0;
    await joinSmallFiles(store);
    return { dropped, before, after: sizeOf(store.catalog) };
  } finally {
    store.close();
  }
}

function sizeOf(catalog: Catalog): CompactResult['before'] {
  const select = catalog.prepare('SELECT count(*) AS files, coalesce(sum(bytes), 0) AS bytes FROM files');
  return select.get() as CompactResult['before'];
}
