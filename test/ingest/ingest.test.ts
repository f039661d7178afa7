import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { progressLine } from '../../dist/cli/progress.js';
import { ingest, stats } from '../../dist/index.js';
import { TWEET_COLUMN_NAMES } from '../../dist/tweet/columns.js';
import { fixture, scratch } from '../support/cli.js';
import { query, tweetsIn } from '../support/duckdb.js';
import { corpus, haveCorpus, havePrograms } from '../support/needs.js';

const tweet = (id, text = 'hello', month = 'Aug') =>
  `{"created_at":"Thu ${month} 01 06:00:00 +0000 2019","id_str":"${id}","text":"${text}","entities":{}}\n`;
const summaryOf = (here, args, options) =>
  JSON.parse(here.ok(['ingest', ...args, '--format', 'json'], options));
const rowsOf = (store) => query(`SELECT * FROM ${tweetsIn(store)} ORDER BY id`);

describe('the fixture', () => {
  const archive = fixture('archive.tar');
  const totals = { tweets: 2160, duplicates: 17, deletes: 248, damaged: 0 };

  test('gives the same rows from a file, a pipe, one thread and the portable decoder', async () => {
    const here = scratch();
    expect(summaryOf(here, [archive])).toMatchObject(totals);
    const rows = await rowsOf(here.path('oldnews-store'));
    expect(Object.keys(rows[0])).toEqual(TWEET_COLUMN_NAMES);
    const ways = [['-'], [archive, '--jobs', '1', '--part-size', '100'], [archive, '--bzip2', 'portable']];
    for (const [at, args] of ways.entries()) {
      expect(summaryOf(here, [...args, '--store', `${at}`], { input: readFileSync(archive) })).toMatchObject(
        totals,
      );
      expect(await rowsOf(here.path(`${at}`))).toEqual(rows);
    }
    expect(readdirSync(here.path('oldnews-store/tweets'))).toEqual(['month=2019-07', 'month=2019-08']);
  });

  test('is not read twice, even after the store is moved; a copy of it is all duplicates', () => {
    const here = scratch();
    expect(here.run(['ingest', archive]).stderr).toMatch(
      /^Stored 2,160 tweets in .*17 duplicates.*\nNext, try/,
    );
    renameSync(here.path('oldnews-store'), here.path('moved'));
    const env = { OLDNEWS_STORE: 'moved' };
    expect(summaryOf(here, [archive], { env })).toMatchObject({ tweets: 0, duplicates: 0, alreadyRead: 1 });
    cpSync(archive, here.path('copy.tar'));
    expect(summaryOf(here, ['copy.tar'], { env })).toMatchObject({ tweets: 0, duplicates: 2177 });
  });

  test('goes on from where a signal stopped it, and ends with the totals of an unbroken run', async () => {
    const store = scratch().path('store');
    const stop = new AbortController();
    const onProgress = ({ tweets }) => tweets > 300 && stop.abort();
    const first = await ingest([archive], { store, jobs: 1, signal: stop.signal, onProgress });
    expect(first.complete).toBe(false);
    expect(first.tweets).toBeGreaterThan(300);
    expect(await stats({ store })).toMatchObject({ tweets: first.tweets, unfinished: 1 });
    const second = await ingest([archive], { store });
    expect([first.tweets + second.tweets, second.tweets > 0]).toEqual([totals.tweets, true]);
    expect(await stats({ store })).toMatchObject({ ...totals, unfinished: 0 });
  });
});

