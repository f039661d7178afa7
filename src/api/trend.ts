import type { RecordBatch } from 'apache-arrow';
import { type Counts, within } from '../analysis/trend/counts.js';
import { type Trend, trendBatch } from '../analysis/trend/rows.js';
import { judge } from '../analysis/trend/verdict.js';
import { UsageError } from '../errors.js';
import { endOf, HOUR, type TimeLike, toTime } from '../time.js';
import { typedHashtagKey } from '../tweet/hashtag-key.js';
import type { CountOptions } from './counts.js';

export interface TrendOptions extends Omit<CountOptions, 'until'> {
  /** Where the windows end: nothing from this time on is looked at. By default, the end of the last hour collected. */
  at?: TimeLike;
  /** A CSV, or the output of `twarc2 counts`, to read in place of the store. */
  counts?: string;
}

type Subject = Omit<Trend, 'until' | 'judgement'>;

/**
 * `hashtag,scale,direction,change,uses,verdict,peak_time,share_of_peak`, a row for each tag and scale. With
 * `counts`, the tags choose among the file's series or name its only one, and may be left out.
 */
export async function* trend(
  tags: string | readonly string[],
  options: TrendOptions = {},
): AsyncGenerator<RecordBatch> {
  yield trendBatch(await readTrends(tags, options));
}

export async function readTrends(tags: string | readonly string[], options: TrendOptions): Promise<Trend[]> {
  const { since, at } = trendBounds(options);
  const read = options.counts === undefined ? fromStore : fromFile;
  return (await read([tags].flat(), options)).map((subject) => {
    const counts = within(subject.counts, since, at ?? Infinity);
    const until = at ?? (counts.times.at(-1) ?? 0) + counts.step;
    return { ...subject, counts, until, judgement: judge(counts, until) };
  });
}

export function trendBounds(options: TrendOptions): { since: number; at?: number } {
  const since = options.since === undefined ? -Infinity : toTime(options.since);
  const at = options.at === undefined ? undefined : endOf('hour', toTime(options.at) - 1);
  if (at !== undefined && since >= at) throw new UsageError('--since must be earlier than --at.');
  return { since, at };
}

async function fromStore(tags: string[], options: TrendOptions): Promise<Subject[]> {
  const { readSeries } = await import('./series.js');
  const series = await readSeries(tags, { ...options, by: 'hour', since: undefined });
  const collected = (values: ArrayLike<number>) =>
    Float64Array.from(values).filter((_, at) => series.tweets[at] > 0);
  const shared: Omit<Counts, 'uses'> = {
    step: HOUR,
    times: collected(series.times),
    exposure: collected(series.tweets),
  };
  return series.tags.map(({ key, uses }) => ({
    name: key,
    label: `#${key}`,
    hasTotals: true,
    counts: { ...shared, uses: collected(uses) },
  }));
}

async function fromFile(
  tags: string[],
  { counts: path = '', lang, onWarning }: TrendOptions,
): Promise<Subject[]> {
  if (lang !== undefined) throw new UsageError('--lang is for the store, not for --counts. Leave it out.');
  const { readCountsFile } = await import('../formats/counts/file.js');
  const found = await readCountsFile(path, onWarning);
  if (tags.length === 0) return found.map((series) => ({ ...series, label: series.name }));
  return [...new Set(tags.map(typedHashtagKey))].map((key) => {
    const series = found.find(({ name, isNamed }) =>
      isNamed ? typedHashtagKey(name) === key : tags.length === 1,
    );
    if (series) return { ...series, name: key, label: `#${key}` };
    const names = found.map(({ name }) => name).join(', ');
    throw new UsageError(
      `${path}: it has no series "${key}", only ${names.slice(0, 200)}. Leave the tags out to judge what it has.`,
    );
  });
}
