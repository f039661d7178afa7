import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { columnOf } from '../../dist/arrow/read.js';
import { copyOf } from '../../dist/arrow/span.js';
import { rollup, series, top } from '../../dist/index.js';
import { openStore } from '../../dist/store/store.js';
import { applyTally, clearTiers } from '../../dist/store/tiers/apply.js';
import { decodeCells, encodeCells, keyOf } from '../../dist/store/tiers/cells.js';
import { checkTiers } from '../../dist/store/tiers/check.js';
import { countTweets } from '../../dist/store/tiers/count.js';
import { findLeaders } from '../../dist/store/tiers/leaders.js';
import { Tally } from '../../dist/store/tiers/tally.js';
import { updateRollups } from '../../dist/store/tiers/update.js';
import { DAY, HOUR, PERIODS, startOf } from '../../dist/time.js';
import { hashtagKey } from '../../dist/tweet/hashtag-key.js';
import { hashtagUses } from '../../dist/tweet/hashtag-uses.js';
import { scratch } from '../support/cli.js';
import {
  anHour,
  aPeriod,
  aTime,
  aWindow,
  deliveries,
  isSelected,
  plainRollup,
  rowsOf,
  someLanguages,
  tweetsAt,
} from '../support/counts.js';
import { addTweets, tweetBatch } from '../support/store.js';

async function withStore(folder, work) {
  const store = openStore({ store: folder });
  try {
    return await work(store);
  } finally {
    store.close();
  }
}

/** Counts after each delivery, so that later ones are late data. */
async function storeOf(lists) {
  const folder = scratch().path('store');
  for (const tweets of lists) {
    addTweets(folder, tweets);
    await withStore(folder, (store) => updateRollups(store, { usesATransaction: 100 }));
  }
  return folder;
}

const NOON = Date.parse('2019-08-01T12:00Z');
const rowsIn = (folder, table) =>
  withStore(folder, ({ catalog }) => catalog.prepare(`SELECT * FROM ${table}`).all());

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
          expect(await withStore(store, checkTiers)).toEqual([]);
        },
      ),
      { numRuns: 20 },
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
      { numRuns: 20 },
    ));

  test('subtracting tweets leaves the counts of the rest', () =>
    fc.assert(
      fc.asyncProperty(deliveries, async (lists) => {
        const folder = await storeOf(lists);
        const tally = new Tally();
        countTweets(tally, tweetBatch(lists[0]), -1);
        await withStore(folder, ({ catalog }) => catalog.transaction(applyTally).immediate(catalog, tally));
        const rest = lists.slice(1).flat();
        expect(await rowsOf(rollup([], { store: folder }))).toEqual(plainRollup(rest));
        const leaders = plainRollup(rest, { by: 'all', top: 2 }).map((row) => row.slice(1));
        expect(await rowsOf(top({ store: folder, top: 2 }))).toEqual(leaders);
      }),
      { numRuns: 10 },
    ));
});

test('cells survive encoding, with counts past 32 bits', () => {
  const cell = fc.tuple(fc.nat(8783), fc.nat(65_535), fc.oneof(fc.constant(1), fc.maxSafeNat()));
  fc.assert(
    fc.property(fc.array(cell), (list) => {
      const cells = list
        .map(([slot, language, count]) => [keyOf(slot, language), count])
        .sort((a, b) => a[0] - b[0])
        .flat();
      expect(decodeCells(encodeCells(cells))).toEqual(cells);
    }),
  );
});

test('folding bytes gives the hashtag key', () => {
  const tag = fc.oneof(fc.string({ unit: 'binary-ascii' }), fc.string({ unit: 'grapheme' }));
  fc.assert(
    fc.property(fc.array(tag), (hashtags) => {
      const keys = [];
      const column = columnOf(tweetBatch([{ id: 1n, created_at: 0, hashtags }]), 'hashtags');
      hashtagUses(column)(0, (key) => keys.push(copyOf(key).toString()));
      expect(keys).toEqual(hashtags.map(hashtagKey));
    }),
  );
});

