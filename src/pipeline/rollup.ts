// A rollup straight from inputs: all at the end, or live, a little at each trigger.
import type { RecordBatch } from 'apache-arrow';
import { LiveRollup } from '../analysis/live-rollup.js';
import { OUTPUT_MODES, type OutputMode } from '../analysis/output-mode.js';
import type { Rollup } from '../analysis/rollup.js';
import { UsageError } from '../errors.js';
import type { ReadOptions, TweetInputOptions } from '../read/parcel.js';
import { readTweets } from '../read/read.js';
import { toDuration } from '../time.js';
import { plural } from '../words.js';
import { TRIGGER, withTriggers } from './triggers.js';

/** Giving any of these makes a rollup live. Durations are milliseconds, or text such as `10s`. */
export interface LiveOptions {
  /**
   * What each trigger gives: the periods that the watermark has closed, the rows that changed, or all rows.
   * By default `append` with a watermark and `update` without.
   */
  outputMode?: OutputMode;
  trigger?: number | string;
  /** A period closes once a tweet this much later than its end has come. Its late tweets are then dropped. */
  watermark?: number | string;
}

/** It lets a tweet be counted and written within a second. */
const DEFAULT_TRIGGER = 500;

export async function* rollupInputs(
  counts: Rollup,
  inputs: string[],
  options: TweetInputOptions & LiveOptions,
): AsyncGenerator<RecordBatch> {
  const { mode, trigger, watermark } = liveSettings(options);
  const live = new LiveRollup(counts, mode, watermark);
  const read = (pace: ReadOptions) =>
    readTweets(inputs, { ...options, ...pace, columns: ['id', ...counts.columns] });
  // The header need not wait for the first period to close.
  if (trigger !== Infinity) yield counts.empty();
  for await (const parcel of withTriggers(read, { trigger, signal: options.signal })) {
    if (parcel !== TRIGGER) live.add(parcel.tweets);
    else if (live.hasNews) yield* live.emit();
  }
  yield* live.emit({ atEnd: true });
  if (options.signal?.aborted && trigger === Infinity) {
    options.onWarning?.('stopped before the end of the input. The counts are of what had been read.');
  }
  if (live.late > 0) {
    options.onWarning?.(
      `dropped ${plural(live.late, 'tweet')} whose ${counts.rules.by} had closed. A longer --watermark would count more.`,
    );
  }
}

function liveSettings(options: LiveOptions): { mode: OutputMode; trigger: number; watermark: number } {
  const isLive = (options.outputMode ?? options.trigger ?? options.watermark) !== undefined;
  const trigger = toDuration(options.trigger ?? (isLive ? DEFAULT_TRIGGER : Infinity));
  const watermark = toDuration(options.watermark ?? Infinity);
  const mode = options.outputMode ?? (isLive && watermark === Infinity ? 'update' : 'append');
  if (!(trigger >= 0 && watermark >= 0))
    throw new UsageError('--trigger and --watermark cannot be negative.');
  if (!OUTPUT_MODES.includes(mode)) {
    throw new UsageError(`--output-mode must be one of ${OUTPUT_MODES.join(', ')}, not "${mode}".`);
  }
  if (options.outputMode === 'append' && watermark === Infinity) {
    throw new UsageError(
      '--output-mode append needs --watermark, such as 10m, to know when a period is over.',
    );
  }
  return { mode, trigger, watermark };
}
