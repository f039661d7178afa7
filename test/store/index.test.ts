import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Random } from '../../dist/generate/random.js';
import { compact, index, rollup, search, series, top, verify } from '../../dist/index.js';
import { CellWriter, forEachCell, forEachStripe } from '../../dist/store/index/entries.js';
import { Index } from '../../dist/store/index/update.js';
import { openStore } from '../../dist/store/store.js';
import { DAY, PERIODS, startOf } from '../../dist/time.js';
import { ended, scratch } from '../support/cli.js';
import {
  anHour,
  aPeriod,
  aTime,
  aWindow,
  csvLines,
  deliveries,
  isSelected,
  linesOf,
  plainRollup,
  rowsOf,
  someLanguages,
  streamOf,
  tweetsAt,
} from '../support/counts.js';
import { idsOf, plainTop } from '../support/queries.js';
import { addTweets } from '../support/store.js';
import { addDeletes } from '../support/upkeep.js';

/** Counts after each delivery, so that later ones are late data. */
async function storeOf(lists) {
  const store = scratch().path('store');
  for (const tweets of lists) {
    addTweets(store, tweets);
    await index({ store, of: 'hashtag' });
  }
  return store;
}

const day = (number, length) =>
  tweetsAt(Date.UTC(2019, 6, 30) + number * DAY, length, (at) => ['rain', `tag${at % 700}`]);
const segmentsOf = (store, kind = 'hashtag') =>
  readdirSync(join(store, 'index', kind)).map((name) => join(store, 'index', kind, name));

describe('with data arriving in any order', () => {
  const question = fc.record({
    lang: someLanguages,
    window: aWindow(anHour),
    top: fc.constantFrom(1, 2, 5, 999),
  });
  const rules = fc.record(
    {
      by: aPeriod,
      lang: someLanguages,
      top: fc.integer({ min: 1, max: 4 }),
      minCount: fc.integer({ min: 1, max: 30 }),
    },
    { requiredKeys: [] },
  );
  const scanned = fc.constantFrom({}, {}, {}, { retweets: false }, { keepCase: true }, { topLevel: true });

  test('series at every period, and the top tags, equal sums of the plain hourly rollup', () =>
    fc.assert(
      fc.asyncProperty(
        deliveries,
        fc.array(question, { minLength: 3, maxLength: 3 }),
        async (lists, questions) => {
          const store = await storeOf(lists);
          for (const { window, ...rest } of questions) {
            const options = { ...rest, ...window, store };
            const tweets = lists.flat().filter((tweet) => isSelected(tweet, options));
            const hourly = plainRollup(tweets);
            for (const by of PERIODS) {
              const expected = new Map();
              for (const { created_at } of tweets) {
                const time = startOf(by, created_at);
                expected.set(time, [time, 'rain', 0, (expected.get(time)?.[3] ?? 0) + 1]);
              }
              for (const [hour, tag, count] of hourly)
                if (tag === 'rain') expected.get(startOf(by, hour))[2] += count;
              const rows = await rowsOf(series('#RAIN', { ...options, by }));
              const collected = rows.filter((row) => row[2] !== null).map((row) => row.slice(0, 4));
              expect(collected).toEqual([...expected.values()].sort((a, b) => a[0] - b[0]));
            }
            const leaders = plainRollup(tweets, { by: 'all', top: options.top }).map((row) => row.slice(1));
            expect(await rowsOf(top(options))).toEqual(leaders);
            for (const by of ['month', 'year']) {
              const byPeriod = { ...options, by };
              expect(await rowsOf(rollup([], byPeriod))).toEqual(plainRollup(tweets, byPeriod));
            }
          }
          expect((await verify({ store })).faults).toEqual([]);
        },
      ),
      { numRuns: 8 },
    ));

  test('rollup equals the plain one under every option', () =>
    fc.assert(
      fc.asyncProperty(
        deliveries,
        fc.array(fc.tuple(rules, scanned, aWindow(aTime)), { minLength: 6 }),
        async (lists, cases) => {
          const store = await storeOf(lists);
          for (const parts of cases) {
            const options = Object.assign({ store }, ...parts);
            expect(await rowsOf(rollup([], options))).toEqual(plainRollup(lists.flat(), options));
          }
        },
      ),
      { numRuns: 8 },
    ));
});

test('cells survive encoding, with counts past 32 bits', () => {
  const cell = fc.tuple(
    fc.nat(100_000),
    fc.nat(70_000),
    fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 2 ** 45 })),
  );
  fc.assert(
    fc.property(fc.array(cell), (cells) => {
      const [writer, read] = [new CellWriter(), []];
      for (const one of cells.sort(([a], [b]) => a - b)) writer.add(...one);
      forEachCell(writer.payload, (...one) => read.push(one));
      expect(read).toEqual(cells);
    }),
  );
});

