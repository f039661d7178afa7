import { describe, expect, test } from 'vitest';
import { easterOf } from '../../dist/analysis/trend/calendars.js';
import { trendOf } from '../../dist/analysis/trend/trends.js';
import { judge } from '../../dist/analysis/trend/verdict.js';
import { sentenceOf } from '../../dist/output/trend-words.js';
import { DAY, formatPeriod } from '../../dist/time.js';
import { dailyCounts, feasts, START } from '../support/trends.js';

const judgeAfter = (counts, days) => judge(counts, START + days * DAY);
const dateOf = (time) => formatPeriod('day', time);
const sentence = (counts, at) =>
  sentenceOf(trendOf({ label: '#a', measure: 'share', counts }, { since: 0, at }));

describe('a spike on day 400', () => {
  const counts = dailyCounts(600, (day) => 100 + (day < 400 ? 0 : 20_000 * 2 ** ((400 - day) / 1.5)));

  test.each([
    [400, 'steady'],
    [401, 'rising'],
    [404, 'fading'],
    [408, 'fading'],
    [415, 'fading'],
    [600, 'steady'],
  ])('after %i days is %s', (days, verdict) => {
    expect(judgeAfter(counts, days).verdict).toBe(verdict);
  });

  test('is the peak while it fades, and no window that holds it is rising', () => {
    const { history, scales } = judgeAfter(counts, 408);
    expect(history.peakTime).toBe(START + 400 * DAY);
    expect(history.shareOfPeak).toBeCloseTo(0.044, 1.7);
    expect([scales.week.direction, scales.month.direction]).not.toContain('rising');
    expect(sentence(counts, START + 408 * DAY)).toMatch(
      /^#a is fading: it spiked on 5 February 2020 and is now at \d% of that/,
    );
  });
});

test.each([
  [2, 10],
  [10, 40],
  [30, 120],
  [120, 400],
])('a share that halves every %i days has that half-life, %i days after its peak', (halfLife, days) => {
  const counts = dailyCounts(
    200 + days,
    (day) => 1e5 * 2 ** (day < 200 ? (day - 200) / 10 : (200 - day) / halfLife),
  );
  expect(judgeAfter(counts, 200 + days).halfLife / halfLife).toBeCloseTo(1, 0.4);
});

test('a share that is level or rising has no half-life, and a rise says how little it foretells', () => {
  const rising = dailyCounts(400, (day) => 100 * 2 ** (day / 100));
  for (const counts of [dailyCounts(400, () => 100), rising])
    expect(judgeAfter(counts, 400).halfLife).toBeUndefined();
  expect(sentence(rising)).toMatch(/is rising.*A rise foretells little/);
});

test('Easter falls where it did', () => {
  const dates = ['1981-04-19', '2008-03-23', '2011-04-24', '2019-04-21', '2024-03-31', '2038-04-25'];
  expect(dates.map((date) => dateOf(easterOf(Number(date.slice(0, 4))) * DAY))).toEqual(dates);
});

test.each([
  ['a date', ['2019-10-31', '2020-10-31', '2021-10-31', '2022-10-31'], '2023-10-31', 0],
  ['a weekday', ['2019-11-28', '2020-11-26', '2021-11-25', '2022-11-24'], '2023-11-23', 0],
  ['Easter', ['2019-04-21', '2020-04-12', '2021-04-04', '2022-04-17'], '2023-04-09', 0],
  ['twelve moons', ['2019-05-06', '2020-04-24', '2021-04-13', '2022-04-02'], '2023-03-23', 1],
  ["a season's moon", ['2019-10-27', '2020-11-14', '2021-11-04', '2022-10-24'], '2023-11-12', 1],
])('a feast that keeps to %s has a cycle, and its next date is found', (_, dates, next, leeway) => {
  const { nextPeak } = judgeAfter(dailyCounts(1461, feasts(...dates)), 1461);
  expect(Math.abs(nextPeak - Date.parse(next)) / DAY).toBeLessThanOrEqual(leeway);
});

describe('a yearly term', () => {
  const season = feasts('2019-10-31', '2020-10-31', '2021-10-31', '2022-10-31', '2023-10-31');

  test('is never old news or a comeback for its season alone', () => {
    const counts = dailyCounts(1826, season);
    const verdicts = Array.from({ length: 73 }, (_, cut) => judgeAfter(counts, 1461 + 5 * cut).verdict);
    expect(verdicts.filter((verdict, at) => verdict !== verdicts[at - 1])).toEqual([
      'steady',
      'rising',
      'fading',
      'steady',
    ]);
  });

  test.each([
    [1.6, 'rising'],
    [1, 'steady'],
    [0.7, 'fading'],
    [0.4, 'old-news'],
  ])('that is %f times the year before is %s out of season', (growth, verdict) => {
    const counts = dailyCounts(1600, (day, time) => 10 * season(day, time) * growth ** (day / 365));
    const judgement = judgeAfter(counts, 1600);
    expect([judgement.verdict, dateOf(judgement.nextPeak)]).toEqual([verdict, '2023-10-31']);
    expect(judgement.scales.year.change + 1).toBeCloseTo(growth, 1);
  });
});

test.each([
  ['a level share', () => 100],
  ['steady growth', (day) => 100 * 2 ** (day / 300)],
  ['one feast', feasts('2021-03-01')],
  ['spikes at odd times', feasts('2019-03-01', '2020-08-10', '2021-01-20', '2022-05-30')],
  ['a weekly rhythm', (day) => (day % 7 === 0 ? 900 : 100)],
])('%s is no yearly cycle', (_, story) => {
  expect(judgeAfter(dailyCounts(1461, story), 1461).nextPeak).toBeUndefined();
});
