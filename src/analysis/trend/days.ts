// Counts as one number a day, which is what the yearly cycle and the forecast work on. The numbers are logs, so
// that a doubling is the same step for a rare term as for a common one.
import { DAY } from '../../time.js';
import { binned, type Counts, median } from './counts.js';

export interface Days {
  /** The first day, counted from 1970. */
  first: number;
  /** The log of each day's share plus `floor`, less its weekday's effect. NaN where nothing was collected. */
  logs: Float64Array;
  /** For each day, week or month that was collected, the place in `logs` after its last day. */
  ends: number[];
  /** The share of one use in a usual period. It gives a day with no uses a log. */
  floor: number;
  /** What each weekday adds to the log, by the day's place in `logs` modulo 7. */
  weekdays: number[];
}

const WEEKDAYS_FROM = { most: 52 * 7, least: 3 * 7 };

/** The last day ends at `until`. A weekly or monthly count stands for each of its days. */
export function daysOf(counts: Counts, until: number): Days {
  const bins = binned(counts, counts.times[0] ?? until, until, DAY);
  const floor = 1 / median(bins.map(({ exposure }) => exposure || Number.NaN));
  const logs = Float64Array.from(bins, ({ uses, exposure }) => Math.log(uses / exposure + floor));
  const starts = [...bins.keys()].filter((day) => bins[day].exposure > 0);
  const ends = starts.map((start, at) =>
    Math.min(start + Math.ceil(counts.step / DAY), starts[at + 1] ?? logs.length),
  );
  for (const [at, start] of starts.entries()) logs.fill(logs[start], start, ends[at]);
  const weekdays = counts.step > DAY ? Array(7).fill(0) : weekdaysOf(logs);
  for (let day = 0; day < logs.length; day++) logs[day] -= weekdays[day % 7];
  return { first: Math.round(until / DAY) - logs.length, logs, ends, floor, weekdays };
}

/** How far each weekday usually lies from the median of the week around it. */
function weekdaysOf(logs: Float64Array): number[] {
  const offsets = Array.from({ length: 7 }, (): number[] => []);
  if (logs.length < WEEKDAYS_FROM.least) return offsets.map(() => 0);
  for (let day = Math.max(logs.length - WEEKDAYS_FROM.most, 3); day < logs.length - 3; day++)
    offsets[day % 7].push(logs[day] - median(logs.subarray(day - 3, day + 4)));
  return offsets.map((some) => median(some) || 0);
}

/** The mean of the known values within `reach` days of each. */
export function smoothed(values: Float64Array, reach: number): Float64Array {
  const means = new Float64Array(values.length);
  let [total, known] = [0, 0];
  for (let day = -reach; day < values.length; day++) {
    const [entering, leaving] = [day + reach, day - reach - 1];
    if (entering < values.length && !Number.isNaN(values[entering])) {
      total += values[entering];
      known++;
    }
    if (leaving >= 0 && !Number.isNaN(values[leaving])) {
      total -= values[leaving];
      known--;
    }
    if (day >= 0) means[day] = known > 0 ? total / known : Number.NaN;
  }
  return means;
}
