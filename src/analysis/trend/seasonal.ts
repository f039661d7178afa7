// A yearly term against its own earlier years. Its weeks are compared with the same weeks of the year before, and
// its peak is its best whole year, so that neither a season nor the lull between two is taken for a trend.
import { DAY, WEEK } from '../../time.js';
import { type Counts, sum, within } from './counts.js';
import type { Movement } from './direction.js';
import { busiestTime, type History, highest, stretchOf } from './history.js';
import type { Years } from './yearly.js';

/** Past this many uses, a week is no surer a guide: its noise is no longer that of counting. */
const SURE_USES = 30;
/** A change from the year before is a rise or a fall if it is this large, and this many deviations of counting. */
const CLEAR = { change: Math.log(1.25), errors: 3 };

/** `length` is the number of days in which `years` was found. */
export function againstEarlierYears(
  counts: Counts,
  years: Years,
  length: number,
  until: number,
): { year: Pick<Movement, 'direction' | 'change'>; history: History } {
  const timeOf = (day: number) => until - (length - day) * DAY;
  const span = Math.max(WEEK, counts.step);
  const totals = (day: number) => {
    const { uses, exposure } = within(counts, timeOf(day) - span, timeOf(day));
    return { uses: sum(uses), exposure: sum(exposure) };
  };
  const weeks = Array.from(
    { length: 52 },
    (_, week) => length - (counts.step > DAY ? 0 : length % 7) - 7 * week,
  )
    .map((day) => [totals(day), totals(years.before(day, 1))])
    .filter(([now, then]) => now.exposure > 0 && then.exposure > 0 && now.uses + then.uses > 0)
    .map(([now, then]) => ({
      log: Math.log(((now.uses + 0.5) / now.exposure) * (then.exposure / (then.uses + 0.5))),
      weight: Math.min(now.uses + then.uses, SURE_USES),
      uses: now.uses + then.uses,
    }));
  const log = weightedMedian(weeks);
  const error = 2 / Math.sqrt(sum(weeks.map(({ uses }) => uses)));
  const isClear = Math.abs(log) >= Math.max(CLEAR.change, CLEAR.errors * error);
  const direction = Number.isNaN(log) ? 'unknown' : !isClear ? 'steady' : log > 0 ? 'rising' : 'falling';

  // The years are cut by the calendar of the term, so each holds one season. One that is all gap has no share.
  const wholeYears = Array.from({ length: Math.floor(length / 365) }, (_, back) =>
    stretchOf(counts, timeOf(years.before(length, back + 1)), timeOf(years.before(length, back))),
  ).filter(({ share }) => share >= 0);
  const best = highest(wholeYears);
  return {
    year: { direction, change: Math.expm1(log) },
    history: {
      peakTime: busiestTime(counts, stretchOf(counts, counts.times[0], until)),
      peakShare: best.share,
      shareOfPeak: wholeYears[0].share / best.share || 0,
    },
  };
}

function weightedMedian(items: { log: number; weight: number }[]): number {
  let left = sum(items.map(({ weight }) => weight)) / 2;
  for (const { log, weight } of items.toSorted((a, b) => a.log - b.log)) {
    left -= weight;
    if (left <= 0) return log;
  }
  return Number.NaN;
}
