import { type StoreOptions, storeFolder } from '../store/store.js';
import { repairStore } from '../upkeep/repair.js';
import { type Listeners, type VerifyResult, verifyStore } from '../upkeep/verify.js';

export type { VerifyResult };

export interface VerifyOptions extends StoreOptions, Listeners {
  /** Rebuild a lost catalog, take back the files that it does not list, and set bad files aside. */
  repair?: boolean;
}

/** Checks the files against the catalog, each other and the counts. Without `repair` it changes nothing. */
export async function verify(options: VerifyOptions = {}): Promise<VerifyResult> {
  return (options.repair ? repairStore : verifyStore)(storeFolder(options), options);
}
