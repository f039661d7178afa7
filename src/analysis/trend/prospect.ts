// A trend's forecast up to a date, and what it says to the question "will I be too late by then?".
import type { RecordBatch } from 'apache-arrow';
import { batchOf } from '../../arrow/batch.js';
import { UsageError } from '../../errors.js';
import { DAY, formatPeriod, startOf } from '../../time.js';
import { binned, median } from './counts.js';
import { daysOf } from './days.js';
import { forecastOf, type Outlook } from './forecast.js';
import { GONE } from './history.js';
import { scaleOf, type Trend } from './trends.js';

export type Answer =
  | {
      kind: 'gone' | 'late' | 'probably-late' | 'probably-in-time' | 'in-time';
      of: 'peak' | 'spike' | 'now';
      part: number;
    }
  | { kind: 'in-season' | 'after-season' | 'before-season'; peakTime: number; part: number };

export interface Prospect {
  trend: Trend;
  /** The start of each day from the one that holds `trend.until`. */
  times: number[];
  /** For each day, in the units that are shown. Absent if too little was collected. */
  outlooks?: Outlook[];
  /** The days to draw before the forecast, with NaN for a gap. Absent if they would make an empty chart. */
  past?: number[];
  /** For the last day. Absent if that lies further ahead than the record reaches back, or the term is too rare. */
  answer?: Answer;
}

const DAYS = { byDefault: 30, most: 3660 };
/** One is too late when less than this is left of the level that one set out for. */
const LATE = 0.5;
const LEAST_POINTS = 3;

/** `to` is a time in the last day to forecast. By default that is 30 days on. */
export function prospectOf(trend: Trend, to?: number): Prospect {
  // With nothing collected and no --at, there is no day to start from.
  if (trend.until === 0) return { trend, times: [] };
  const first = startOf('day', trend.until);
  const length = 1 + (to === undefined ? DAYS.byDefault : (startOf('day', to) - first) / DAY);
  const start = `the forecast starts on ${formatPeriod('day', first)}`;
  if (length < 1) throw new UsageError(`--to is too early: ${start}. Give a later date, or an earlier --at.`);
  if (length > DAYS.most)
    throw new UsageError(`--to is more than ten years on: ${start}. Give an earlier date.`);
  const times = Array.from({ length }, (_, day) => first + day * DAY);
  const { lack, scales } = trend.judgement;
  if (lack === 'history' || lack === 'recent-data' || scales.all.uses === 0) return { trend, times };

  const forecast = forecastOf(trend.counts, trend.until);
  const scale = scaleOf(trend.measure);
  const shown = (share: number) => Number((scale * share).toPrecision(4));
  const outlooks = times
    .map((time) => forecast(time / DAY))
    .map(({ expected, low, high }) => ({ expected: shown(expected), low: shown(low), high: shown(high) }));
  const past = pastOf(trend, length);
  const last = times[length - 1];
  return {
    trend,
    times,
    outlooks,
    past: past.filter((value) => value > 0).length >= LEAST_POINTS ? past : undefined,
    answer: isTooFar(trend, last) ? undefined : answerOf(trend, forecast, last / DAY),
  };
}

export function isTooFar({ counts, until }: Trend, time: number): boolean {
  return time - until > until - counts.times[0];
}

function answerOf(trend: Trend, forecast: (day: number) => Outlook, day: number): Answer | undefined {
  const { verdict, history, spike, nextPeak } = trend.judgement;
  const { expected, low, high } = forecast(day);
  if (verdict === 'old-news' && history && expected <= GONE * history.peakShare)
    return { kind: 'gone', of: 'peak', part: expected / history.peakShare };

  if (nextPeak !== undefined) {
    const coming = Array.from({ length: 366 }, (_, ahead) => forecast(day + ahead).expected);
    const ahead = day <= nextPeak / DAY ? nextPeak / DAY - day : coming.indexOf(Math.max(...coming));
    const part = expected / forecast(day + ahead).expected || 0;
    const kind = part >= LATE ? 'in-season' : ahead > 365 / 2 ? 'after-season' : 'before-season';
    return { kind, peakTime: (day + ahead) * DAY, part };
  }

  const level = spike?.share ?? presentShare(trend);
  if (!(level > 0)) return undefined;
  const late = LATE * level;
  const kind =
    high < late ? 'late' : expected < late ? 'probably-late' : low < late ? 'probably-in-time' : 'in-time';
  return { kind, of: spike ? 'spike' : 'now', part: expected / level };
}

/** The median of the last seven days collected, or the last week or month if the counts are as coarse. */
function presentShare({ counts, until }: Trend): number {
  const bins = binned(counts, until - 70 * DAY, until, DAY).filter(({ exposure }) => exposure > 0);
  return median(bins.slice(counts.step > DAY ? -1 : -7).map(({ uses, exposure }) => uses / exposure));
}

function pastOf({ counts, until, measure }: Trend, ahead: number): number[] {
  const { logs, weekdays, floor } = daysOf(counts, until);
  const values = Array.from(
    logs,
    (log, day) => scaleOf(measure) * Math.max(Math.exp(log + weekdays[day % 7]) - floor, 0),
  );
  // Taking the floor off again leaves a rounding error where there was a zero.
  const least = 1e-6 * scaleOf(measure) * floor;
  return values
    .slice(-Math.max(2 * ahead, 45, Math.ceil((12 * counts.step) / DAY)))
    .map((value) => (value < least ? 0 : value));
}

/** By time, and then in the order of the terms, as `series` has them. */
export function forecastBatch(prospects: Prospect[]): RecordBatch {
  const rows = prospects
    .flatMap(({ trend, times, outlooks }) =>
      times.map((time, day) => ({ time, name: trend.name, ...outlooks?.[day] })),
    )
    .sort((a, b) => a.time - b.time);
  const column: string = prospects[0]?.trend.column ?? 'hashtag';
  return batchOf(
    { time: 'time', [column]: 'text', expected: 'float64', low: 'float64', high: 'float64' },
    {
      time: rows.map((row) => row.time),
      [column]: rows.map((row) => row.name),
      expected: rows.map((row) => row.expected ?? null),
      low: rows.map((row) => row.low ?? null),
      high: rows.map((row) => row.high ?? null),
    },
  );
}
