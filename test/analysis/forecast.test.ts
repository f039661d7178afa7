import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  forecastCases,
  rateOf,
  readSeries,
  scoreOf,
  spikeCases,
  verdictCases,
} from '../../bench/backtest.js';
import { forecastOf } from '../../dist/analysis/trend/forecast.js';
import { prospectOf } from '../../dist/analysis/trend/prospect.js';
import { trendOf } from '../../dist/analysis/trend/trends.js';
import { judge } from '../../dist/analysis/trend/verdict.js';
import { forecast, trend } from '../../dist/index.js';
import { DAY, HOUR, WEEK } from '../../dist/time.js';
import { bin, scratch } from '../support/cli.js';
import { rowsOf } from '../support/counts.js';
import { corpus, haveCorpus, havePrograms } from '../support/needs.js';
import { addTrends, csvOf, dailyCounts, feasts, START, trendRows } from '../support/trends.js';

const { dir, ok, run, path, write } = scratch();
beforeAll(() => addTrends(path('oldnews-store')));
const halloween = feasts('2019-10-31', '2020-10-31', '2021-10-31', '2022-10-31');

test('a row for each day and tag, per million tweets, up to 30 days on', () => {
  const csv = ok(['forecast', 'flat', 'gone', '--at', '2019-04-01']);
  expect(csv.split('\n')[0]).toBe('time,hashtag,expected,low,high');
  const rows = trendRows(csv);
  expect(rows).toHaveLength(2 * 31);
  expect([rows[0], rows.at(-1)]).toMatchObject([
    { time: '2019-04-01T00:00:00Z', hashtag: 'flat', expected: '250000' },
    { time: '2019-05-01T00:00:00Z', hashtag: 'gone', expected: '0' },
  ]);
});

test('with no totals the values are counts a day, and an index stays an index', async () => {
  const last = async (header, step) => {
    const rows = Array.from({ length: 200 }, (_, at) => `${new Date(START + at * step).toISOString()},70`);
    const counts = write('level.csv', [header, ...rows].join('\n'));
    return (await rowsOf(forecast([], { counts }))).at(-1)[2];
  };
  expect(await last('time,count', DAY)).toBe(70);
  expect(await last('time,count', HOUR)).toBe(24 * 70);
  expect(await last('time,count', WEEK)).toBe(10);
  expect(await last('Week,rain: (Worldwide)', WEEK)).toBe(70);
});

test('too short a record gets empty values, and the reason', () => {
  const { stdout, stderr } = run(['forecast', 'flat', '--at', '2019-01-03', '--to', '2019-01-03']);
  expect(stdout).toBe('time,hashtag,expected,low,high\n2019-01-03T00:00:00Z,flat,,,\n');
  expect(stderr).toContain('#flat cannot be forecast: too little has been collected');
});

