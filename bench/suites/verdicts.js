// How often `trend` is right on simulated counts: the tables of docs/trend.md. Seeded, so every run agrees.
import { figure } from '../measure.js';
import { CLIMATES, directionRate, SCALES, VERDICTS, verdictRate } from '../simulate.js';

const RUNS = { usual: 1000, rough: 300, story: 300 };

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
  for (const [name, climate] of Object.entries(CLIMATES)) {
    // Rough noise shows where the method gives out, and has no targets.
    const show = (what, rate, runs, target) =>
      figure(`${name} noise, ${what}`, 100 * rate, {
        unit: '%',
        detail: `${runs} series`,
        ...(name === 'usual' && target),
      });
    for (const scale of Object.keys(SCALES)) {
      for (const [what, factor, directions, uses, target] of CASES) {
        const runs = RUNS[name];
        show(
          `${scale}: ${what}`,
          directionRate(scale, factor, directions, { runs, uses, climate }),
          runs,
          target,
        );
      }
    }
    for (const [story, verdict] of Object.entries(VERDICTS)) {
      const runs = RUNS.story;
      show(`${story}: called ${verdict}`, verdictRate(story, { runs, climate }), runs, { atLeast: 90 });
    }
  }
}
