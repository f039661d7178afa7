// The long view of a tag: how high it has stood, where it stands now, and whether it went away in between.
import { DAY, HOUR, startOf, WEEK } from '../../time.js';
import { binned, type Counts, median, sum, within } from './counts.js';

/** A block is stretched until it would hold this many uses at the tag's mean share, so that none is mostly noise. */
const BLOCK_USES = 20;
/** A level is the median of a block and this many at either side, which a spike cannot lift. */
const REACH = 2;
/** At this share of a peak, or less, a tag has gone away. */
export const GONE = 0.2;
const RETURN = { growth: 3, within: 730 * DAY };

export interface History {
  peakTime: number;
  /** From 0 to 1. */
  shareOfPeak: number;
  /** Whether it is still at half of its peak or more in the newest block, however brief that may prove. */
  isFresh: boolean;
  /** For a tag that has come back: when it had peaked before it went away. */
  formerPeakTime?: number;
}

interface Stretch {
  since: number;
  until: number;
  share: number;
}

/** Needs some uses. With `isClimbing`, the newest block is taken for the present level and not for a spike. */
export function historyOf(counts: Counts, until: number, isClimbing: boolean): History {
  const mean = sum(counts.uses) / sum(counts.exposure);
  const blocks = blocksOf(counts, until, BLOCK_USES / mean);
  const levels = blocks.map((_, at): Stretch => {
    const around = blocks.slice(Math.max(at - REACH, 0), at + REACH + 1);
    const share = median(around.map((block) => block.share));
    return { since: around[0].since, until: around[around.length - 1].until, share };
  });
  const [newest, present] = [blocks[blocks.length - 1], levels[levels.length - 1]];
  if (isClimbing) present.share = Math.max(present.share, newest.share);

  const heyday = heydayOf(counts);
  const peak = highest([...levels, heyday]);
  const former = formerPeak(levels, mean);
  return {
    peakTime: busiestTime(counts, peak),
    shareOfPeak: present.share / peak.share,
    isFresh: newest.share >= peak.share / 2 || peak.until > until - DAY,
    formerPeakTime: former && busiestTime(counts, former),
  };
}

/** Cut from the newest period backwards. Gaps take up no room, and what is left at the start joins its neighbour. */
function blocksOf(counts: Counts, until: number, leastExposure: number): Stretch[] {
  const { times, exposure } = counts;
  const span = until - times[0];
  const length = span > 20 * WEEK ? WEEK : span > 3 * WEEK ? 2 * DAY : span > WEEK ? DAY : 6 * HOUR;
  const edges = [until];
  for (let at = times.length - 1, held = 0; at >= 0; at--) {
    held += exposure[at];
    if (held < leastExposure || edges[0] - times[at] < length) continue;
    edges.unshift(times[at]);
    held = 0;
  }
  edges.splice(0, edges.length > 1 ? 1 : 0, times[0]);
  return edges.slice(1).map((end, at) => stretchOf(counts, edges[at], end));
}

function stretchOf(counts: Counts, since: number, until: number): Stretch {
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

function highest(stretches: Stretch[]): Stretch {
  return stretches.reduce((best, stretch) => (stretch.share >= best.share ? stretch : best));
}

/** The peak before a lull from which the tag has lately climbed back, and not fallen again. */
function formerPeak(levels: Stretch[], mean: number): Stretch | undefined {
  const present = levels[levels.length - 1];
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
function busiestTime(counts: Counts, stretch: Stretch): number {
  const period = stretch.until - stretch.since > 2 * DAY ? 'day' : 'hour';
  const width = period === 'day' ? DAY : HOUR;
  const [since, until] = [startOf(period, stretch.since), startOf(period, stretch.until - 1) + width];
  const surplus = binned(counts, since, until, width).map(({ uses, exposure }) =>
    exposure > 0 ? uses - exposure * stretch.share : -Infinity,
  );
  return since + width * surplus.reduce((best, value, at) => (value > surplus[best] ? at : best), 0);
}
