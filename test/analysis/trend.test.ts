import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { trend } from '../../dist/index.js';
import { formatTime, WEEK } from '../../dist/time.js';
import { bin, scratch } from '../support/cli.js';
import { rowsOf } from '../support/counts.js';
import { corpus, haveCorpus, havePrograms } from '../support/needs.js';
import { addTrends, START, trendRows, verdictsOf } from '../support/trends.js';

const { dir, ok, run, path, write } = scratch();
beforeAll(() => addTrends(path('oldnews-store')));

test('a row a tag and scale, judged by share: an outage and a trebled capture rate are no trend', () => {
  const csv = ok(['trend', '#UP', 'flat', 'gone', 'up']);
  expect(csv.split('\n')[0]).toBe(
    'hashtag,scale,direction,change,uses,verdict,peak_time,share_of_peak,cycle,next_peak,half_life',
  );
  expect(verdictsOf(csv)).toEqual({ up: 'rising', flat: 'steady', gone: 'old-news' });
  const rows = trendRows(csv);
  expect(rows.slice(5, 10).map((row) => [row.scale, row.direction, row.change, row.uses])).toEqual([
    ['day', 'unknown', '', '30'],
    ['week', 'steady', '0', '210'],
    ['month', 'steady', '0', '550'],
    ['year', 'unknown', '', '1450'],
    ['all', 'steady', '0', '1450'],
  ]);
  expect(Number(rows[2].change)).toBeCloseTo(2 ** 1.5 - 1, 0.4);
  expect(rows[10]).toMatchObject({ peak_time: expect.stringMatching(/^2019-01-/), share_of_peak: '0' });
});

test('--at and --since choose what is looked at', () => {
  expect(trendRows(ok(['trend', 'gone', '--at', '2019-01-29']))[4]).toMatchObject({
    verdict: 'steady',
    uses: '560',
  });
  expect(verdictsOf(ok(['trend', 'gone', '--since', '2019-03']))).toEqual({ gone: 'unknown' });
  expect(verdictsOf(ok(['trend', 'up', '--at', '2020']))).toEqual({ up: 'unknown' });
  expect(verdictsOf(ok(['trend', 'up', '--at', '2018']))).toEqual({ up: 'unknown' });
});

test('two days are too little for a verdict, or for a share of the peak', () => {
  const [row] = trendRows(ok(['trend', 'gone', '--at', '2019-01-03']));
  expect(row).toMatchObject({ uses: '20', verdict: 'unknown', share_of_peak: '' });
});

test('the library takes --lang too', async () => {
  const usesIn = async (lang) => (await rowsOf(trend('flat', { store: path('oldnews-store'), lang })))[4][4];
  expect([await usesIn('en'), await usesIn('ja')]).toEqual([1450, 0]);
});

test('a tag never seen is unknown, and near ones are suggested', () => {
  const { status, stdout, stderr } = run(['trend', 'falt']);
  expect([status, verdictsOf(stdout)]).toEqual([0, { falt: 'unknown' }]);
  expect(stderr).toContain('Did you mean #flat?');
});

test.each(['trend', 'forecast'])('%s takes queries, and then names its column so', (command) => {
  const rows = trendRows(ok([command, 'up', 'lang:ja', '--query', '#up OR #gone']));
  expect([...new Set(rows.map((row) => row.query))]).toEqual(['#up', 'lang:ja', '#up OR #gone']);
  // A quarter of the tweets are in Japanese.
  expect(rows.find((row) => row.query === 'lang:ja')).toMatchObject(
    command === 'trend' ? { verdict: 'steady' } : { expected: '250000' },
  );
});

test("series' own CSV gives the same rows through --counts", () => {
  write('series.csv', ok(['series', 'up', 'gone', '--by', 'hour']));
  expect(ok(['trend', '--counts', 'series.csv'])).toBe(ok(['trend', 'up', 'gone']));
  expect(verdictsOf(ok(['trend', '#Gone', '--counts', 'series.csv']))).toEqual({ gone: 'old-news' });
  expect(run(['trend', 'flat', '--counts', 'series.csv']).stderr).toContain(
    'no series "flat", only up, gone',
  );
});

test("Google's index has no uses, and its terms are found without their region", () => {
  const weeks = Array.from({ length: 60 }, (_, week) => [
    formatTime(START + week * WEEK).slice(0, 10),
    2,
    10 + week,
  ]);
  write('google.csv', `Week,rain: (Worldwide),snow: (Worldwide)\n${weeks.join('\n')}`);
  const rows = trendRows(ok(['trend', 'rain', 'snow', '--counts', 'google.csv']));
  expect([rows[4], rows[9]]).toMatchObject([
    { hashtag: 'rain', verdict: 'steady', uses: '' },
    { hashtag: 'snow', verdict: 'rising', uses: '' },
  ]);
});

test.each([
  [[], 2, 'name a hashtag'],
  [['up', '--at', 'soon'], 2, 'is not a time'],
  [['up', '--since', '2020', '--at', '2019'], 2, '--since must be earlier than --at'],
  [['--counts', 'a.csv', '--lang', 'en'], 2, '--lang is for the store'],
  [['up', '--total', 'all'], 2, 'are for --counts'],
  [['--counts', 'a.csv'], 1, 'a.csv: no such file'],
])('trend %j fails with %i', (args, status, message) => {
  expect(run(['trend', ...args])).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test.runIf(havePrograms('script'))('a terminal gets a sentence and sparklines that fit it', () => {
  const command = `stty cols 70; "${process.execPath}" "${bin}" trend gone flat unseen`;
  const env = { ...process.env, NO_COLOR: '1', OLDNEWS_STORE: '' };
  const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], { cwd: dir, env, encoding: 'utf8' });
  expect(stdout.replace(/\s+/g, ' ')).toMatch(
    /#gone is old news: it peaked on \d+ January 2019 and is now at under 1% of that\./,
  );
  expect(stdout).toMatch(/month +█+·+█+ +→ steady +550 uses/);
  expect(stdout.trimEnd()).toMatch(/#unseen cannot be judged: it has no uses, and a verdict needs 50\.$/);
  expect(Math.max(...stdout.split('\r\n').map((line) => line.length))).toBeLessThan(70);
});

describe.runIf(haveCorpus())('real counts', () => {
  test.each([
    ['counts/AAPL.csv', 'AAPL', '1360453', 'steady'],
    ['counts/KO.csv', 'KO', '180658', 'steady'],
    ['dialects/twarc2/counts.jsonl', 'dogs', '771665', 'unknown'],
  ])(
    '%s is steady, for all its spikes and cycles, and too short for a year',
    (file, hashtag, uses, month) => {
      const rows = trendRows(ok(['trend', '--counts', corpus(file)]));
      expect(rows.slice(1).map((row) => row.direction)).toEqual(['steady', month, 'unknown', 'steady']);
      expect(rows[4]).toMatchObject({ hashtag, uses, verdict: 'steady' });
    },
  );
});
