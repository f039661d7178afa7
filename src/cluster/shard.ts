// Ingesting one shard. Its store records which shard it is and whether it has ended, for `merge` to check.
import { UsageError } from '../errors.js';
import { type IngestSummary, ingestSources, type RunOptions } from '../ingest/run.js';
import type { Source } from '../input/sources.js';
import { buildIndex } from '../store/index/upkeep.js';
import { recordShard, type Shard } from '../store/shards.js';
import type { StoreOptions } from '../store/store.js';
import { openWritableStore } from '../store/writable-store.js';
import { planShards } from './plan.js';

export type ShardChoice = Pick<Shard, 'number' | 'total'>;

export async function ingestShard(
  sources: Source[],
  { number, total }: ShardChoice,
  options: RunOptions & StoreOptions & { index?: boolean },
): Promise<IngestSummary> {
  if (![number, total].every(Number.isInteger) || number < 1 || number > total) {
    throw new UsageError(`there is no shard ${number}/${total}. Write it as I/N, with I from 1 to N.`);
  }
  const { id, shards } = planShards(sources, total);
  const shard = { plan: id, number, total };
  const store = openWritableStore(options);
  try {
    const begin = store.catalog.transaction(() => {
      store.catalog.prepare('DELETE FROM shards WHERE number = ? AND total = ?').run(number, total);
      recordShard(store.catalog, { ...shard, finished: false });
    });
    begin.immediate();
    const summary = await ingestSources(store, shards[number - 1], options);
    if (summary.complete) {
      // Counting is left to the first query elsewhere. Here it is spread over the cluster too.
      await buildIndex(store, options, options.index ? undefined : ['tweets', 'hashtag']);
      recordShard(store.catalog, { ...shard, finished: true });
    }
    return summary;
  } finally {
    store.close();
  }
}
