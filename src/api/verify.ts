import { type StoreOptions, storeFolder } from '../store/store.js';
import { repairStore } from '../upkeep/repair.js';
import { type CheckOptions, type VerifyResult, verifyStore } from '../upkeep/verify.js';

export type { VerifyResult };

export interface VerifyOptions extends StoreOptions, CheckOptions {
  /** Rebuild a lost catalog, take back the files that it does not list, and set bad files aside. */
  repair?: boolean;
}

/** Checks the files against the catalog, each other and the index. Without `repair` it changes nothing. */
export async function verify(options: VerifyOptions = {}): Promise<VerifyResult> {
  return (options.repair ? repairStore : verifyStore)(storeFolder(options), options);
}
