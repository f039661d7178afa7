import { ingestShard, type ShardChoice } from '../cluster/shard.js';
import { type IngestSummary, ingestSources, type RunOptions } from '../ingest/run.js';
import { listSources } from '../input/sources.js';
import type { StoreOptions } from '../store/store.js';
import { openWritableStore } from '../store/writable-store.js';
import { tableSettingsOf } from '../tweet/table/options.js';

export type { IngestSummary };

export interface IngestOptions extends RunOptions, StoreOptions {
  /** Read only this share of the inputs, for `merge` to join with the others. */
  shard?: ShardChoice;
}

/** Reads files, folders and `-` into the store, making it if need be. What it already holds is not read again. */
export async function ingest(inputs: readonly string[], options: IngestOptions = {}): Promise<IngestSummary> {
  // A mistake in the options should not leave a new, empty store behind.
  tableSettingsOf(options);
  const sources = listSources(inputs, options);
  if (options.shard) return ingestShard(sources, options.shard, options);
  const store = openWritableStore(options);
  try {
    return await ingestSources(store, sources, options, inputs);
  } finally {
    store.close();
  }
}
