// Which stretch of time a chart shows, and in bins of what width. A chart is drawn only if the data can fill it.
import { binned, type Counts, sum, within } from '../../analysis/trend/counts.js';
import type { Window } from '../../analysis/trend/direction.js';
import type { Term } from '../../analysis/trend/trends.js';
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

export function fills(counts: Counts, { since, until, width }: Window): boolean {
  const bins = binned(counts, since, until, width);
  const known = bins.filter(({ exposure }) => exposure > 0).length;
  return (
    known >= Math.max(FULL.bins, FULL.part * bins.length) && sum(bins.map(({ uses }) => uses)) >= FULL.uses
  );
}

/**
 * The whole record in the narrowest bins that it fills. A record that is mostly gaps is cut at the longest of them
 * and the side with more uses is tried, and so on. Undefined if no part fills a chart.
 */
export function fullestView(term: Pick<Term, 'counts' | 'minutes'>, mostBins: number): View | undefined {
  let counts = term.minutes?.times.length ? term.minutes : term.counts;
  for (let isWhole = true; counts.times.length >= FULL.bins; isWhole = false) {
    const [first, end, part] = [counts.times[0], endOfCounts(counts), counts];
    const windows = WIDTHS.filter((width) => width >= part.step && (end - first) / width <= mostBins)
      .map((width) => {
        // Bins of up to a day keep to the clock.
        const round = Math.min(width, DAY);
        return { since: Math.floor(first / round) * round, until: Math.ceil(end / round) * round, width };
      })
      .filter((window) => fills(part, window));
    const uses = sum(counts.uses);
    const window =
      windows.find(({ width }) => uses >= (USES_A_BIN * (end - first)) / width) ?? windows.at(-1);
    if (window) return { ...window, counts, isWhole };
    if (uses < FULL.uses) break;
    const cut = longestGap(counts).until;
    const [before, after] = [within(counts, -Infinity, cut), within(counts, cut, Infinity)];
    counts = sum(before.uses) > sum(after.uses) ? before : after;
  }
  return undefined;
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
