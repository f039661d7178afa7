import { readFileSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { series, UsageError } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import { linesOf, rowsOf, tweetsAt } from '../support/counts.js';
import { query } from '../support/duckdb.js';
import { addTweets } from '../support/store.js';

const box = scratch();
const store = box.path('oldnews-store');

// A Sunday, a Monday with no rain, nothing on the Tuesday, and a Wednesday in the next year.
addTweets(store, [
  ...tweetsAt('2019-12-29T23:59:59', 2, ['Rain', 'RAIN']),
  ...tweetsAt('2019-12-29T10:00', 6, ['Zähler'], { lang: 'de' }),
  ...tweetsAt('2019-12-30T00:00', 3, ['snow']),
  ...tweetsAt('2020-01-01T06:30', 1, ['rain'], { lang: 'pt' }),
  ...tweetsAt('2020-01-01T06:45', 2, ['rainbow'], { lang: null }),
]);

const DAILY = `time,hashtag,count,tweets,per_million
2019-12-29T00:00:00Z,rain,4,8,500000
2019-12-30T00:00:00Z,rain,0,3,0
2019-12-31T00:00:00Z,rain,,0,
2020-01-01T00:00:00Z,rain,1,3,333333.333
`;

test('a day without the tag counts zero, and a day without tweets has no count', () => {
  expect(box.run(['series', 'rain'])).toMatchObject({ status: 0, stdout: DAILY, stderr: '' });
});

test('a tag is taken in any case, with or without #, in any time zone and locale', () => {
  const env = { TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8' };
  expect(box.ok(['series', '#RAIN', 'ｒａｉｎ', '＃Rain'], { env })).toBe(DAILY);
});

test.each([
  ['rain --by week', ['2019-12-23T00:00:00Z,rain,4,8,500000', '2019-12-30T00:00:00Z,rain,1,6,166666.667']],
  [
    'snow ZÄHLER --by year',
    [
      '2019-01-01T00:00:00Z,snow,3,11,272727.273',
      '2019-01-01T00:00:00Z,zähler,6,11,545454.545',
      '2020-01-01T00:00:00Z,snow,0,3,0',
      '2020-01-01T00:00:00Z,zähler,0,3,0',
    ],
  ],
  ['rain --by month --lang EN', ['2019-12-01T00:00:00Z,rain,4,5,800000', '2020-01-01T00:00:00Z,rain,,0,']],
  [
    'rain --by hour --since 2019-12-29T23:00 --until 2019-12-30T01:00',
    ['2019-12-29T23:00:00Z,rain,4,2,2000000', '2019-12-30T00:00:00Z,rain,0,3,0'],
  ],
])('series %s', (args, lines) => {
  expect(linesOf(box.ok(['series', ...args.split(' ')]))).toEqual(lines);
});

test('a gap is null in JSON and in Parquet', async () => {
  const gap = { time: '2019-12-31T00:00:00Z', hashtag: 'rain', count: null, tweets: 0, per_million: null };
  expect(JSON.parse(box.ok(['series', 'rain', '--format', 'json']))[2]).toEqual(gap);
  box.ok(['series', 'rain', '-o', 'rain.parquet']);
  const rows = await query(`SELECT "count" AS uses FROM '${box.path('rain.parquet')}' ORDER BY time`);
  expect(rows.map(({ uses }) => uses)).toEqual(['4', '0', null, '1']);
});

test('a tag never seen is named, with the near ones', () => {
  const { status, stderr } = box.run(['series', 'rian', 'zahler', 'rai', 'hail_storm']);
  expect(stderr.split('\n')).toEqual([
    'oldnews: #rian was never seen in this store. Did you mean #rain?',
    'oldnews: #zahler was never seen in this store. Did you mean #zähler?',
    'oldnews: #rai was never seen in this store. Did you mean #rain or #rainbow?',
    'oldnews: #hail_storm was never seen in this store.',
    '',
  ]);
  expect(status).toBe(0);
});

describe('warnings', () => {
  test.each([
    [{ since: '2019' }, []],
    [{ since: '2020' }, ['#snow has no uses in that window.']],
    [
      { lang: 'english' },
      ['no tweet in this store has the language "english". Codes look like en, ja or pt.'],
    ],
    [
      { until: '2020-01-01T06:10' },
      ['counts are kept by the hour, so --until is taken as 2020-01-01T07:00:00Z.'],
    ],
    [
      { since: '2021' },
      [
        'nothing was collected in that window. The store runs from 2019-12-29T10:00:00Z up to 2020-01-01T07:00:00Z.',
      ],
    ],
  ])('for a known tag and %j', async (options, expected) => {
    const warnings = [];
    await rowsOf(series('snow', { store, ...options, onWarning: (message) => warnings.push(message) }));
    expect(warnings).toEqual(expected);
  });
});

test('wrong usage exits with 2, and a missing store with 1', async () => {
  expect(box.run(['series', '#'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('name a hashtag'),
  });
  expect(box.run(['series', 'rain', '--store', 'none'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('there is no store at none'),
  });
  await expect(rowsOf(series('rain', { store, by: 'minute' }))).rejects.toThrow(UsageError);
});

test('a terminal gets a chart', () => {
  const terminal = box.write('terminal.cjs', 'process.stdout.isTTY = true;');
  const chart = box.ok(['series', 'rain'], {
    env: { NODE_OPTIONS: `--require "${terminal}"`, NO_COLOR: '1' },
  });
  expect(chart).toMatch(/^#rain {2}per million tweets, by day\n.*█/s);
});

test('up-to-date counts are answered with no tweet read, and without loading Arrow', () => {
  const { ok, path, write } = scratch();
  addTweets(path('oldnews-store'), tweetsAt('2019-08-01', 60, ['rain']));
  const answers = () => [ok(['series', 'rain'], { env }), ok(['top'], { env })];
  const spy = write(
    'spy.cjs',
    `process.on('exit', () => fs.appendFileSync('loaded', Object.keys(require.cache).join('\\n')));
     const fs = require('node:fs');`,
  );
  const env = { NODE_OPTIONS: `--require "${spy}"` };
  const loaded = () => readFileSync(path('loaded'), 'utf8');
  const first = answers();
  expect(loaded()).toMatch(/better-sqlite3/);

  rmSync(path('oldnews-store', 'tweets'), { recursive: true });
  expect(answers()).toEqual(first);
  expect(loaded()).not.toMatch(/apache-arrow|parquet-wasm/);
});
