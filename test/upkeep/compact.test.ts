import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compact, verify } from '../../dist/index.js';
import { scan } from '../../dist/store/scan.js';
import { openStore } from '../../dist/store/store.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { dropDeleted } from '../../dist/upkeep/drop-deleted.js';
import { scratch } from '../support/cli.js';
import { deliveries, plainRollup } from '../support/counts.js';
import { addTweets } from '../support/store.js';
import {
  addDeletes,
  contentsOf,
  idsAndTexts,
  parquetFiles,
  range,
  storedCounts,
  storedTweets,
  tweetsNumbered,
} from '../support/upkeep.js';

const TWEETS = tweetsNumbered(range(1, 60));

/** Four files a month, whose IDs interleave, and two of deletes. */
function scatteredStore() {
  const work = scratch();
  const store = work.path('oldnews-store');
  for (const turn of range(0, 3))
    addTweets(
      store,
      TWEETS.filter((_, at) => at % 4 === turn),
    );
  addDeletes(store, tweetsNumbered([40, 2, 1000]));
  addDeletes(store, tweetsNumbered([2, 3]));
  return { ...work, store };
}

describe('compact', () => {
  it('joins small files a month at a time, and changes no row or count', async () => {
    const { run, store } = scatteredStore();
    const before = await contentsOf(store);
    expect(run(['compact']).stderr).toMatch(/^Compacted 10 files \(.*\) to 3 files \(.*\)\.\n$/);
    expect(parquetFiles(store)).toHaveLength(2);
    expect(await contentsOf(store)).toEqual(before);
    expect((await verify({ store })).faults).toEqual([]);

    const files = parquetFiles(store);
    expect(run(['compact']).stderr).toMatch(/^Nothing to join among 3 files/);
    expect(parquetFiles(store)).toEqual(files);
  });

  it('leaves a large file alone', async () => {
    const { store } = scatteredStore();
    const small = parquetFiles(store);
    addTweets(
      store,
      range(1, 66_000).map((n) => ({ id: BigInt(n), created_at: Date.UTC(2019, 7, 9) })),
    );
    const large = parquetFiles(store).find((file) => !small.includes(file));
    await compact({ store });
    expect(parquetFiles(store)).toHaveLength(3);
    expect(parquetFiles(store)).toContain(large);
  });

  it('drops deleted tweets from the files and the counts', async () => {
    const { ok, store } = scatteredStore();
    expect(JSON.parse(ok(['compact', '--drop-deleted', '--format', 'json']))).toMatchObject({ dropped: 3 });
    const kept = tweetsNumbered(range(1, 60).filter((n) => ![2, 3, 40].includes(n)));
    expect(await storedTweets(store)).toEqual(idsAndTexts(kept));
    expect(await storedCounts(store)).toEqual(plainRollup(kept));
    expect(await verify({ store })).toMatchObject({ tweets: 57, faults: [] });
    expect(await compact({ store, dropDeleted: true })).toMatchObject({ dropped: 0 });
  });

  it('drops the same tweets however the store is cut into stretches', async () => {
    const cases = fc.tuple(deliveries, fc.constantFrom(1, 2, 7), fc.constantFrom(1, 40, 1000));
    await fc.assert(
      fc.asyncProperty(cases, async ([lists, every, mostIds]) => {
        const store = scratch().path('store');
        const isDeleted = ({ id }) => (id - 1n) % BigInt(every) === 0n;
        for (const tweets of lists) {
          addTweets(store, tweets);
          if (tweets.some(isDeleted)) addDeletes(store, tweets.filter(isDeleted).reverse());
        }
        await storedCounts(store);
        const writable = openWritableStore({ store });
        const dropped = await dropDeleted(writable, mostIds).finally(() => writable.close());

        const kept = lists.flat().filter((tweet) => !isDeleted(tweet));
        expect(dropped).toBe(lists.flat().length - kept.length);
        expect((await storedTweets(store)).map(([id]) => id)).toEqual(kept.map(({ id }) => id));
        expect(await storedCounts(store)).toEqual(plainRollup(kept));
        expect((await verify({ store })).faults).toEqual([]);
      }),
      { numRuns: 8 },
    );
  });

  it('refuses to rewrite a damaged file', async () => {
    const { run, store } = scatteredStore();
    await storedCounts(store);
    truncateSync(parquetFiles(store)[0], 50);
    expect(run(['compact'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/50 bytes.*oldnews verify/),
    });
  });

  it('tells a reader whose files it has replaced to try again', async () => {
    const { store } = scatteredStore();
    const reader = openStore({ store });
    const batches = scan(reader, { columns: ['id'] });
    await batches.next();
    await compact({ store });
    const readOn = async () => {
      for await (const _ of batches);
    };
    await expect(readOn()).rejects.toThrow(/was compacted while it was being read/);
    reader.close();
  });
});
