// What `dedupe` is asked to do, and when its keys count as seen. The command needs these before it loads any reader.
import type { DedupeTotals } from '../analysis/dedupe.js';
import { UsageError } from '../errors.js';
import { indexOfName } from '../formats/csv/layout.js';
import type { Format } from '../output/format.js';
import type { TweetInputOptions } from '../read/parcel.js';
import type { StateFile } from '../store/state-file.js';
import { toDuration } from '../time.js';
import type { LineOptions } from './line-format.js';
import type { TriggerOptions } from './triggers.js';

export interface DedupeOptions extends TweetInputOptions, TriggerOptions, LineOptions {
  /** Read any JSON records or table, keyed by these columns. Without it, tweets are keyed by ID. */
  key?: readonly string[];
  /** Names for the columns of a CSV that has no header. With no `key`, the whole row is the key. */
  columns?: readonly string[];
  /** The column that `watermark` goes by. For tweets it is `created_at`. */
  time?: string;
  /** Forget keys this much older than the newest time, such as `10m`, and drop records that late. */
  watermark?: number | string;
  /**
   * Remembers keys across runs. Given a path, a batch's keys are recorded when the next batch is asked for.
   * Given an open file, they are recorded when its owner calls `commit`.
   */
  state?: string | StateFile;
  /** Empty the state first. */
  reset?: boolean;
  /** Files of keys to count as seen: Parquet, CSV or a bare list. */
  seen?: string | readonly string[];
  /** A file to save dropped records in. */
  duplicates?: string;
  /** Called once the input has ended. */
  onTotals?: (totals: DedupeTotals) => void;
}

export const KEY_ADVICE = 'For records other than tweets, add --key.';

export interface KeyPlan {
  /** Undefined for tweets. */
  key?: readonly string[];
  time?: string;
  watermark?: number;
}

export function planOf(options: DedupeOptions): KeyPlan {
  const { columns, key = columns, time = key ? undefined : 'created_at' } = options;
  const watermark = options.watermark === undefined ? undefined : toDuration(options.watermark);
  const refuse = (isWrong: unknown, message: string) => {
    if (isWrong) throw new UsageError(message);
  };
  refuse(key?.length === 0, '--key needs the name of a column.');
  refuse(options.reset && options.state === undefined, '--reset empties a state file. Name it with --state.');
  refuse(options.time && watermark === undefined, '--time needs --watermark, such as 10m.');
  refuse(watermark !== undefined && !time, '--watermark needs --time, to name the column of times.');
  refuse(watermark !== undefined && !(watermark >= 0), '--watermark cannot be negative.');
  refuse(!key && time !== 'created_at', `a tweet's time is created_at. To go by "${time}", add --key.`);
  for (const name of [...(key ?? []), ...(time ? [time] : [])]) {
    refuse(columns && indexOfName(columns, name) < 0, `"${name}" is not one of --columns ${columns}.`);
  }
  return watermark === undefined ? { key } : { key, time, watermark };
}

/** The formats that hold nothing back, so that a batch has left once it is written. */
const ROW_BY_ROW: Format[] = ['csv', 'tsv', 'ndjson', 'mongo'];

/**
 * Commits the state after each part has been written, if that part has then left the process. A file appears only at
 * the end, and some formats hold rows back, so for those the caller commits once the result is whole.
 */
export async function* recordedAsWritten<T>(
  parts: AsyncIterable<T>,
  state: StateFile | undefined,
  { format, isStream, isLive }: { format?: Format; isStream: boolean; isLive: boolean },
): AsyncGenerator<T> {
  const leavesAsItGoes = isStream ? ROW_BY_ROW.includes(format ?? 'ndjson') : format === 'sqlite' && isLive;
  for await (const part of parts) {
    yield part;
    if (leavesAsItGoes) state?.commit();
  }
}
