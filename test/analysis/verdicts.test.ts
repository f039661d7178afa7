// A few of each simulation that bench/suites/verdicts.js runs by the thousand, and histories with one point each.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { directionRate, SCALES, simulate, VERDICTS, verdictRate } from '../../bench/simulate.js';
import { judge } from '../../dist/analysis/trend/verdict.js';
import { Random } from '../../dist/generate/random.js';
import { DAY, HOUR } from '../../dist/time.js';

describe.each(Object.keys(SCALES))('over the scale "%s"', (scale) => {
  test('at most 5% of flat series are called rising or falling', () => {
    const rate = directionRate(scale, 1, ['rising', 'falling'], { runs: 80, uses: [50, 100_000] });
    expect(rate).toBeLessThanOrEqual(0.05);
  });

  test('at least 90% of those that double or halve are called rightly', () => {
    const options = { runs: 30, uses: [1000, 10_000] };
    expect(directionRate(scale, 2, ['rising'], options)).toBeGreaterThanOrEqual(0.9);
    expect(directionRate(scale, 0.5, ['falling'], options)).toBeGreaterThanOrEqual(0.9);
  });
});

test.each(Object.entries(VERDICTS))('at least nine in ten %s tags are called %s', (story) => {
  expect(verdictRate(story, { runs: 20 })).toBeGreaterThanOrEqual(0.9);
});

const bump = (ago, centre, width) => Math.exp(-(((ago - centre) / width) ** 2));

/** `share` is a function of the days before the end. */
function judged(days, uses, share) {
  const { counts, until } = simulate(new Random(1), (hour) => share(days - hour / 24), {
    hours: days * 24,
    uses,
  });
  return { ...judge(counts, until), until };
}

test('a tag can rise this week while it has fallen for months', () => {
  const story = (ago) => Math.min(2 ** (ago / 100), 4) * 2.5 ** Math.max(1 - ago / 7, 0);
  expect(judged(400, 200_000, story)).toMatchObject({
    verdict: 'fading',
    scales: { week: { direction: 'rising' }, year: { direction: 'falling' } },
  });
});

test.each([
  ['a spike of a week, long past', 'steady', (ago) => 1 + 50 * (ago > 300 && ago < 307)],
  ['a spike on the first days', 'steady', (ago) => 1 + 50 * (ago > 697)],
  ['a spike across two recent weeks', 'steady', (ago) => 1 + 50 * bump(ago, 21, 0.5)],
  ['a tag that was only ever a spike', 'old-news', (ago) => bump(ago, 400, 1)],
  ['a burst that ended days ago', 'old-news', (ago) => bump(ago, 4, 0.5)],
  ['a dead tag with one busy day', 'old-news', (ago) => 0.01 + bump(ago, 500, 40) + 3 * bump(ago, 2, 0.3)],
  [
    'a dead tag that is back this week',
    'comeback',
    (ago) => 0.01 + bump(ago, 500, 40) + Math.max(1 - ago / 5, 0),
  ],
  ['a tag born three days ago', 'rising', (ago) => Math.max(3 - ago, 0)],
  ['a steady tag that breaks out', 'rising', (ago) => 1 + 5 * Math.max(4 - ago, 0)],
  [
    'a long rise that has collapsed',
    'fading',
    (ago) => (ago > 25 ? 2 ** ((25 - ago) / 100) : 0.2 + ago / 31),
  ],
  ['a tag of one day a week', 'steady', (ago) => 1 + 30 * (Math.floor(ago) % 7 === 3)],
])('%s is %s', (_, verdict, story) => {
  expect(judged(700, 100_000, story).verdict).toBe(verdict);
});

test('a tag of few uses can be old news too', () => {
  expect(judged(700, 70, (ago) => 0.01 + bump(ago, 500, 100)).verdict).toBe('old-news');
});

test('the change and the peak are those of the true share', () => {
  expect(judged(730, 1e6, (ago) => 2 ** (-ago / 365)).scales.year.change).toBeCloseTo(1, 0.8);
  const { history, until } = judged(730, 1e6, (ago) => 0.1 + 0.9 * bump(ago, 500, 40));
  expect(history.shareOfPeak).toBeCloseTo(0.1, 1.5);
  expect(Math.abs((until - history.peakTime) / DAY - 500)).toBeLessThan(21);
});

test.each([
  ['history', 2, 100_000],
  ['uses', 400, 25],
])('for want of %s the verdict is unknown', (lack, days, uses) => {
  expect(judged(days, uses, (ago) => 1 / (1 + ago))).toMatchObject({ verdict: 'unknown', lack });
});

test('any counts get finite answers, which nothing after the end can change', () => {
  const period = fc.tuple(
    fc.constantFrom(1, 1, 1, 5, 900),
    fc.constantFrom(0, 0, 1, 40, 1e7),
    fc.constantFrom(1, 1e3, 1e6),
  );
  const periods = fc.array(period, { maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(periods, fc.constantFrom(HOUR, DAY, 31 * DAY), fc.nat(200), (list, step, cut) => {
      let time = Date.UTC(2015, 0);
      const rows = list.map(([gap, uses, exposure]) => {
        time += gap * step;
        return { time, uses, exposure };
      });
      const countsOf = (some) => {
        const [times, uses, exposure] = ['time', 'uses', 'exposure'].map((name) =>
          Float64Array.from(some, (row) => row[name]),
        );
        return { step, times, uses, exposure };
      };
      const until = rows[cut]?.time ?? time + step;
      const judgement = judge(countsOf(rows), until);
      expect(judge(countsOf(rows.slice(0, cut)), until)).toEqual(judgement);
      for (const { direction, change } of Object.values(judgement.scales))
        expect(Number.isFinite(change)).toBe(direction !== 'unknown');
      if (!judgement.history) return;
      expect(judgement.history.shareOfPeak).toBeGreaterThanOrEqual(0);
      expect(judgement.history.shareOfPeak).toBeLessThanOrEqual(1);
      expect(judgement.history.peakTime).toBeLessThan(until);
    }),
    { numRuns: 20 },
  );
});
