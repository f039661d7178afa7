// A term's share on each coming day: its level (level.ts), plus its season (yearly.ts) and its weekday (days.ts).
// The band around it comes from running the same forecast on the term's own past, and seeing how far it missed.
import { type Counts, quantile, sum, within } from './counts.js';
import { daysOf } from './days.js';
import { levelAt } from './level.js';
import { yearsOf } from './yearly.js';

/** Shares: uses over exposure. The truth lies from `low` to `high` four times in five. */
export interface Outlook {
  expected: number;
  low: number;
  high: number;
}

/** The past forecasts: how many, and how many days apart. Five days apart, they start on every weekday. */
const TRIALS = { most: 150, spacing: 5 };
/** Misses are measured this many days ahead, and the band is drawn smoothly between them. */
const HORIZONS = [1, 2, 4, 7, 14, 30, 60, 120, 240, 480];
/** The share of past misses that is left outside each edge. */
const TAIL = 0.1;
/**
 * The band of a typical real term one day ahead, in units of its unrest, and the power of the horizon by which it
 * widens. It counts for as much as `trials` of the term's own misses, and so decides in a short record.
 */
const TYPICAL = { low: -1.25, high: 1.7, power: 0.2, trials: 4 };
const NARROWEST = 0.5;
/** Unrest is the mean step from one period to the next, of which the latest count extra. */
const UNREST = { periods: 180, latest: 14, weightOfLatest: 0.4, least: 0.01 };

/**
 * Gives the outlook for a day counted from 1970. Nothing from `until` on is looked at, and something must have
 * been collected before it.
 */
export function forecastOf(everything: Counts, until: number): (day: number) => Outlook {
  const days = daysOf(within(everything, -Infinity, until), until);
  const season = yearsOf(days)?.season ?? (() => 0);
  const logs = days.logs.map((log, day) => log - season(day));
  const end = days.ends[days.ends.length - 1];
  const level = levelAt(logs, end);
  const band = bandOf(logs, days.ends);
  const shareOf = (log: number) => Math.max(Math.exp(log) - days.floor, 0);
  return (date) => {
    const day = date - days.first;
    const ahead = Math.max(day - end + 1, 1);
    const log = level(ahead) + season(day) + days.weekdays[(day + 7) % 7];
    const [low, high] = band(ahead);
    return { expected: shareOf(log), low: shareOf(log + low), high: shareOf(log + high) };
  };
}

/** Gives what to add to the expected log for each edge. Misses are scaled by unrest, so a stir widens the band. */
function bandOf(logs: Float64Array, ends: number[]): (ahead: number) => number[] {
  const unrestAt = unrestOf(logs, ends);
  const last = ends.length - 1;
  const stride = Math.max(Math.round((TRIALS.spacing * ends.length) / ends[last]), 1);
  const trials = Array.from({ length: TRIALS.most }, (_, trial) => last - 1 - trial * stride)
    .filter((period) => period >= 2)
    .map((period) => ({ end: ends[period], level: levelAt(logs, ends[period]), unrest: unrestAt(period) }));

  const edges = HORIZONS.map((ahead) => {
    const misses = trials
      .map(({ end, level, unrest }) => (logs[end + ahead - 1] - level(ahead)) / unrest)
      .filter((miss) => !Number.isNaN(miss));
    // Forecasts that overlap miss together, and are worth less than their number.
    const worth = misses.length * Math.min(TRIALS.spacing / ahead, 1);
    const trust = worth / (worth + TYPICAL.trials);
    const edge = (fraction: number, typical: number) =>
      trust * (quantile(misses, fraction) || 0) + (1 - trust) * typical * ahead ** TYPICAL.power;
    return [Math.min(edge(TAIL, TYPICAL.low), -NARROWEST), Math.max(edge(1 - TAIL, TYPICAL.high), NARROWEST)];
  });

  const unrest = unrestAt(last);
  return (ahead) => {
    const from = Math.min(
      HORIZONS.findLastIndex((horizon) => horizon <= ahead),
      HORIZONS.length - 2,
    );
    const part = Math.log(ahead / HORIZONS[from]) / Math.log(HORIZONS[from + 1] / HORIZONS[from]);
    // Past the last horizon nothing is measured, and the band widens as a typical term's does.
    const beyond = Math.max(ahead / HORIZONS[from + 1], 1) ** TYPICAL.power;
    return edges[from].map(
      (edge, side) => (edge + Math.min(part, 1) * (edges[from + 1][side] - edge)) * unrest * beyond,
    );
  };
}

function unrestOf(logs: Float64Array, ends: number[]): (period: number) => number {
  const steps = Float64Array.from(ends, (end, at) => Math.abs(logs[end - 1] - logs[ends[at - 1] - 1]));
  const mean = (period: number, count: number) => {
    const some = steps.subarray(Math.max(period + 1 - count, 1), period + 1);
    return sum(some) / some.length || 0;
  };
  const { periods, latest, weightOfLatest, least } = UNREST;
  return (period) =>
    weightOfLatest * mean(period, latest) + (1 - weightOfLatest) * mean(period, periods) + least;
}
