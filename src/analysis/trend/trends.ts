// Whether a term is rising or old news, and where it will be on a later day. This file turns a store's series, or
// a file's, into judged trends and those into rows. verdict.ts judges and forecast.ts forecasts, both from the plain
// counts of counts.ts. docs/trend.md explains the methods.
import type { RecordBatch } from 'apache-arrow';
import { batchOf } from '../../arrow/batch.js';
import { UsageError } from '../../errors.js';
import type { NamedCounts } from '../../formats/counts/file.js';
import { endOfCounts, type Measure } from '../../formats/counts/periods.js';
import { GOOGLE_REGION } from '../../formats/counts/table.js';
import { DAY, HOUR, startOf, type TimeLike, toTime } from '../../time.js';
import { canBeHashtag, typedHashtagKey } from '../../tweet/hashtag-key.js';
import type { Series } from '../series.js';
import { type Counts, within } from './counts.js';
import { SCALES } from './direction.js';
import { type Judgement, judge } from './verdict.js';

export interface Term {
  /** A tag's key, a query, or what a file calls its series. */
  name: string;
  /** The name as a sentence has it. */
  label: string;
  /** The name of the column that holds `name`. */
  column: 'hashtag' | 'query';
  /** For a term of a store: the query that finds its tweets. */
  query?: string;
  measure: Measure;
  counts: Counts;
  /** The same by the minute, where that is known. Only charts use it. */
  minutes?: Counts;
}

export interface Trend extends Term {
  until: number;
  judgement: Judgement;
}

export interface Bounds {
  since: number;
  at?: number;
}

/** Counts are kept by the hour, so the hour that holds `at` is left out whole. */
export function trendBounds(options: { since?: TimeLike; at?: TimeLike }): Bounds {
  const since = options.since === undefined ? -Infinity : toTime(options.since);
  const at = options.at === undefined ? undefined : startOf('hour', toTime(options.at));
  if (at !== undefined && since >= at) throw new UsageError('--since must be earlier than --at.');
  return { since, at };
}

export function trendOf(term: Term, { since, at }: Bounds): Trend {
  const counts = within(term.counts, since, at ?? Infinity);
  const until = at ?? endOfCounts(counts);
  const minutes = term.minutes && within(term.minutes, since, until);
  return { ...term, counts, minutes, until, judgement: judge(counts, until) };
}

/** Takes a series by the hour. */
export function termsOfSeries(series: Series): Term[] {
  const collected = (values: ArrayLike<number>) =>
    Float64Array.from(values).filter((_, at) => series.tweets[at] > 0);
  const shared = { step: HOUR, times: collected(series.times), exposure: collected(series.tweets) };
  return series.tags.map(({ key, label, query, uses }) => ({
    name: key,
    label,
    column: series.column,
    query,
    measure: 'share',
    counts: { ...shared, uses: collected(uses) },
  }));
}

/** The names asked for choose among a file's series, or name its only one. With none, all are taken. */
export function termsOfFile(path: string, found: NamedCounts[], tags: string[], queries: string[]): Term[] {
  const labelOf = (name: string) => name.replace(GOOGLE_REGION, ' ($1)');
  const asked = [...new Map([...tags, ...queries].map((name) => [typedHashtagKey(name), name]))];
  if (asked.length === 0)
    return found.map((one) => ({ ...one, label: labelOf(one.name), column: 'hashtag' }));
  const column = queries.length > 0 ? 'query' : 'hashtag';
  return asked.map(([key, typed]) => {
    const isCalled = (name: string) => typedHashtagKey(name) === key;
    const series =
      found.find(({ name }) => isCalled(name)) ??
      found.find(({ name, isNamed }) =>
        isNamed ? isCalled(name.replace(GOOGLE_REGION, '')) : asked.length === 1,
      );
    const isTag = tags.includes(typed) && canBeHashtag(typed) && series?.measure !== 'index';
    if (series)
      return { ...series, name: column === 'query' ? typed : key, label: isTag ? `#${key}` : typed, column };
    const names = found.map(({ name }) => name).join(', ');
    throw new UsageError(
      `${path}: it has no series "${key}", only ${names.slice(0, 200)}. Leave the names out to judge what it has.`,
    );
  });
}

/** What a share is multiplied by to be shown: per million tweets, a count for each `period`, or the index itself. */
export function scaleOf(measure: Measure, period = DAY): number {
  return { share: 1e6, count: period / HOUR, index: 1 }[measure];
}

/** Everything from the verdict on belongs to the term, and is the same in each of its rows. */
export function trendBatch(trends: Trend[]): RecordBatch {
  const rows = trends.flatMap(({ name, measure, judgement }) =>
    SCALES.map((scale) => ({ name, measure, scale, ...judgement, ...judgement.scales[scale] })),
  );
  const rounded = (value = Number.NaN) => (Number.isNaN(value) ? null : Math.round(value * 1000) / 1000 + 0);
  const column: string = trends[0]?.column ?? 'hashtag';
  const layout = {
    [column]: 'text',
    scale: 'text',
    direction: 'text',
    change: 'float64',
    uses: 'int64',
    verdict: 'text',
    peak_time: 'time',
    share_of_peak: 'float64',
    cycle: 'text',
    next_peak: 'time',
    half_life: 'float64',
  } as const;
  return batchOf(layout, {
    [column]: rows.map((row) => row.name),
    scale: rows.map((row) => row.scale),
    direction: rows.map((row) => row.direction),
    change: rows.map((row) => rounded(row.change)),
    uses: rows.map((row) => (row.measure === 'index' ? null : Math.round(row.uses))),
    verdict: rows.map((row) => row.verdict),
    peak_time: rows.map((row) => row.history?.peakTime ?? null),
    share_of_peak: rows.map((row) => (row.verdict === 'unknown' ? null : rounded(row.history?.shareOfPeak))),
    cycle: rows.map((row) => (row.nextPeak === undefined ? null : 'yearly')),
    next_peak: rows.map((row) => row.nextPeak ?? null),
    half_life: rows.map((row) => (row.halfLife === undefined ? null : Number(row.halfLife.toPrecision(3)))),
  });
}
