import type { Damage } from '../errors.js';
import { listDamage } from '../store/damage.js';
import { indexedKinds } from '../store/index/upkeep.js';
import { askCatalog, type StoreOptions } from '../store/store.js';
import { type Totals, totalsOf } from '../store/totals.js';

export interface Stats extends Totals {
  /** The kinds of term whose index covers every tweet, with commas between them. */
  indexed: string;
  indexBytes: number;
}

export async function stats(options: StoreOptions = {}): Promise<Stats> {
  return askCatalog(options, (catalog, store) => {
    const [totals, kinds] = [totalsOf(catalog), indexedKinds(store)];
    const whole = kinds.filter(({ tweets }) => tweets === totals.tweets).map(({ kind }) => kind);
    return { ...totals, indexed: whole.join(), indexBytes: kinds.reduce((sum, { bytes }) => sum + bytes, 0) };
  });
}

/** The input that was skipped on its way into the store, and that no good copy has replaced. */
export async function storedDamage(options: StoreOptions = {}): Promise<Damage[]> {
  return askCatalog(options, listDamage);
}
