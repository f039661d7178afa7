// How often `trend` is right on simulated counts: the tables of docs/trend.md. Seeded, so every run agrees.
import { figure } from '../measure.js';
import { CLIMATES, directionRate, SCALES, VERDICTS, verdictRate } from '../simulate.js';

const RUNS = 1000;

const CASES = [
  [
    'flat, 50 to 100,000 uses, called rising or falling',
    1,
    ['rising', 'falling'],
    [50, 100_000],
    { atMost: 5 },
  ],
  ['doubling, 1,000 uses, called rising', 2, ['rising'], [1000, 1000], { atLeast: 90 }],
  ['halving, 1,000 uses, called falling', 0.5, ['falling'], [1000, 1000], { atLeast: 90 }],
];

export function run() {
  const percent = (what, rate, target) =>
    figure(what, 100 * rate, { unit: '%', detail: `${RUNS} series`, ...target });
  for (const [name, climate] of Object.entries(CLIMATES)) {
    for (const scale of Object.keys(SCALES)) {
      for (const [what, factor, directions, uses, target] of CASES) {
        const rate = directionRate(scale, factor, directions, { runs: RUNS, uses, climate });
        // Rough weather shows where the method gives out, and has no target.
        percent(`${name} noise, ${scale}: ${what}`, rate, climate === CLIMATES.usual && target);
      }
    }
    for (const [story, verdict] of Object.entries(VERDICTS)) {
      const rate = verdictRate(story, { runs: RUNS, climate });
      percent(
        `${name} noise: ${story}, called ${verdict}`,
        rate,
        climate === CLIMATES.usual && { atLeast: 90 },
      );
    }
  }
}
