// Where a term's level is heading, once its weekdays and its season are taken out. The last day is pulled towards
// the medians of the last week, month and quarter, the harder the further one looks ahead. A drift goes on only if
// it has been even.
import { median } from './counts.js';

/**
 * A median pulls by √h / (√h + resistance) of the way to it, h days ahead. Attention falls back after a stir far
 * more often than it climbs back after a slump, so a pull upwards meets more resistance.
 */
const PULLS = [
  { days: 7, down: 1.3, up: 3 },
  { days: 28, down: 5, up: 10 },
  { days: 91, down: 16, up: Infinity },
];
/** A drift is looked for in this many steps from one week, month or quarter to the next. */
const DRIFT = { blocks: [7, 30, 91], steps: 4 };

/** Gives the expected log `ahead` days after the last known one, going by the logs before `end`. */
export function levelAt(logs: Float64Array, end: number): (ahead: number) => number {
  const medianOf = (days: number, back = 0) =>
    end - back < days / 2 && back > 0
      ? Number.NaN
      : median(logs.subarray(Math.max(end - back - days, 0), end - back));
  const drifts = DRIFT.blocks.map((days) => {
    const medians = Array.from({ length: DRIFT.steps + 1 }, (_, block) => medianOf(days, block * days));
    return { ...slopesOf(medians, days), reach: DRIFT.steps * days };
  });
  // A drift dies away over about as long as it has been seen to last.
  const drifted = (slope: 'past' | 'future', days: number) =>
    drifts
      .map((drift) => -drift[slope] * drift.reach * Math.expm1(-days / drift.reach))
      .reduce((most, move) => (Math.abs(move) > Math.abs(most) ? move : most));
  // A median tells of the middle of its days, so it is carried along the drift to their end.
  const targets = PULLS.map(({ days }) => medianOf(days) + drifted('past', (Math.min(days, end) - 1) / 2));

  return (ahead) => {
    const root = Math.sqrt(ahead);
    let level = logs[end - 1];
    PULLS.forEach(({ down, up }, at) => {
      const gap = targets[at] - level;
      level += (gap * root) / (root + (gap < 0 ? down : up));
    });
    return level + drifted('future', ahead);
  };
}

/**
 * Takes the medians of blocks of `days`, newest first. There is a drift if every step between them goes the same
 * way. So far it has had the pace of the middle step, and it goes on at that of the least, shrunk as the steps differ.
 */
function slopesOf(medians: number[], days: number): { past: number; future: number } {
  const steps = medians.slice(1).map((earlier, at) => (medians[at] - earlier) / days);
  if (!steps.every((step) => step * steps[0] > 0)) return { past: 0, future: 0 };
  const sizes = steps.map(Math.abs);
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  return { past: median(steps), future: Math.sign(steps[0]) * least * Math.sqrt(least / most) };
}