test('the newest hours are rows until a day has passed', async () => {
  const store = await storeOf([tweetsAt(NOON, 2, ['rain']), tweetsAt(NOON + HOUR, 3, ['rain'])]);
  expect(await rowsIn(store, 'hours')).toEqual([]);
  addTweets(store, tweetsAt(NOON + DAY, 1, ['rain']));
  expect(await rowsOf(top({ store }))).toEqual([['rain', 6]]);
  expect(await rowsIn(store, 'recent')).toEqual([]);
});

test('late data rewrites only the blocks of its tags', async () => {
  const store = await storeOf([
    [...tweetsAt(NOON, 5000, (at) => [`tag${at}`]), ...tweetsAt(NOON + 9 * DAY, 1, [])],
  ]);
  const before = new Set((await rowsIn(store, 'hours')).map(({ block }) => block.toString('hex')));
  addTweets(store, tweetsAt(NOON, 1, ['tag2500']));
  expect(await rowsOf(top({ store, top: 1 }))).toEqual([['tag2500', 2]]);
  const rewritten = (await rowsIn(store, 'hours')).filter(({ block }) => !before.has(block.toString('hex')));
  expect(before.size).toBeGreaterThan(20);
  // The other holds the tweets collected.
  expect(rewritten).toHaveLength(2);
});

test('the totals name the leaders, unless a tag that is rare in every month could be among them', async () => {
  const months = Array.from({ length: 12 }, (_, month) => tweetsAt(Date.UTC(2019, month), 49, ['steady']));
  const store = await storeOf([
    [...months.flat(), ...tweetsAt(NOON, 700, (at) => (at < 100 ? ['big', 'burst'] : ['big']))],
  ]);
  const year = { since: Date.UTC(2019), until: Date.UTC(2020) };
  const leaders = (limit) => withStore(store, ({ catalog }) => findLeaders(catalog, year, limit));
  expect(await leaders(1)).toEqual([{ tag: Buffer.from('big'), uses: 700 }]);
  expect(await leaders(2)).toBeUndefined();
  expect(await rowsOf(top({ store, top: 2 }))).toEqual([
    ['big', 700],
    ['steady', 588],
  ]);
});

test('updates that run side by side count each file once', async () => {
  const store = scratch().path('store');
  const lists = Array.from({ length: 8 }, (_, day) => tweetsAt(NOON + day * DAY, 60, ['rain']));
  for (const tweets of lists) addTweets(store, tweets);
  await Promise.all(
    [1, 100, 1000].map((size) => withStore(store, (open) => updateRollups(open, { usesATransaction: size }))),
  );
  expect(await rowsOf(rollup([], { store }))).toEqual(plainRollup(lists.flat()));
});

test.each([
  [
    `DELETE FROM recent WHERE tag = CAST('snow' AS BLOB)`,
    'the hashtag counts of 2019-09 differ from its tweets',
  ],
  ['UPDATE recent SET hour = hour + 3600000', 'the hashtag counts of 2019-09 differ from its tweets'],
  ['UPDATE files SET counted = 0 WHERE id = 1', 'the hashtag counts of 2019-08 differ from its tweets'],
  [`UPDATE hours SET block = x'00ffffffff7f'`, 'the hashtag counts of 2019-08 differ from its tweets'],
  [
    `UPDATE totals SET uses = 1 WHERE tag = CAST('rain' AS BLOB)`,
    'the totals of 2019 are wrong for 1 hashtag',
  ],
  ['DELETE FROM totals', 'the totals of 2019 are wrong for 2 hashtags'],
])('the check notices %s, and counting afresh mends it', async (damage, fault) => {
  const august = [...tweetsAt(NOON, 60, ['rain']), ...tweetsAt(NOON + 2 * DAY, 1, [])];
  await withStore(await storeOf([august, tweetsAt(NOON + 40 * DAY, 1, ['snow'])]), async (store) => {
    store.catalog.exec(damage);
    expect(await checkTiers(store)).toContain(fault);
    clearTiers(store.catalog);
    await updateRollups(store);
    expect(await checkTiers(store)).toEqual([]);
  });
});
