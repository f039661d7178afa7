// Daily and weekly rhythms, learned by the ratio to a centred moving average. They are folded into the
// exposure, so that the uses stay counts and a tag that merely keeps its rhythm has a flat share.
import { DAY, WEEK } from '../../time.js';
import { type Counts, median, sum, within } from './counts.js';

const LEARNED_FROM = 16 * WEEK;
/** Past this many uses, a period is no surer a guide to the rhythm: its noise is no longer that of counting. */
const SURE_USES = 30;
/** A rhythm starts from this many uses' worth of belief that there is none. */
const PRIOR_USES = 4;

export interface Adjusted extends Counts {
  /** The cycles that the counts may have, but are too short to show. */
  unlearned: number[];
}

interface Observation {
  uses: number;
  expected: number;
}

export function withoutCycles(counts: Counts, until: number): Adjusted {
  const adjusted: Adjusted = { ...counts, exposure: counts.exposure.slice(), unlearned: [] };
  for (const cycle of [DAY, WEEK].filter((length) => length >= 2 * counts.step)) {
    const slots = Math.round(cycle / counts.step);
    const slotOf = (time: number) => Math.floor((time / cycle - Math.floor(time / cycle)) * slots + 1e-6);
    const recent = within(adjusted, until - LEARNED_FROM, until);
    if (!(recent.times[recent.times.length - 1] + counts.step - recent.times[0] >= 3 * cycle)) {
      adjusted.unlearned.push(cycle);
      continue;
    }
    const bySlot = Array.from({ length: slots }, (): Observation[] => []);
    forEachExpected(recent, cycle, (time, observation) => bySlot[slotOf(time)].push(observation));
    const factors = factorsOf(bySlot);
    for (let at = 0; at < counts.times.length; at++)
      adjusted.exposure[at] *= factors[slotOf(counts.times[at])];
  }
  return adjusted;
}

/** Visits each period that has a whole cycle around it, with the uses that the share in that cycle implies. */
function forEachExpected(
  { times, uses, exposure }: Counts,
  cycle: number,
  visit: (time: number, observation: Observation) => void,
): void {
  const around = { from: 0, to: 0, uses: 0, exposure: 0 };
  for (let at = 0; at < times.length; at++) {
    const [since, until] = [times[at] - cycle / 2, times[at] + cycle / 2];
    for (; times[around.to] < until; around.to++) {
      around.uses += uses[around.to];
      around.exposure += exposure[around.to];
    }
    for (; times[around.from] < since; around.from++) {
      around.uses -= uses[around.from];
      around.exposure -= exposure[around.from];
    }
    if (since < times[0] || around.to === times.length || around.uses === 0) continue;
    visit(times[at], { uses: uses[at], expected: (exposure[at] * around.uses) / around.exposure });
  }
}

function factorsOf(bySlot: Observation[][]): number[] {
  const factors = bySlot.map(factorOf);
  const mean = sum(factors) / factors.length;
  return factors.map((factor) => factor / mean);
}

/** Each is kept near what is usual for its slot, or a spike and its shadow would be learned as a rhythm. */
function factorOf(observations: Observation[]): number {
  const usual = median(observations.map(({ uses, expected }) => uses / expected));
  const total = { uses: PRIOR_USES, expected: PRIOR_USES };
  for (const { uses, expected } of observations) {
    const weight = 1 / (1 + expected / SURE_USES);
    const leeway = 0.5 * usual * expected + 3 * Math.sqrt(expected) + 1;
    total.uses += weight * Math.max(usual * expected - leeway, Math.min(uses, usual * expected + leeway));
    total.expected += weight * expected;
  }
  return total.uses / total.expected;
}
