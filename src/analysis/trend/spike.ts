// The short view of a term: whether it has just spiked, and how fast it is falling from a peak. The trends of
// direction.ts and the levels of history.ts are built to ignore spikes, so they cannot see these.
import { DAY, HOUR, startOf } from '../../time.js';
import { binned, type Counts, median } from './counts.js';
import { fitWindow } from './direction.js';

/** A spike is the highest day for two weeks, at this many times the median of the 90 days before it. */
const SPIKE = { times: 8, leastUses: 20, highestFor: 14 * DAY, usualFrom: 90 * DAY, leastBins: 7 };
/** The present is the latest day, or as many as would hold this many uses if the spike had gone on. */
const PRESENT_USES = 10;
/** A fall is timed over the shortest window in which it is this many standard errors from zero. */
const FALL = { errors: 8, errorsInLongest: 2, leastPeriods: 5, longest: 365 * DAY };

export interface Spike {
  /** The start of its day. */
  time: number;
  share: number;
  /** Its share over the usual one before it. Infinite for a term that was not used. */
  times: number;
  /** The present share over the spike's, from 0 to 1. */
  left: number;
}

/** The latest spike of the last 90 days. In weekly or monthly counts, a week or a month takes a day's place. */
export function spikeOf(counts: Counts, until: number): Spike | undefined {
  const width = Math.max(counts.step, DAY);
  const usualFrom = Math.max(SPIKE.usualFrom, SPIKE.leastBins * width);
  const bins = binned(counts, until - 2 * usualFrom, until, width).filter(({ exposure }) => exposure > 0);
  const shareOf = ({ uses, exposure }: { uses: number; exposure: number }) => uses / exposure;
  const present = { uses: 0, exposure: 0 };
  for (const bin of bins.toReversed()) {
    if (bin.time < until - SPIKE.usualFrom) break;
    if (bin.uses < SPIKE.leastUses) continue;
    const share = shareOf(bin);
    const before = (length: number) =>
      bins.filter(({ time }) => time < bin.time && time >= bin.time - length).map(shareOf);
    if (before(Math.max(SPIKE.highestFor, width)).some((other) => other > share)) continue;
    const usual = before(usualFrom);
    if (usual.length < SPIKE.leastBins || share < SPIKE.times * median(usual)) continue;
    for (let at = bins.length - 1; present.exposure * share < PRESENT_USES; at--) {
      present.uses += bins[at].uses;
      present.exposure += bins[at].exposure;
    }
    const left = Math.min(shareOf(present) / share, 1);
    return { time: startOf('day', bin.time), share, times: share / median(usual), left };
  }
  return undefined;
}

/**
 * The days in which the share halves at its latest clear rate of fall. A fall slows as it goes, so the windows tried
 * end at `until` and double in length, and only just after a peak do they reach back to it.
 */
export function halfLifeOf(counts: Counts, peakTime: number, until: number): number | undefined {
  const shortest = FALL.leastPeriods * Math.max(counts.step, Math.min((until - peakTime) / 10, DAY));
  const longest = Math.min(
    Math.max((until - peakTime) / 2, Math.min(until - peakTime, 6 * shortest)),
    FALL.longest,
  );
  for (let length = Math.min(shortest, longest); length > 0; length = Math.min(2 * length, longest)) {
    const unit = length >= FALL.leastPeriods * DAY ? DAY : HOUR;
    const width = Math.max(Math.ceil(length / 30 / unit) * unit, counts.step);
    const fit = fitWindow(counts, { since: until - length, until, width });
    const errors = length === longest ? FALL.errorsInLongest : FALL.errors;
    if (fit && -fit.slope > errors * Math.sqrt(fit.variance)) return (Math.LN2 * length) / -fit.slope / DAY;
    if (length === longest) break;
  }
  return undefined;
}
