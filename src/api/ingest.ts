import { ingestShard, type ShardChoice } from '../cluster/shard.js';
import { type IngestSummary, ingestSources, type RunOptions } from '../ingest/run.js';
import { listSources } from '../input/sources.js';
import { EmptyInputs } from '../read/empty-inputs.js';
import type { StoreOptions } from '../store/store.js';
import { openWritableStore } from '../store/writable-store.js';

export type { IngestSummary };

export interface IngestOptions extends RunOptions, StoreOptions {
  /** Read only this share of the inputs, for `merge` to join with the others. */
  shard?: ShardChoice;
}

/** Reads files, folders and `-` into the store, making it if need be. What it already holds is not read again. */
export async function ingest(inputs: readonly string[], options: IngestOptions = {}): Promise<IngestSummary> {
  const sources = listSources(inputs, options);
  if (options.shard) return ingestShard(sources, options.shard, options);
  const store = openWritableStore(options);
  try {
    return await ingestSources(store, sources, options, new EmptyInputs(inputs));
  } finally {
    store.close();
  }
}
