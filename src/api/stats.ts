import type { Damage } from '../errors.js';
import { listDamage } from '../store/damage.js';
import { askCatalog, type StoreOptions } from '../store/store.js';
import { type Stats, totalsOf } from '../store/totals.js';

export type { Stats };

export async function stats(options: StoreOptions = {}): Promise<Stats> {
  return askCatalog(options, totalsOf);
}

/** The input that was skipped on its way into the store, and that no good copy has replaced. */
export async function storedDamage(options: StoreOptions = {}): Promise<Damage[]> {
  return askCatalog(options, listDamage);
}
