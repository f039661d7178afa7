// The catalog's list of the shards that were ingested or merged into a store.
import type { Catalog } from './catalog.js';

export interface Shard {
  /** The same for all the shards of one list of inputs. */
  plan: string;
  /** From 1 to `total`. */
  number: number;
  total: number;
  finished: boolean;
}

export function shardsOf(catalog: Catalog): Shard[] {
  return catalog
    .prepare<[], Omit<Shard, 'finished'> & { finished: number }>('SELECT * FROM shards')
    .all()
    .map((row) => ({ ...row, finished: row.finished === 1 }));
}

/** A shard that the store has whole stays finished. */
export function recordShard(catalog: Catalog, { plan, number, total, finished }: Shard): void {
  catalog
    .prepare(
      'INSERT INTO shards VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET finished = max(finished, excluded.finished)',
    )
    .run(plan, number, total, Number(finished));
}
