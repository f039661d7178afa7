// From a tag's counts to its direction at every scale, and one word for the whole. docs/trend.md has the rules.
import { DAY } from '../../time.js';
import { type Counts, within } from './counts.js';
import { withoutCycles } from './cycles.js';
import { LEAST_USES, type Movement, movementOf, SCALES, type Scale, windowOf } from './direction.js';
import { GONE, type History, historyOf } from './history.js';

export type Verdict = 'rising' | 'steady' | 'fading' | 'old-news' | 'comeback' | 'unknown';

export interface Judgement {
  verdict: Verdict;
  /** The window that a verdict of rising, fading or steady rests on. */
  basis?: Scale;
  /** Why the verdict is unknown. */
  lack?: 'recent-data' | 'uses' | 'history' | 'clarity';
  scales: Record<Scale, Movement>;
  /** Absent for a tag with no uses. */
  history?: History;
}

type Ruling = Pick<Judgement, 'verdict' | 'basis' | 'lack'>;

/** A history is at least this many days with something collected, and 24 such hours. */
const LEAST_DAYS = 3;
export const NEAR_PEAK = 0.6;
/** A trend of many years is still going on if the last of them moved this much in the same direction. */
const STILL_GOING = 0.1;

/** Nothing from `until` on is looked at. */
export function judge(everything: Counts, until: number): Judgement {
  const counts = within(everything, -Infinity, until);
  const adjusted = withoutCycles(counts, until);
  const movements = SCALES.map((scale) => [scale, movementOf(adjusted, windowOf(scale, counts, until))]);
  const scales: Judgement['scales'] = Object.fromEntries(movements);
  const lately = [scales.week.direction, scales.month.direction];
  const moves = { up: lately.includes('rising'), down: lately.includes('falling') };
  const history = scales.all.uses > 0 ? historyOf(adjusted, until, moves) : undefined;
  const lack = lackOf(counts, scales);
  const ruling: Ruling = history && !lack ? rule(scales, history) : { verdict: 'unknown', lack };
  return { ...ruling, scales, history };
}

function lackOf({ times, step }: Counts, { month, all }: Judgement['scales']): Judgement['lack'] {
  if (!(times[times.length - 1] + step > month.since)) return 'recent-data';
  const days = new Set<number>();
  for (let at = 0; at < times.length && days.size < LEAST_DAYS; at++) days.add(Math.floor(times[at] / DAY));
  if (days.size < LEAST_DAYS || all.until - all.since < LEAST_DAYS * DAY || times.length * step < DAY)
    return 'history';
  return all.uses < LEAST_USES.toBeSteady ? 'uses' : undefined;
}

function rule(scales: Judgement['scales'], history: History): Ruling {
  if (history.shareOfPeak <= GONE) return { verdict: 'old-news' };
  if (history.formerPeakTime !== undefined) return { verdict: 'comeback' };
  const moving = movingScale(scales, history);
  if (moving) return { verdict: scales[moving].direction === 'rising' ? 'rising' : 'fading', basis: moving };
  const steady = (['year', 'month', 'all', 'week'] as const).find(
    (one) => scales[one].direction === 'steady',
  );
  return steady ? { verdict: 'steady', basis: steady } : { verdict: 'unknown', lack: 'clarity' };
}

function movingScale({ week, month, year, all }: Judgement['scales'], history: History): Scale | undefined {
  const moves = ({ direction }: Movement) => direction === 'rising' || direction === 'falling';
  if (moves(month) && moves(year) && month.direction !== year.direction) {
    const upheld = history.shareOfPeak >= NEAR_PEAK ? 'rising' : 'falling';
    return month.direction === upheld ? 'month' : 'year';
  }
  if (moves(year)) return 'year';
  if (moves(month)) return 'month';
  const latest = year.direction === 'unknown' ? month : year;
  if (moves(all) && !(latest.change * Math.sign(all.change) < STILL_GOING)) return 'all';
  // A week is mostly weather. It decides for a tag that is breaking out, or has no longer record.
  const isBreakingOut = week.direction === 'rising' && week.change >= 1 && history.shareOfPeak >= NEAR_PEAK;
  return isBreakingOut || (moves(week) && latest.direction === 'unknown') ? 'week' : undefined;
}
