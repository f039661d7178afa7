// What a trend is judged from, and the sums that every step takes of it. The steps: cycles.ts takes out the
// daily and weekly rhythm, direction.ts fits each window, history.ts finds peaks, and verdict.ts decides.

import type { Counts } from '../../formats/counts/periods.js';
import { DAY, WEEK } from '../../time.js';

export type { Counts };

export interface Bin {
  /** The mean time of its exposure. NaN in a gap. */
  time: number;
  uses: number;
  exposure: number;
}

/** The periods that start from `since` up to `until`. */
export function within(counts: Counts, since: number, until: number): Counts {
  const [from, to] = [firstFrom(counts.times, since), firstFrom(counts.times, until)];
  return {
    step: counts.step,
    times: counts.times.subarray(from, to),
    uses: counts.uses.subarray(from, to),
    exposure: counts.exposure.subarray(from, to),
  };
}

/** Bins of one width, oldest first, of which the last ends at `until`. Gaps are among them. */
export function binned(counts: Counts, since: number, until: number, width: number): Bin[] {
  const { times, uses, exposure } = within(counts, since, until);
  const length = Math.ceil((until - since) / width);
  const bins = Array.from({ length }, () => ({ time: 0, uses: 0, exposure: 0 }));
  for (let at = 0; at < times.length; at++) {
    const bin = bins[length - Math.ceil((until - times[at]) / width)];
    bin.time += times[at] * exposure[at];
    bin.uses += uses[at];
    bin.exposure += exposure[at];
  }
  for (const bin of bins) bin.time /= bin.exposure;
  return bins;
}

/**
 * The end of the last whole bin, counting from the start of the record. Long views stop there: bins that were cut
 * afresh each day would deal the same spikes out differently, and a verdict near its limit would flicker.
 */
export function settled({ times, step }: Counts, until: number, width: number): number {
  return width < WEEK || step > DAY ? until : until - ((until - (times[0] ?? until)) % width);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

/** Leaves out NaN, which marks a gap, and is NaN if nothing else is there. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  // A typed array sorts NaN last.
  const sorted = new Float64Array(values).sort();
  let known = sorted.length;
  while (known > 0 && Number.isNaN(sorted[known - 1])) known--;
  if (known === 0) return Number.NaN;
  const place = fraction * (known - 1);
  const below = sorted[Math.floor(place)];
  return place % 1 === 0 ? below : below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

function firstFrom(times: Float64Array, time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] < time) low = middle + 1;
    else high = middle;
  }
  return low;
}
