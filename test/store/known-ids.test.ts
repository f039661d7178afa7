// IDs that do not follow one another: made IDs, which are negative, and input in no order of time.
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toPlain } from '../../dist/arrow/batch.js';
import { compact, merge, verify } from '../../dist/index.js';
import { planParts } from '../../dist/ingest/plan.js';
import { KnownIds } from '../../dist/store/known-ids.js';
import { openStore } from '../../dist/store/store.js';
import { scratch } from '../support/cli.js';
import { addTweets, tweetBatch } from '../support/store.js';
import { idsAndTexts, parquetFiles, range, storedTweets } from '../support/upkeep.js';

const tweetsOf = (ids) => ids.map((id) => ({ id, created_at: '2019-08-01', text: 'a' }));
const made = (n) => -(2n ** 63n) + BigInt(n);

/** Twelve files whose ranges all overlap, of the even numbers below 240. */
function crowdedStore() {
  const store = scratch().path('store');
  for (const file of range(0, 11))
    addTweets(store, tweetsOf(range(0, 9).map((row) => made(2 * (12 * row + file)))));
  return store;
}

it('finds the same IDs in a crowd of files as a plain set does', async () => {
  const store = openStore({ store: crowdedStore() });
  const known = new KnownIds(store);
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.nat(300), { minLength: 1, maxLength: 60 }), async (numbers) => {
      numbers.sort((a, b) => a - b);
      const marks = await known.find(BigInt64Array.from(numbers, made));
      expect([...marks]).toEqual(numbers.map((n) => Number(n % 2 === 0 && n < 240)));
    }),
  );
  store.close();
});

it('looks at each file of a crowd once, however often it is asked', async () => {
  const store = openStore({ store: crowdedStore() });
  const known = new KnownIds(store);
  const idsOf = known.idsOf.bind(known);
  let looks = 0;
  known.idsOf = (file) => ++looks && idsOf(file);
  for (const _ of range(1, 5)) await known.find(BigInt64Array.from(range(0, 240), made));
  store.close();
  expect(looks).toBe(12);
});

it("plans made IDs and Twitter's into files of their own", async () => {
  const store = openStore({ store: crowdedStore() });
  const batch = toPlain(tweetBatch(tweetsOf([5n, made(3), made(2), 4n, made(1)])));
  const parts = await planParts([batch], new KnownIds(store));
  store.close();
  expect(parts.map(({ ids }) => [...ids])).toEqual([
    [made(1), made(3)],
    [4n, 5n],
  ]);
});

it('made IDs go through verify, a rebuild, merge and compact', async () => {
  const [store, other] = [crowdedStore(), scratch().path('other')];
  addTweets(store, tweetsOf([made(100), made(101)]));
  expect((await verify({ store })).faults).toMatchObject([
    { cause: expect.stringContaining('repeats 1 ID') },
  ]);
  rmSync(join(store, 'catalog.sqlite'));
  expect(await verify({ store, repair: true })).toMatchObject({ tweets: 121 });

  addTweets(other, tweetsOf([made(102), made(103)]));
  addTweets(other, tweetsOf([7n]));
  expect(await merge([other], { store })).toMatchObject({ tweets: 2, duplicates: 1 });
  await compact({ store });
  expect(parquetFiles(store).map((path) => basename(path).slice(0, -17))).toEqual([
    `part-${made(0)}`,
    'part-7',
  ]);
  const ids = [...range(0, 119).map((n) => made(2 * n)), made(101), made(103), 7n];
  expect(await storedTweets(store)).toEqual(idsAndTexts(tweetsOf(ids)));
  expect((await verify({ store })).faults).toEqual([]);
});
