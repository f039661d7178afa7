import type { RecordBatch } from 'apache-arrow';
import { type RollupChoices, rollupOf, rollupStore } from '../answers/rollup.js';
import { UsageError } from '../errors.js';
import type { LiveOptions } from '../pipeline/rollup.js';
import type { TweetInputOptions } from '../read/parcel.js';

export interface RollupOptions extends RollupChoices, TweetInputOptions, LiveOptions {}

/**
 * `time,hashtag,count`, by time, count descending and tag. It counts the inputs, where a tweet seen twice counts
 * once, or with no inputs the store. With `of`, the second column has the name of that kind.
 */
export async function* rollup(
  inputs: string | readonly string[] = [],
  options: RollupOptions = {},
): AsyncGenerator<RecordBatch> {
  const counts = rollupOf(options);
  const paths = [inputs].flat();
  if (paths.length === 0 && (options.outputMode ?? options.trigger ?? options.watermark) !== undefined) {
    throw new UsageError('--output-mode, --trigger and --watermark need an input. Give - to read a pipe.');
  }

  const batches =
    paths.length === 0
      ? rollupStore(options)
      : (await import('../pipeline/rollup.js')).rollupInputs(counts, paths, options);
  let isEmpty = true;
  for await (const batch of batches) {
    isEmpty = false;
    yield batch;
  }
  if (isEmpty) yield counts.empty();
}
