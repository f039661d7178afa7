import type { RecordBatch } from 'apache-arrow';
import { emptyRollup, Rollup } from '../analysis/rollup.js';
import { UsageError } from '../errors.js';
import type { InputOptions } from '../input/options.js';
import { boundsOf, type Period } from '../time.js';
import { languagesOf } from '../tweet/language.js';
import { type CountOptions, checkPeriod, checkPositive } from './counts.js';
import type { LiveOptions } from './rollup-inputs.js';
import { rollupStore } from './rollup-store.js';

export interface RollupOptions extends CountOptions, InputOptions, LiveOptions {
  /** By default `hour`. */
  by?: Period;
  /** Keep only this many tags in each period. */
  top?: number;
  minCount?: number;
  /** False leaves retweets out. */
  retweets?: boolean;
  /** Count each spelling apart. */
  keepCase?: boolean;
  /** Count only the outer `entities.hashtags`, as most tools do. */
  topLevel?: boolean;
}

/**
 * `time,hashtag,count`, by time, count descending and tag. It counts the inputs, where a tweet seen twice counts
 * once, or with no inputs the store.
 */
export async function* rollup(
  inputs: string | readonly string[] = [],
  options: RollupOptions = {},
): AsyncGenerator<RecordBatch> {
  checkPositive('--top', options.top);
  if (options.minCount !== 0) checkPositive('--min-count', options.minCount);
  const by = checkPeriod(options.by ?? 'hour');
  const counts = new Rollup({ ...options, ...boundsOf(options), by, lang: languagesOf(options) });
  const paths = [inputs].flat();
  if (paths.length === 0 && (options.outputMode ?? options.trigger ?? options.watermark) !== undefined) {
    throw new UsageError('--output-mode, --trigger and --watermark need an input. Give - to read a pipe.');
  }

  const batches =
    paths.length === 0
      ? rollupStore(counts, options)
      : (await import('./rollup-inputs.js')).rollupInputs(counts, paths, options);
  let isEmpty = true;
  for await (const batch of batches) {
    isEmpty = false;
    yield batch;
  }
  if (isEmpty) yield emptyRollup();
}
