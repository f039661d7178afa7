// The long view of a tag: how high it has stood, where it stands now, and whether it went away in between.
import { DAY, HOUR, startOf, WEEK } from '../../time.js';
import { binned, type Counts, median, settled, sum, within } from './counts.js';

/** A block is stretched until it would hold this many uses at the tag's mean share, so that none is mostly noise. */
const BLOCK_USES = 20;
/** A rare tag gets smaller blocks, or every level would be the median of the same few. */
const LEAST_BLOCKS = 10;
/** A level is the median of a block and this many at either side, which a spike cannot lift. */
const REACH = 2;
/** At this share of a peak, or less, a tag has gone away. */
export const GONE = 0.2;
const RETURN = { growth: 3, within: 730 * DAY };

export interface History {
  peakTime: number;
  /** From 0 to 1. */
  shareOfPeak: number;
  /** The share at the peak. */
  peakShare: number;
  /** For a tag that has come back: when it had peaked before it went away. */
  formerPeakTime?: number;
}

interface Stretch {
  since: number;
  until: number;
  share: number;
}

/** Needs some uses. A median lags, so the newest block stands for the present where the tag is known to move. */
export function historyOf(counts: Counts, until: number, moves: { up: boolean; down: boolean }): History {
  const mean = sum(counts.uses) / sum(counts.exposure);
  const blockUses = Math.min(BLOCK_USES, sum(counts.uses) / LEAST_BLOCKS);
  const span = until - counts.times[0];
  const length = span > 20 * WEEK ? WEEK : span > 4 * WEEK ? 3 * DAY : span > WEEK ? DAY : 6 * HOUR;
  const cut = (end: number) => blocksOf(within(counts, -Infinity, end), end, length, blockUses / mean);
  const blocks = cut(settled(counts, until, length));
  const levels = blocks.map((_, at): Stretch => {
    // Only the present makes do with fewer blocks.
    const from = Math.max(
      at === blocks.length - 1 ? at - REACH : Math.min(at - REACH, blocks.length - 2 * REACH - 1),
      0,
    );
    const around = blocks.slice(from, from + 2 * REACH + 1);
    return {
      since: around[0].since,
      until: last(around).until,
      share: median(around.map(({ share }) => share)),
    };
  });

  const latest = cut(until).slice(-REACH - 1);
  const [present, newest] = [last(levels), last(latest).share];
  Object.assign(present, { until, share: median(latest.map(({ share }) => share)) });
  const today = last(
    blocksOf(counts, until, Math.min(length, DAY), blockUses / Math.max(mean, newest)),
  ).share;
  if (moves.down) present.share = Math.min(present.share, newest);
  // What lifted the newest block and is over already was a spike.
  if (moves.up && today > newest / 2) present.share = Math.max(present.share, newest);
  const heyday = heydayOf(counts);
  const isBurst = GONE * heyday.share > mean;
  if (isBurst) present.share = Math.max(present.share, today);

  const peak = highest(isBurst ? [...levels, heyday] : levels);
  const former = formerPeak(levels, mean);
  return {
    peakTime: busiestTime(counts, peak),
    peakShare: peak.share,
    shareOfPeak: peak.share > 0 ? present.share / peak.share : 0,
    formerPeakTime: former && busiestTime(counts, former),
  };
}

function last<T>(items: T[]): T {
  return items[items.length - 1];
}

/** Cut from the newest period backwards. A gap is no block, and what is left at the start joins its neighbour. */
function blocksOf(counts: Counts, until: number, length: number, leastExposure: number): Stretch[] {
  const { times, exposure } = counts;
  const edges = [until];
  for (let at = times.length - 1, held = 0; at >= 0; at--) {
    held += exposure[at];
    if (held < leastExposure || last(edges) - times[at] < length) continue;
    edges.push(times[at]);
    held = 0;
  }
  edges[Math.max(edges.length - 1, 1)] = times[0];
  edges.reverse();
  return edges.slice(1).map((end, at) => stretchOf(counts, edges[at], end));
}

export function stretchOf(counts: Counts, since: number, until: number): Stretch {
  const { uses, exposure } = within(counts, since, until);
  return { since, until, share: sum(uses) / sum(exposure) };
}

/** The time in which the middle 90% of uses fell. It makes a peak of a burst that is all there is to a tag. */
function heydayOf(counts: Counts): Stretch {
  const total = sum(counts.uses);
  const timeAt = (fraction: number) => {
    let [at, before] = [0, counts.uses[0]];
    while (before < fraction * total) before += counts.uses[++at];
    return counts.times[at];
  };
  return stretchOf(counts, timeAt(0.05), timeAt(0.95) + 1);
}

export function highest(stretches: Stretch[]): Stretch {
  return stretches.reduce((best, stretch) => (stretch.share >= best.share ? stretch : best));
}

/** The peak before a lull from which the tag has lately climbed back, and not fallen again. */
function formerPeak(levels: Stretch[], mean: number): Stretch | undefined {
  const present = last(levels);
  for (let at = levels.length - 2; at > 0 && levels[at].until > present.until - RETURN.within; at--) {
    const { share } = levels[at];
    if (share > 2 * present.share) return undefined;
    if (present.share < RETURN.growth * share) continue;
    const former = highest(levels.slice(0, at));
    // A stir in the years before a tag took off was no peak.
    if (share <= GONE * former.share && former.share >= Math.max(GONE * present.share, mean / 2))
      return former;
  }
  return undefined;
}

/** The day of a stretch, or in a short one the hour, with the most uses beyond the stretch's own share. */
export function busiestTime(counts: Counts, stretch: Stretch): number {
  const period = stretch.until - stretch.since > 2 * DAY ? 'day' : 'hour';
  const width = period === 'day' ? DAY : HOUR;
  const [since, until] = [startOf(period, stretch.since), startOf(period, stretch.until - 1) + width];
  const surplus = binned(counts, since, until, width).map(({ uses, exposure }) =>
    exposure > 0 ? uses - exposure * stretch.share : -Infinity,
  );
  return since + width * surplus.reduce((best, value, at) => (value > surplus[best] ? at : best), 0);
}
