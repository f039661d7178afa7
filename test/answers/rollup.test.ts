import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { rollup } from '../../dist/index.js';
import { fixture, scratch } from '../support/cli.js';
import {
  anHour,
  aPeriod,
  aWindow,
  deliveries,
  linesOf,
  plainRollup,
  rowsOf,
  someLanguages,
  streamOf,
  tweetsAt,
} from '../support/counts.js';
import { query, tweetsIn } from '../support/duckdb.js';
import { corpus, haveCorpus } from '../support/needs.js';
import { addTweets } from '../support/store.js';

const TWEETS = [
  ...tweetsAt('2019-08-01T06:00:00', 1, ['Rain', 'rain'], { top_level_hashtags: ['Rain'] }),
  ...tweetsAt('2019-08-01T06:59:59', 1, ['snow', 'Zähler'], { top_level_hashtags: [], lang: 'de' }),
  ...tweetsAt('2019-08-01T07:00:00', 3, ['snow'], { top_level_hashtags: ['snow'], retweet_of_id: 7n }),
  ...tweetsAt('2019-07-31T23:10:00', 1, ['=sum'], { top_level_hashtags: [] }),
];

const box = scratch();
addTweets(box.path('oldnews-store'), TWEETS);
box.write('twice.json', streamOf([...TWEETS, ...TWEETS]));

const HOURLY = `time,hashtag,count
2019-07-31T23:00:00Z,'=sum,1
2019-08-01T06:00:00Z,rain,2
2019-08-01T06:00:00Z,snow,1
2019-08-01T06:00:00Z,zähler,1
2019-08-01T07:00:00Z,snow,3
`;

test('counts uses by hour, from the store, a file or a pipe, and a repeated tweet once', () => {
  const done = { status: 0, stdout: HOURLY, stderr: '' };
  expect(box.run(['rollup'])).toMatchObject(done);
  expect(box.run(['rollup', 'twice.json', '--store', 'unused'])).toMatchObject(done);
  expect(box.run(['rollup', '-'], { input: streamOf(TWEETS) })).toMatchObject(done);
});

test.each([
  ['--by month --top 1 --no-escape-formulas', ['07-01T00 =sum 1', '08-01T00 snow 4']],
  ['--by day --min-count 2', ['08-01T00 snow 4', '08-01T00 rain 2']],
  ['--lang de', ['08-01T06 snow 1', '08-01T06 zähler 1']],
  ['--since 2019-08-01T06:00:01 --until 2019-08-01T07:00', ['08-01T06 snow 1', '08-01T06 zähler 1']],
  ['--no-retweets --since 2019-08 --by week', ['07-29T00 rain 2', '07-29T00 snow 1', '07-29T00 zähler 1']],
  ['--keep-case --top-level', ['08-01T06 Rain 1', '08-01T07 snow 3']],
])('rollup %s', (args, rows) => {
  const lines = rows.map((row) => `2019-${row.replace(' ', ':00:00Z,').replace(' ', ',')}`);
  expect(linesOf(box.ok(['rollup', ...args.split(' ')]))).toEqual(lines);
});

test('from inputs it equals the plain rollup under every option', () => {
  const rules = fc.record(
    {
      by: aPeriod,
      lang: someLanguages,
      top: fc.integer({ min: 1, max: 4 }),
      minCount: fc.integer({ min: 1, max: 30 }),
      retweets: fc.boolean(),
      keepCase: fc.boolean(),
      topLevel: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  return fc.assert(
    fc.asyncProperty(deliveries, rules, aWindow(anHour), async (lists, chosen, window) => {
      const options = { ...chosen, ...window };
      const stdin = Readable.from([...lists, lists[0]].map((tweets) => Buffer.from(streamOf(tweets))));
      expect(await rowsOf(rollup('-', { ...options, stdin, jobs: 1 }))).toEqual(
        plainRollup(lists.flat(), options),
      );
    }),
    { numRuns: 10 },
  );
});

test('a bad line is named and skipped, and the exit status is 3', () => {
  box.write('bad.json', `${streamOf(TWEETS.slice(0, 2))}{"id_str":"5","crea\n${streamOf(TWEETS.slice(2))}`);
  const named = { stdout: HOURLY, stderr: expect.stringContaining('bad.json: line 3') };
  expect(box.run(['rollup', 'bad.json'])).toMatchObject({ status: 3, ...named });
  expect(box.run(['rollup', 'bad.json', '--allow-damage'])).toMatchObject({ status: 0, ...named });
});

test.each([
  ['missing.tar', 1, 'missing.tar'],
  ['--since 2020 --until 2019', 2, '--since must be earlier than --until'],
  ['--watermark 10m', 2, 'need an input'],
  ['- --output-mode append', 2, 'needs --watermark'],
])('rollup %s fails clearly', (args, status, message) => {
  expect(box.run(['rollup', ...args.split(' ')])).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('the fixture gives the same counts from the tar, from the store and in DuckDB', async () => {
  const { ok, path } = scratch();
  ok(['ingest', fixture('archive.tar')]);
  expect(ok(['rollup', fixture('archive.tar')])).toBe(ok(['rollup']));
  ok(['rollup', '--keep-case', '-o', 'counts.parquet']);
  const ours = await query(
    `SELECT epoch_ms(time) AS time, hashtag, "count" FROM '${path('counts.parquet')}'`,
  );
  expect(ours.length).toBeGreaterThan(100);
  expect(ours).toEqual(
    await query(
      `SELECT epoch_ms(created_at) // 3600000 * 3600000 AS time, hashtag, count(*) AS "count"
       FROM ${tweetsIn(path('oldnews-store'))}, unnest(hashtags) AS tags(hashtag)
       GROUP BY ALL ORDER BY 1, 3 DESC, 2`,
    ),
  );
});

describe.runIf(haveCorpus())('on the real stream', () => {
  const { ok, path } = scratch();
  const expected = () => readFileSync(corpus('expected', 'rollup.csv'), 'utf8');
  const elsewhere = { env: { TZ: 'Asia/Kathmandu', LC_ALL: 'tr_TR.UTF-8' } };

  beforeAll(() => {
    ok(['ingest', corpus('stream')]);
  });

  test('the store of a folder gives the expected counts, when first counted and after', () => {
    expect(ok(['rollup'], elsewhere)).toBe(expected());
    expect(ok(['rollup'])).toBe(expected());
  });

  test('so does a tar with no store, on one thread and in another time zone', () => {
    execFileSync('tar', ['cf', path('stream.tar'), '-C', corpus(), 'stream']);
    expect(ok(['rollup', 'stream.tar', '--jobs', '1'], elsewhere)).toBe(expected());
  });

  test("--lang en --keep-case --top-level gives the Spark job's counts", async () => {
    const spark = await query(
      `SELECT strftime(strptime(use.Time, '%Y-%m-%d %H:%M'), '%Y-%m-%dT%H:%M:%SZ') AS time, Keyword, use.count
       FROM '${corpus('expected', 'spark-job-2019-08-01.parquet')}', unnest(occurances) AS uses(use)
       ORDER BY 1, use.count::INTEGER DESC, Keyword`,
    );
    const lines = spark.map((row) => Object.values(row).join());
    const asSpark = ['--lang', 'en', '--keep-case', '--top-level'];
    expect(lines).toHaveLength(99);
    expect(linesOf(ok(['rollup', corpus('stream', '2019', '08'), ...asSpark]))).toEqual(lines);
    expect(linesOf(ok(['rollup', '--since', '2019-08', ...asSpark], elsewhere))).toEqual(lines);
  });
});