test("a stripe's sum is that of its cells in the wanted languages", () => {
  const cell = fc.tuple(fc.nat(5), fc.nat(2), fc.constantFrom(1, 2, 300));
  const wanted = fc.tuple(fc.boolean(), fc.boolean(), fc.boolean());
  fc.assert(
    fc.property(fc.array(cell), wanted, (cells, isWanted) => {
      const [writer, sums, read] = [new CellWriter(), new Map(), []];
      for (const one of cells.sort(([a], [b]) => a - b)) writer.add(...one);
      forEachCell({ ...writer.payload }, (stripe, language, count) => {
        if (isWanted[language]) sums.set(stripe, (sums.get(stripe) ?? 0) + count);
      });
      forEachStripe(writer.payload, isWanted, (...one) => read.push(one));
      expect(read).toEqual([...sums]);
    }),
  );
});

test("a crowded month's segments are joined, and a large one is left as it is", async () => {
  const lists = [
    day(3, 2000),
    ...Array.from({ length: 20 }, (_, at) =>
      day(2 + (at % 5), 30).map((one) => ({ ...one, lang: at % 2 ? 'ja' : 'pt' })),
    ),
  ];
  const store = await storeOf(lists.slice(0, 1));
  const [large] = segmentsOf(store);
  for (const tweets of lists.slice(1)) {
    addTweets(store, tweets);
    await rowsOf(top({ store }));
  }
  expect(segmentsOf(store)).toHaveLength(6);
  expect(segmentsOf(store)).toContain(large);
  for (const lang of [undefined, ['ja']])
    expect(await rowsOf(rollup([], { store, lang }))).toEqual(plainRollup(lists.flat(), { lang }));
  expect((await verify({ store })).faults).toEqual([]);
});

test('the leaders are found without a sweep, unless a term that no segment lists could be among them', async () => {
  const random = new Random(2);
  const lists = [0, 3, 40].map((number) =>
    tweetsAt(Date.UTC(2019, 6, 30) + number * DAY, 6000, () =>
      Array.from({ length: 4 }, () => `t${random.rank(100_000)}`),
    ),
  );
  const store = openStore({ store: await storeOf(lists) });
  onTestFinished(() => store.close());
  const all = { since: -Infinity, until: Infinity };
  const leaders = (selection, limit) =>
    new Index(store).ask([{ kind: 'hashtag' }], all, ([counts]) =>
      counts.leaders(selection, limit, () => true),
    );
  const expected = plainTop(lists.flat().flatMap(({ hashtags }) => hashtags)).slice(0, 30);
  expect((await leaders(all, 30)).map(({ term, count }) => [term.toString(), count])).toEqual(expected);
  expect(await leaders({ ...all, lang: ['ja'] }, 30)).toBeUndefined();
});

test('a query is counted once, and then only in new files', async () => {
  const store = await storeOf([day(0, 5)]);
  const count = async () => (await rowsOf(series([], { store, query: '#rain -#tag1', by: 'year' })))[0][2];
  expect(await count()).toBe(4);
  rmSync(join(store, 'tweets'), { recursive: true });
  addTweets(store, day(40, 3));
  expect(await count()).toBe(6);
});

test('a dropped tweet leaves no term in the index', async () => {
  const tweets = tweetsAt('2019-08-01', 3, (at) => [['kept', 'regretted', 'stays'][at]]);
  const store = await storeOf([tweets]);
  addDeletes(store, [tweets[1]]);
  await compact({ store, dropDeleted: true });
  const held = existsSync(join(store, 'index', 'hashtag'))
    ? segmentsOf(store).map((path) => readFileSync(path, 'latin1'))
    : [];
  expect(held.join()).not.toContain('regretted');
  expect(await rowsOf(top({ store }))).toEqual([
    ['kept', 1],
    ['stays', 1],
  ]);
});