test.each([
  ['2019-02-01', '--to is too early: the forecast starts on 2019-05-01'],
  ['2040', '--to is more than ten years on'],
])('--to %s is wrong usage', (to, message) => {
  expect(run(['forecast', 'flat', '--to', to])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test.each([
  ['a level', () => 1000],
  ['a weekly rhythm', (day) => (day % 7 === 2 ? 5000 : 1000)],
  ['an even rise', (day) => 2 ** (day / 100)],
  ['an even fall', (day) => 1e9 * 2 ** (-day / 100)],
  ['a feast', halloween],
])('%s is followed for 30 days', (_, story) => {
  const outlook = forecastOf(dailyCounts(1380, story), START + 1380 * DAY);
  for (let day = 1380; day < 1410; day++) {
    const time = START + day * DAY;
    const error = Math.log((1e6 * outlook(time / DAY).expected) / story(day, time));
    // The days beside a feast are blurred with their neighbours.
    expect(Math.abs(error)).toBeLessThan(story === halloween ? 0.6 : 0.2);
  }
});

test('the band holds plain noise about four times in five', () => {
  const held = Array.from({ length: 40 }, (_, seed) => {
    const counts = dailyCounts(430, () => 1000, seed);
    const outlook = forecastOf(counts, START + 400 * DAY);
    return [...counts.uses.subarray(400)].map((uses, ahead) => {
      const { low, high } = outlook(START / DAY + 400 + ahead);
      return { held: uses >= 1e6 * low && uses <= 1e6 * high };
    });
  });
  expect(rateOf(held.flat(), 'held').rate).toBeGreaterThan(0.74);
  expect(rateOf(held.flat(), 'held').rate).toBeLessThan(0.86);
});

test.each([
  ['in-time', 400, () => 1000, '2020-03-01'],
  ['late', 401, (day) => (day === 400 ? 90_000 : 1000), '2020-03-01'],
  ['gone', 400, (day) => (day < 150 ? 1000 : 20), '2020-03-01'],
  ['before-season', 1300, halloween, '2022-09-01'],
  ['in-season', 1300, halloween, '2022-10-31'],
  ['after-season', 1300, halloween, '2022-11-20'],
])('the answer can be %s', (kind, days, story, to) => {
  const judged = trendOf({ measure: 'share', counts: dailyCounts(days, story) }, { since: 0 });
  expect(prospectOf(judged, Date.parse(to)).answer.kind).toBe(kind);
});

test('there is no answer for a day that lies further ahead than the record reaches back', () => {
  const judged = trendOf({ measure: 'share', counts: dailyCounts(6, () => 1000) }, { since: 0 });
  expect([prospectOf(judged, START + 9 * DAY).answer?.kind, prospectOf(judged).answer]).toEqual([
    'in-time',
    undefined,
  ]);
});

describe('nothing from --at on leaks in', () => {
  test.each([forecast, trend])('to %o, from a file', async (ask) => {
    const at = '2022-10-20T06:30Z';
    const whole = dailyCounts(
      1461,
      (day, time) => halloween(day, time) * (time + DAY > Date.parse(at) ? 50 : 1),
    );
    const answer = (counts) => rowsOf(ask('a', { counts: write('a.csv', csvOf(counts)), at }));
    expect(await answer(whole)).toEqual(await answer(dailyCounts(1388, halloween)));
  });

  test('from a store, even within the hour', async () => {
    const late = { created_at: Date.parse('2019-04-01T00:45Z'), hashtags: ['flat'] };
    addTrends(path('later'), Array(50).fill(late));
    const answer = (store) => rowsOf(forecast('flat', { store: path(store), at: '2019-04-01T00:30Z' }));
    expect(await answer('later')).toEqual(await answer('oldnews-store'));
  });

  test('from any counts, whose forecast is finite and within its band', () => {
    const period = fc.tuple(
      fc.constantFrom(1, 1, 1, 5, 200),
      fc.constantFrom(0, 0, 1, 40, 1e7),
      fc.constantFrom(1, 1e6),
    );
    const periods = fc.array(period, { minLength: 1, maxLength: 200, size: 'max' });
    fc.assert(
      fc.property(
        periods,
        fc.constantFrom(HOUR, DAY, WEEK),
        fc.nat(),
        fc.nat(3000),
        (list, step, cut, ahead) => {
          let time = START;
          const times = Float64Array.from(list, ([gap]) => (time += gap * step));
          const [uses, exposure] = [1, 2].map((part) => Float64Array.from(list, (row) => row[part]));
          const kept = 1 + (cut % list.length);
          const until = times[kept - 1] + step;
          const outlookOf = (counts) =>
            forecastOf({ step, ...counts }, until)(Math.floor(until / DAY) + ahead);
          const { expected, low, high } = outlookOf({ times, uses, exposure });
          expect(
            outlookOf({
              times: times.slice(0, kept),
              uses: uses.slice(0, kept),
              exposure: exposure.slice(0, kept),
            }),
          ).toEqual({ expected, low, high });
          expect(low >= 0 && low <= expected && expected <= high && high < Infinity).toBe(true);
        },
      ),
      { numRuns: 40 },
    );
  });
});

test.runIf(havePrograms('script'))('a terminal gets the past, the forecast and an answer that fit it', () => {
  const command = `stty cols 70; "${process.execPath}" "${bin}" forecast up --to 2019-05-20`;
  const env = { ...process.env, NO_COLOR: '1', OLDNEWS_STORE: '' };
  const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], { cwd: dir, env, encoding: 'utf8' });
  expect(stdout).toMatch(/[▁-█]━+/);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(
    /Will you be too late on 20 May 2019\? (No|Probably not)\. Expect #up .* present level\. $/,
  );
  expect(Math.max(...stdout.split('\r\n').map((line) => line.length))).toBeLessThan(70);
});

describe.runIf(haveCorpus())('real series', () => {
  let all = [];
  let daily = [];
  beforeAll(async () => {
    all = await readSeries(corpus('series'));
    daily = all.filter(({ isDaily }) => isDaily);
  });

  test('every model-labelled verdict holds', () => {
    const rows = readFileSync(corpus('expected/verdicts.tsv'), 'utf8').trim().split('\n').slice(1);
    for (const [name, at, allowed, cycle, why] of rows.map((row) => row.split('\t'))) {
      const { verdict, nextPeak } = judge(all.find((series) => series.name === name).counts, Date.parse(at));
      expect(allowed.split(','), `${name}: ${why}`).toContain(verdict);
      expect(nextPeak !== undefined, name).toBe(cycle === 'yearly');
    }
  });

  test('a spike is rising on its day, and not a week on', () => {
    const cases = daily.filter(({ isAside }) => isAside).flatMap(spikeCases);
    expect(rateOf(cases, 'upOnTheDay').rate).toBeGreaterThan(0.8);
    expect(rateOf(cases, 'upAWeekOn').rate).toBeLessThan(0.1);
  });

  test('yearly terms have a cycle and are not old news, and few others have one', () => {
    const cases = daily.flatMap((series) => verdictCases(series, 1100));
    expect(rateOf(cases, 'cycleOfYearly').rate).toBeGreaterThan(0.85);
    expect(rateOf(cases, 'cycleOfOthers').rate).toBeLessThan(0.15);
    expect(rateOf(cases, 'yearlyOldNews').rate).toBe(0);
  });

  test('the forecast beats the last value, and its band holds about four times in five', () => {
    const cases = daily.flatMap((series) => forecastCases(series, 401));
    for (const ahead of [1, 7, 30]) {
      const { ratio, rate } = scoreOf(cases, ahead);
      expect(ratio).toBeLessThan(0.95);
      expect(Math.abs(rate - 0.8)).toBeLessThan(0.07);
    }
  });
});
