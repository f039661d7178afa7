import type { RecordBatch } from 'apache-arrow';
import { firstOfEachKey } from '../pipeline/dedupe.js';
import type { DedupeOptions } from '../pipeline/dedupe-options.js';
import { batchOfCells, emptyBatch } from '../pipeline/parcels.js';
import { batchRenderer, renderLines } from '../pipeline/render.js';
import { tweetSchema } from '../tweet/schema.js';

export { openState } from '../pipeline/dedupe.js';
export type { DedupeOptions };

type Inputs = string | readonly string[];

/** The first record of each key: tweets in the store's columns, other records in their own. */
export async function* dedupe(
  inputs: Inputs = '-',
  options: DedupeOptions = {},
): AsyncGenerator<RecordBatch> {
  const render = batchRenderer();
  let isEmpty = true;
  for await (const selection of firstOfEachKey([inputs].flat(), options, false)) {
    const batch = await render(selection);
    if (!batch) continue;
    isEmpty = false;
    yield batch;
  }
  if (!isEmpty) return;
  const names = options.columns ?? options.key;
  const columns = names?.map((name) => ({ name, kind: 'text' as const, cells: [] }));
  yield columns ? batchOfCells(0, columns) : emptyBatch(tweetSchema);
}

/** The same records as the lines that they came in, byte for byte, with a stream's notices among them. */
export async function* dedupeLines(
  inputs: Inputs = '-',
  options: DedupeOptions = {},
): AsyncGenerator<Uint8Array> {
  const selections = firstOfEachKey([inputs].flat(), options, true);
  const areTweets = (options.key ?? options.columns) === undefined;
  for await (const chunks of renderLines(selections, options, areTweets ? tweetSchema : undefined)) {
    // A caller that lends its state may commit after any chunk, which records the keys of the whole selection.
    yield* typeof options.state === 'object' && chunks.length > 1 ? [Buffer.concat(chunks)] : chunks;
  }
}