test('damage to the index changes no answer, and nothing else in its folder is touched', async () => {
  const tweets = day(0, 1500);
  const store = await storeOf([tweets]);
  const [path] = segmentsOf(store);
  const notes = join(store, 'index', 'hashtag', 'notes.idx');
  writeFileSync(notes, 'mine');
  const [sound, random] = [readFileSync(path), new Random(4)];
  for (let round = 0; round < 40; round++) {
    const damaged = Buffer.from(sound.subarray(0, round % 8 ? undefined : round * 200));
    damaged[Math.floor(random.next() * damaged.length)] ^= 1 << (round % 8);
    const answers = [
      async () => expect(await idsOf(search('#tag5', { store }))).toHaveLength(3),
      async () => expect(await rowsOf(top({ store, top: 1 }))).toEqual([['rain', 1500]]),
      async () => expect(await rowsOf(rollup([], { store }))).toEqual(plainRollup(tweets)),
      async () =>
        expect((await verify({ store })).faults).toMatchObject([{ cause: 'it fails its checksum' }]),
    ];
    for (const answer of answers) {
      writeFileSync(path, damaged);
      await answer();
    }
  }
  await verify({ store, repair: true });
  expect(segmentsOf(store)).toEqual([notes]);
});

test('verify finds a sound segment whose counts are wrong', async () => {
  const store = await storeOf([day(0, 9)]);
  await index({ store, of: 'lang' });
  cpSync(segmentsOf(store, 'lang')[0], segmentsOf(store)[0]);
  expect((await verify({ store })).faults).toMatchObject([{ cause: 'its counts differ from the tweets' }]);
});

test('a kill while indexing loses nothing, and the next run goes on', async () => {
  const { start, path } = scratch();
  const store = path('oldnews-store');
  const tweets = Array.from({ length: 24 }, (_, month) => day(31 * month, 200)).flat();
  addTweets(store, tweets);
  for (const kind of ['tweets', 'word', 'url']) {
    const count = () => (existsSync(join(store, 'index', kind)) ? segmentsOf(store, kind).length : 0);
    const [before, child] = [count(), start(['index'])];
    const ending = ended(child);
    while (count() <= before && child.exitCode === null) await new Promise(setImmediate);
    child.kill('SIGKILL');
    await ending;
    expect(await idsOf(search('#tag7', { store }))).toHaveLength(24);
    expect((await verify({ store })).faults).toEqual([]);
  }
  expect(await rowsOf(rollup([], { store }))).toEqual(plainRollup(tweets));
  expect((await index({ store })).map((kind) => kind.tweets)).toEqual(Array(12).fill(tweets.length));
});

test('a store whose index cannot be written answers in full, and leaves nothing behind', () => {
  const { run, ok, path } = scratch();
  const tweets = [...day(0, 60), ...day(4, 7)];
  addTweets(path('oldnews-store'), tweets);
  // Root may write to any folder, but no one can write beneath a file.
  writeFileSync(path('oldnews-store', 'index'), 'mine');
  mkdirSync(path('tmp'));
  const env = { TMPDIR: path('tmp') };
  expect(run(['top', '--top', '1'], { env })).toMatchObject({
    status: 0,
    stdout: 'hashtag,count\nrain,67\n',
    stderr: expect.stringContaining('read-only, so every run counts the terms of 2 files anew'),
  });
  expect(linesOf(ok(['series', '--query', '#tag3', '--by', 'year'], { env }))[0]).toMatch(/,#tag3,2,67,/);
  expect(linesOf(ok(['rollup'], { env }))).toEqual(csvLines(plainRollup(tweets)));
  expect([readdirSync(path('tmp')), readFileSync(path('oldnews-store', 'index'), 'utf8')]).toEqual([
    [],
    'mine',
  ]);
});

test('readers beside an ingest, and beside each other, see whole files and count each once', async () => {
  const { ok, start, path } = scratch();
  const days = [2, 0, 5, 1].map((number) => day(number, 3000));
  addTweets(path('oldnews-store'), days[0]);
  const answer = async (...args) => {
    const child = start(args);
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    expect([status, stderr]).toEqual([0, '']);
    return linesOf(stdout);
  };

  const ingest = start(['ingest', '-']);
  onTestFinished(() => ingest.kill('SIGKILL'));
  const ingested = once(ingest, 'close');
  await expect.poll(() => existsSync(path('oldnews-store', 'writer.txt')), { timeout: 60_000 }).toBe(true);
  for (const tweets of days.slice(1)) {
    ingest.stdin.write(streamOf(tweets));
    if (tweets === days.at(-1)) ingest.stdin.end();
    const [[year], [leader]] = await Promise.all([answer('series', 'rain', '--by', 'year'), answer('top')]);
    // Every tweet has the tag, so its uses and the tweets collected can only differ in a torn read.
    expect(year).toMatch(/,rain,(\d{4,}),\1,1000000$/);
    expect(leader).toMatch(/^rain,\d{4,}$/);
  }
  expect(await ingested).toEqual([0, null]);
  expect(linesOf(ok(['rollup']))).toEqual(csvLines(plainRollup(days.flat())));
});
