import { type StoreOptions, storeFolder } from '../store/store.js';
import { type MergeResult, type MergeSettings, mergeStores } from '../upkeep/merge.js';

export type { MergeResult };

export interface MergeOptions extends StoreOptions, MergeSettings {}

/** Adds the sources to a store, which is made if need be. The first copy of each tweet is the one kept. */
export async function merge(sources: readonly string[], options: MergeOptions = {}): Promise<MergeResult> {
  return mergeStores(sources, storeFolder(options), options);
}
