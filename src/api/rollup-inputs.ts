// A rollup straight from inputs: all at the end, or live, a little at each trigger.
import type { RecordBatch } from 'apache-arrow';
import { LiveRollup } from '../analysis/live-rollup.js';
import { OUTPUT_MODES, type OutputMode } from '../analysis/output-mode.js';
import { emptyRollup, type Rollup } from '../analysis/rollup.js';
import { UsageError } from '../errors.js';
import type { InputOptions } from '../input/options.js';
import { readTweets } from '../read/read.js';
import { toDuration } from '../time.js';
import { plural } from '../words.js';
import { unlessDue } from '../workers/unless-due.js';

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

// Together they let a tweet be counted and written within a second.
const DEFAULT_TRIGGER = 500;
const READ_LATENCY = 200;

export async function* rollupInputs(
  counts: Rollup,
  inputs: string[],
  options: InputOptions & LiveOptions,
): AsyncGenerator<RecordBatch> {
  const { mode, trigger, watermark } = liveSettings(options);
  const live = new LiveRollup(counts, mode, watermark);
  const stop = new AbortController();
  const parcels = readTweets(inputs, {
    ...options,
    columns: ['id', ...counts.columns],
    // Only with no latency is compressed input held back until its checksum has passed.
    latency: trigger === Infinity ? undefined : Math.min(trigger, READ_LATENCY),
    signal: AbortSignal.any([stop.signal, ...(options.signal ? [options.signal] : [])]),
  });
  try {
    // The header need not wait for the first period to close.
    if (trigger !== Infinity) yield emptyRollup();
    let due = performance.now() + trigger;
    let next = parcels.next();
    for (;;) {
      const result = await (live.hasNews ? unlessDue(next, due) : next);
      if (result?.done) break;
      if (result) live.add(result.value.tweets);
      if (!result || performance.now() >= due) {
        yield* live.emit();
        due = performance.now() + trigger;
      }
      if (result) next = parcels.next();
    }
    yield* live.emit({ atEnd: true });
  } finally {
    // A read may be waiting on a silent pipe, and would hold up the return for ever.
    stop.abort();
    await parcels.return(undefined);
  }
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
