// From a tag's counts to its direction at every scale, and one word for the whole. docs/trend.md has the rules.
import { DAY, startOf, WEEK } from '../../time.js';
import { type Counts, within } from './counts.js';
import { withoutCycles } from './cycles.js';
import { daysOf } from './days.js';
import { LEAST_USES, type Movement, movementOf, SCALES, type Scale, windowOf } from './direction.js';
import { GONE, type History, historyOf } from './history.js';
import { againstEarlierYears } from './seasonal.js';
import { halfLifeOf, type Spike, spikeOf } from './spike.js';
import { yearsOf } from './yearly.js';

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
  /** The spike that the verdict rests on. */
  spike?: Spike;
  /** For a term with a yearly cycle: the start of the day on which it should next peak. */
  nextPeak?: number;
  /** For a term that is falling from a peak: the days in which its share now halves. */
  halfLife?: number;
}

type Ruling = Pick<Judgement, 'verdict' | 'basis' | 'lack' | 'spike'>;

/** A history is at least this many days with something collected, and 24 such hours. */
export const LEAST_DAYS = 3;
export const NEAR_PEAK = 0.6;
/** A trend of many years is still going on if the last of them moved this much in the same direction. */
const STILL_GOING = 0.1;

/** A spike is still going while this much of it is left. After that a term is fading for at least this long. */
const SPIKE = { going: 0.5, aftermath: 20 * DAY };

/** Nothing from `until` on is looked at. */
export function judge(everything: Counts, until: number): Judgement {
  const counts = within(everything, -Infinity, until);
  const adjusted = withoutCycles(counts, until);
  const movements = SCALES.map((scale) => [scale, movementOf(adjusted, windowOf(scale, counts, until))]);
  const scales: Judgement['scales'] = Object.fromEntries(movements);
  const lack = lackOf(counts, scales);
  const lately = [scales.week.direction, scales.month.direction];
  const moves = { up: lately.includes('rising'), down: lately.includes('falling') };
  let history = scales.all.uses > 0 ? historyOf(adjusted, until, moves) : undefined;
  if (!history || lack) return { verdict: 'unknown', lack, scales, history };

  const days = daysOf(counts, until);
  const years = yearsOf(days);
  const nextPeak = years?.isCycle
    ? periodStart(counts, (days.first + years.nextPeak) * DAY, until)
    : undefined;
  if (years?.isCycle) {
    const seasonal = againstEarlierYears(counts, years, days.logs.length, until);
    scales.year = { ...scales.year, ...seasonal.year, share: Number.NaN };
    history = seasonal.history;
  }
  const usual = years?.isCycle ? yearlyRule(scales, history) : rule(scales, history);

  const found = spikeOf(adjusted, until);
  const spike = found && isFresh(found, scales.month, counts.step) ? found : undefined;
  const ruling = (spike && spikeRule(spike, usual)) ?? usual;
  if (spike && spike.left < SPIKE.going) disregardRises(scales, spike);
  const peakTime = spike?.time ?? history.peakTime;
  const isFalling = ruling.verdict === 'fading' || ruling.verdict === 'old-news';
  const halfLife =
    isFalling && (spike || !years?.isCycle) ? halfLifeOf(adjusted, peakTime, until) : undefined;
  if (ruling.spike && !years?.isCycle) history = withSpike(history, ruling.spike);
  return { ...ruling, scales, history, nextPeak, halfLife };
}

/** Monthly counts can name a peak's month, but not its day. */
function periodStart({ step }: Counts, time: number, until: number): number {
  return step < 4 * WEEK ? time : Math.max(startOf('month', time + 2 * DAY), until);
}

function isFresh(spike: Spike, month: Movement, step: number): boolean {
  if (month.until - spike.time <= Math.max(SPIKE.aftermath, 2 * step)) return true;
  return spike.left < SPIKE.going && month.direction === 'falling';
}

/** A term that had gone away comes back with a spike, and is old news again once the spike is over. */
function spikeRule(spike: Spike, usual: Ruling): Ruling | undefined {
  const isGone = usual.verdict === 'old-news';
  if (spike.left < SPIKE.going) return isGone ? undefined : { verdict: 'fading', spike };
  return { verdict: isGone || usual.verdict === 'comeback' ? 'comeback' : 'rising', spike };
}

/** While a spike decides the verdict, it is the peak if no level was higher. */
function withSpike(history: History, spike: Spike): History {
  if (spike.share >= history.peakShare)
    return { ...history, peakTime: spike.time, peakShare: spike.share, shareOfPeak: spike.left };
  return { ...history, shareOfPeak: (spike.left * spike.share) / history.peakShare };
}

/** A line through a spike that is over may slope upwards, but no one line fits a rise and a fall. */
function disregardRises(scales: Judgement['scales'], spike: Spike): void {
  for (const scale of ['week', 'month'] as const) {
    if (scales[scale].direction === 'rising' && spike.time >= scales[scale].since)
      scales[scale] = { ...scales[scale], direction: 'unknown', change: Number.NaN, share: Number.NaN };
  }
}

function yearlyRule({ year }: Judgement['scales'], history: History): Ruling {
  if (history.shareOfPeak <= GONE && year.direction !== 'rising') return { verdict: 'old-news' };
  const verdict = year.direction === 'falling' ? 'fading' : year.direction;
  return verdict === 'unknown' ? { verdict, lack: 'clarity' } : { verdict, basis: 'year' };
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
  // Beside a year, a month must move by half to matter.
  const monthMoves =
    moves(month) && (year.direction === 'unknown' || Math.abs(Math.log1p(month.change)) >= Math.log(1.5));
  if (monthMoves && moves(year) && month.direction !== year.direction) {
    const upheld = history.shareOfPeak >= NEAR_PEAK ? 'rising' : 'falling';
    return month.direction === upheld ? 'month' : 'year';
  }
  if (moves(year)) return 'year';
  if (monthMoves) return 'month';
  const latest = year.direction === 'unknown' ? month : year;
  const isUpheld = all.direction === 'falling' || history.shareOfPeak >= NEAR_PEAK;
  if (moves(all) && isUpheld && !(latest.change * Math.sign(all.change) < STILL_GOING)) return 'all';
  // A week is mostly weather. It decides for a tag that is breaking out, or has no longer record.
  const isBreakingOut = week.direction === 'rising' && week.change >= 3 && history.shareOfPeak >= NEAR_PEAK;
  return isBreakingOut || (moves(week) && latest.direction === 'unknown') ? 'week' : undefined;
}
