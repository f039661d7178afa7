import { OldnewsError } from '../errors.js';
import { openStore, type StoreOptions, storeFolder } from '../store/store.js';
import { openWritableStore } from '../store/writable-store.js';
import { surveySources } from '../upkeep/merge-checks.js';
import type { Fate, Taken } from '../upkeep/merge-files.js';
import { mergeStore } from '../upkeep/merge-store.js';

export interface MergeOptions extends StoreOptions {
  /** Merge what there is, although a shard is unfinished or missing. */
  allowPartial?: boolean;
  onWarning?: (message: string) => void;
}

/** What this run did. `linked`, `copied`, `rewritten` and `skipped` count the sources' files. */
export interface MergeResult extends Record<Fate, number> {
  stores: number;
  /** Rows added. */
  tweets: number;
  /** Rows left out, since the store had their IDs or had dropped them. */
  duplicates: number;
  deletes: number;
  /** Rows removed from the store, since a source had dropped them. */
  dropped: number;
}

/** Adds the sources to a store, which is made if need be. The first copy of each tweet is the one kept. */
export async function merge(sources: readonly string[], options: MergeOptions = {}): Promise<MergeResult> {
  const { order, gaps } = surveySources(sources, storeFolder(options));
  if (gaps.length > 0 && !options.allowPartial) {
    throw new OldnewsError(
      `${gaps.join('; ')}. Run that ingest again, or add --allow-partial to merge what there is.`,
    );
  }
  for (const gap of gaps) options.onWarning?.(`${gap}.`);

  const files = { linked: 0, copied: 0, rewritten: 0, skipped: 0 };
  const result = { stores: order.length, tweets: 0, duplicates: 0, deletes: 0, dropped: 0, ...files };
  const count = ({ fate, original, staged }: Taken) => {
    result[fate]++;
    if (original.kind !== 'dropped') result[original.kind] += staged?.rows ?? 0;
    if (original.kind === 'tweets') result.duplicates += original.rows - (staged?.rows ?? 0);
  };

  const target = openWritableStore(options);
  try {
    for (const folder of order) {
      const source = openStore({ store: folder });
      try {
        // While this read is open nothing commits to the source, so its files and counts hold still.
        source.catalog.exec('BEGIN');
        result.dropped += (await mergeStore(target, source, count)).dropped;
      } finally {
        source.close();
      }
    }
  } finally {
    target.close();
  }
  return result;
}