test('the first copy of each ID is kept, however the input is split over files, parts and runs', async () => {
  const id = fc.oneof(fc.bigInt(1n, 30n), fc.bigInt(2n ** 63n - 5n, 2n ** 63n - 1n));
  const runs = fc.array(fc.array(fc.array(id, { minLength: 1 }), { minLength: 1, maxLength: 5 }), {
    minLength: 1,
    maxLength: 2,
  });
  const property = fc.asyncProperty(
    runs,
    fc.constantFrom(1, 20_000),
    fc.constantFrom(1, 3),
    async (runs, partSize, jobs) => {
      const here = scratch();
      const store = here.path('store');
      const firsts = new Map();
      let copies = 0;
      const line = (id) => {
        if (!firsts.has(id)) firsts.set(id, { id: `${id}`, text: `copy ${copies}` });
        return tweet(id, `copy ${copies++}`, id % 3n ? 'Aug' : 'Sep');
      };
      for (const [run, files] of runs.entries()) {
        await ingest(
          files.map((ids, at) => here.write(`${run}-${at}`, ids.map(line).join(''))),
          { store, partSize, jobs },
        );
      }
      const expected = [...firsts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
      expect(await query(`SELECT id, text FROM ${tweetsIn(store)} ORDER BY id`)).toEqual(expected);
      expect(await stats({ store })).toMatchObject({ tweets: firsts.size, duplicates: copies - firsts.size });
    },
  );
  await fc.assert(property, { numRuns: 10 });
});

test('notices and blank lines are counted, and deletes stored', async () => {
  const here = scratch();
  const notices = ['limit', 'scrub_geo', 'status_withheld', 'user_withheld', 'warning'].map(
    (key) => `{"${key}":{}}\r\n`,
  );
  const deletion =
    '{"delete":{"status":{"id":9007199254740993,"user_id_str":"7"},"timestamp_ms":"1564639200123"}}\n';
  here.write('in.gz', gzipSync([tweet(1), '\r\n', ...notices, deletion].join('')));
  expect(summaryOf(here, ['in.gz'])).toMatchObject({
    tweets: 1,
    deletes: 1,
    notices: 5,
    blankLines: 1,
    damaged: 0,
  });
  expect(
    await query(
      `SELECT id, user_id, epoch_ms(deleted_at) AS at FROM '${here.path('oldnews-store/deletes/**/*.parquet')}'`,
    ),
  ).toEqual([{ id: '9007199254740993', user_id: '7', at: '1564639200123' }]);
});

test('a bad line is named, skipped and remembered', () => {
  const here = scratch();
  here.write('in.json', `${tweet(1)}{"created_at":"Thu\n${tweet(3)}`);
  const { status, stderr } = here.run(['ingest', 'in.json']);
  expect([status, stderr]).toEqual([
    3,
    expect.stringContaining('oldnews: in.json: line 2: the record is cut short.'),
  ]);
  expect(JSON.parse(here.ok(['stats', '--format', 'json']))).toMatchObject({ tweets: 2, damaged: 1 });
  expect(JSON.parse(here.ok(['stats', '--damage', '--format', 'json']))).toMatchObject([
    { member: null, line: 2 },
  ]);
  expect(here.run(['ingest', 'in.json', '--store', 'other', '--allow-damage']).status).toBe(0);
});

test('of a file that has grown, only the end is parsed again, and its lines keep their numbers', async () => {
  const here = scratch();
  const store = here.path('store');
  const file = here.write(
    'log.json',
    Array.from({ length: 10_000 }, (_, at) => tweet(at + 1, 'x'.repeat(900))).join(''),
  );
  await ingest([file], { store });
  appendFileSync(file, `oops\n${tweet(20_000)}`);
  const damage = [];
  const summary = await ingest([file], { store, onDamage: (entry) => damage.push(entry) });
  expect(summary).toMatchObject({ tweets: 1, alreadyRead: 1 });
  expect(summary.duplicates).toBeLessThan(2000);
  expect(damage).toMatchObject([{ line: 10_001 }]);
});

test('Ctrl-C stores what a pipe has sent', async () => {
  const here = scratch();
  const child = here.start(['ingest', '-']);
  // More than a pipe holds, so the write ends only once the command is reading.
  await new Promise((done) =>
    child.stdin.write(`${tweet(1)}${tweet(2, 'x'.repeat(2 << 20)).slice(0, -5)}`, done),
  );
  await setTimeout(100);
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[0]).toBe(130);
  expect(JSON.parse(here.ok(['stats', '--format', 'json']))).toMatchObject({ tweets: 1, damaged: 0 });
});

test('a missing path, or an input with no tweets, says so', () => {
  const here = scratch();
  expect(here.run(['ingest', 'nowhere'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('nowhere: no such file'),
  });
  expect(existsSync(here.path('oldnews-store'))).toBe(false);
  here.write('papers/notes.txt', 'nothing here');
  const noTweets = expect.stringContaining('papers: no tweets were found');
  expect(here.run(['ingest', 'papers'])).toMatchObject({ status: 1, stderr: noTweets });
  expect(here.run(['ingest', 'papers', here.write('one.json', tweet(1))])).toMatchObject({
    status: 0,
    stderr: noTweets,
  });
});

test('a store of a newer format is refused', () => {
  const here = scratch();
  here.ok(['ingest', here.write('one.json', tweet(1))]);
  new Database(here.path('oldnews-store/catalog.sqlite')).exec('PRAGMA user_version = 99').close();
  for (const args of [['ingest', 'one.json'], ['stats']]) {
    expect(here.run(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/version 99.*Upgrade/) });
  }
});

test('the progress bar shows bytes, tweets a second and time left', () => {
  expect(progressLine({ bytes: 5e8, totalBytes: 2e9, tweets: 900_000 }, 30_000)).toBe(
    '█████░░░░░░░░░░░░░░░  500 MB of 2.0 GB  30,000 tweets/s  1 min 30 s left',
  );
});

describe.runIf(haveCorpus() && havePrograms('tar'))('the corpus', () => {
  test.each([
    ['a folder', [], {}],
    ['a tar', ['--jobs', '1'], { TZ: 'Asia/Kathmandu' }],
  ])('as %s gives the expected totals and rollup', async (form, flags, env) => {
    const here = scratch();
    const expected = JSON.parse(readFileSync(corpus('expected/summary.json'), 'utf8'));
    if (form === 'a tar') execFileSync('tar', ['cf', here.path('stream.tar'), '-C', corpus(), 'stream']);
    const { tweets, duplicates, deletes } = expected;
    const input = form === 'a tar' ? 'stream.tar' : corpus('stream');
    expect(summaryOf(here, [input, ...flags], { env })).toMatchObject({
      tweets,
      duplicates,
      deletes,
      damaged: 0,
    });
    expect(here.ok(['rollup'], { env }) === readFileSync(corpus('expected/rollup.csv'), 'utf8')).toBe(true);

    const [found] = await query(`
      SELECT count(*)::INT AS tweets, count(DISTINCT id)::INT AS ids, count(retweet_of_id)::INT AS retweets,
             count(quote_of_id)::INT AS with_quote, sum(strlen(text))::INT AS text_utf8_bytes,
             sum(len(hashtags))::INT AS hashtag_uses, sum(len(top_level_hashtags))::INT AS top_level_hashtag_uses,
             count_if(lang = 'en')::INT AS english
      FROM ${tweetsIn(here.path('oldnews-store'))}`);
    expect({ ...expected, ids: tweets }).toMatchObject(found);
  });
});
