// Which stretch of time a chart shows, and in bins of what width. A chart is drawn only if the data can fill it.
import { binned, type Counts, sum, within } from '../../analysis/trend/counts.js';
import type { Window } from '../../analysis/trend/direction.js';
import type { Trend } from '../../analysis/trend/trends.js';
import { endOfCounts } from '../../formats/counts/periods.js';
import { DAY, HOUR, MINUTE, WEEK } from '../../time.js';

const WIDTHS = [
  MINUTE,
  5 * MINUTE,
  15 * MINUTE,
  HOUR,
  3 * HOUR,
  6 * HOUR,
  DAY,
  WEEK,
  2 * WEEK,
  31 * DAY,
  92 * DAY,
];
/** A full chart has something collected in half of its bins, and in five at least, and shows this many uses. */
const FULL = { part: 0.5, bins: 5, uses: 10 };
/** Bins are widened until they hold this many uses on average, or the chart would be a comb of ones and zeros. */
const USES_A_BIN = 2;

export interface View extends Window {
  counts: Counts;
  /** Whether it shows all that was collected. */
  isWhole: boolean;
}

export function fills(counts: Counts, { since, until, width }: Window, part = FULL.part): boolean {
  const bins = binned(counts, since, until, width);
  const known = bins.filter(({ exposure }) => exposure > 0).length;
  return known >= Math.max(FULL.bins, part * bins.length) && sum(bins.map(({ uses }) => uses)) >= FULL.uses;
}

/** A verdict rests on the whole record, so a term that has one is shown whole, whatever its gaps. */
export function viewOf(trend: Trend, mostBins: number): View | undefined {
  const counts = finestOf(trend);
  if (trend.judgement.verdict === 'unknown') return fullestView(counts, mostBins);
  return wholeView(counts, mostBins) ?? wholeView(counts, Math.min(mostBins, 120), 0);
}

export function finestOf({ counts, minutes }: Trend): Counts {
  return minutes?.times.length ? minutes : counts;
}

/**
 * The whole record, if it fills a chart. One that is mostly gaps is cut at the longest of them, and each side is
 * tried in the same way, first the one with more uses.
 */
export function fullestView(counts: Counts, mostBins: number): View | undefined {
  for (const parts = [counts]; parts.length > 0; ) {
    const part = parts.pop() as Counts;
    if (part.times.length < FULL.bins || sum(part.uses) < FULL.uses) continue;
    const view = wholeView(part, mostBins);
    if (view) return { ...view, isWhole: part === counts };
    const cut = longestGap(part).until;
    const sides = [within(part, -Infinity, cut), within(part, cut, Infinity)];
    parts.push(...sides.sort((a, b) => sum(a.uses) - sum(b.uses)));
  }
  return undefined;
}

/** In the narrowest bins that the counts fill. */
function wholeView(counts: Counts, mostBins: number, part?: number): View | undefined {
  const [first, end, uses] = [counts.times[0], endOfCounts(counts), sum(counts.uses)];
  const windows = [counts.step, ...WIDTHS.filter((width) => width > counts.step)]
    .filter((width) => (end - first) / width <= mostBins)
    .map((width) => {
      // Bins of up to a day keep to the clock.
      const round = Math.min(width, DAY);
      return { since: Math.floor(first / round) * round, until: Math.ceil(end / round) * round, width };
    })
    .filter((window) => fills(counts, window, part));
  const window = windows.find(({ width }) => uses >= (USES_A_BIN * (end - first)) / width) ?? windows.at(-1);
  return window && { ...window, counts, isWhole: true };
}

/** Several terms as one, so that one view can be found for them all. */
export function together(all: Counts[]): Counts {
  const uses = new Map<number, number>();
  for (const counts of all)
    for (const [at, time] of counts.times.entries()) uses.set(time, (uses.get(time) ?? 0) + counts.uses[at]);
  const times = Float64Array.from(uses.keys()).sort();
  const step = all.reduce((longest, counts) => Math.max(longest, counts.step), 0);
  return { step, times, uses: times.map((time) => uses.get(time) ?? 0), exposure: times.map(() => 1) };
}

/** Needs two periods. Where they all touch, it is empty. */
export function longestGap({ times, step }: Counts): { since: number; until: number } {
  let longest = 1;
  for (let at = 2; at < times.length; at++)
    if (times[at] - times[at - 1] > times[longest] - times[longest - 1]) longest = at;
  return { since: Math.min(times[longest - 1] + step, times[longest]), until: times[longest] };
}
