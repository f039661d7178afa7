import type { StoreOptions } from '../store/store.js';
import { openExistingWritableStore } from '../store/writable-store.js';
import { type CompactResult, type CompactSteps, compactStore } from '../upkeep/compact.js';

export type { CompactResult };

export interface CompactOptions extends StoreOptions, CompactSteps {}

/** Joins a store's small files. Each step is a commit of its own, so a rerun goes on from where one stopped. */
export async function compact(options: CompactOptions = {}): Promise<CompactResult> {
  const store = openExistingWritableStore(options);
  try {
    return await compactStore(store, options);
  } finally {
    store.close();
  }
}
