import { type StoreOptions, storeFolder } from '../store/store.js';
import { type MergeResult, mergeStores } from '../upkeep/merge.js';
import type { Allowance } from '../upkeep/merge-checks.js';

export type { MergeResult };

export interface MergeOptions extends StoreOptions, Allowance {}

/** Adds the sources to a store, which is made if need be. The first copy of each tweet is the one kept. */
export async function merge(sources: readonly string[], options: MergeOptions = {}): Promise<MergeResult> {
  return mergeStores(sources, storeFolder(options), options);
}
