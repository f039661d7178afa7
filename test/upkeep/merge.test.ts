import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compact, merge, stats, verify } from '../../dist/index.js';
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

/** Stores `a` and `b`, with their counts up to date. */
async function twoStores(inA, inB) {
  const work = scratch();
  const [a, b, store] = ['a', 'b', 'oldnews-store'].map((name) => work.path(name));
  addTweets(a, tweetsNumbered(inA, 'a'));
  addTweets(b, tweetsNumbered(inB, 'b'));
  await storedCounts(a);
  await storedCounts(b);
  return { ...work, a, b, store };
}

const bytesOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => statSync(join(folder, path)).isFile())
    .map((path) => [path, readFileSync(join(folder, path)).toString('base64')]);

describe('merge', () => {
  it('links files that share no ID, and brings their index along', async () => {
    const { run, a, b, store } = await twoStores([1, 3, 30], [2, 4, 31]);
    addDeletes(b, tweetsNumbered([3]));
    expect(run(['merge', 'a', 'b'])).toMatchObject({
      status: 0,
      stderr: 'Merged 2 stores: 6 new tweets, 0 duplicates and 1 delete. Files: 5 linked.\n',
    });
    const inodes = (...stores) =>
      stores.flatMap((one) => parquetFiles(one).map((file) => statSync(file).ino)).sort();
    expect(inodes(store)).toEqual(inodes(a, b));
    expect((await stats({ store })).indexed).toContain('hashtag');
    expect(await storedCounts(store)).toEqual(plainRollup(tweetsNumbered([1, 2, 3, 4, 30, 31])));
  });

  it('rewrites only the files that overlap, keeps the first copy, and leaves its sources whole', async () => {
    const { a, b, store } = await twoStores(range(1, 40), [...range(20, 50), 900]);
    const before = [a, b].map(bytesOf);
    expect(await merge([a, b], { store })).toMatchObject({
      tweets: 51,
      duplicates: 21,
      linked: 3,
      rewritten: 1,
      skipped: 1,
    });
    const tweets = [...tweetsNumbered(range(1, 40), 'a'), ...tweetsNumbered([...range(41, 50), 900], 'b')];
    expect(await storedTweets(store)).toEqual(idsAndTexts(tweets));
    expect(await storedCounts(store)).toEqual(plainRollup(tweets));

    addDeletes(store, tweetsNumbered([1, 900]));
    await compact({ store, dropDeleted: true });
    expect([a, b].map(bytesOf)).toEqual(before);
  });

  const otherDisk = statSync('/dev/shm', { throwIfNoEntry: false });
  it.runIf(otherDisk && otherDisk.dev !== statSync(scratch().dir).dev)(
    'copies to another file system',
    async () => {
      const { a, b } = await twoStores([1], [2]);
      const store = mkdtempSync('/dev/shm/oldnews-test-');
      try {
        expect(await merge([a, b], { store })).toMatchObject({ copied: 2, linked: 0 });
        expect(await verify({ store })).toEqual({ files: 2, tweets: 2, faults: [] });
      } finally {
        rmSync(store, { recursive: true });
      }
    },
  );

  it('takes only what is new when run again, even after a compaction', async () => {
    const { a, b, store } = await twoStores(range(1, 10), range(5, 15));
    addDeletes(a, tweetsNumbered([1]));
    addDeletes(b, tweetsNumbered([2]));
    await merge([a, b], { store });
    await compact({ store });
    const before = await contentsOf(store);
    expect(await merge([b, a], { store })).toMatchObject({ tweets: 0, duplicates: 0, deletes: 0 });
    expect(await contentsOf(store)).toEqual(before);

    addTweets(a, tweetsNumbered([16]));
    await storedCounts(a);
    expect(await merge([a], { store })).toMatchObject({ tweets: 1, linked: 1 });
    expect(await storedCounts(store)).toEqual(plainRollup(tweetsNumbered(range(1, 16))));
  });

  it('refuses a missing store, a missing file, and a store as its own source', async () => {
    const { run, a, b, store } = await twoStores([1], [2]);
    expect(run(['merge', 'a', 'c'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no store at c.'),
    });
    expect(run(['merge', 'a', '--store', './a/'])).toMatchObject({ status: 2 });
    rmSync(parquetFiles(b)[0]);
    await expect(merge([a, b], { store })).rejects.toThrow(/b\/tweets\/.*parquet is missing/);
    expect(await verify({ store })).toMatchObject({ tweets: 1, faults: [] });
  });

  it('gives the same IDs and counts for any split of overlapping tweets, merged in any order', async () => {
    const aPart = fc.record({
      every: fc.constantFrom(1, 1, 2, 3),
      holds: fc.uniqueArray(fc.nat(5), { minLength: 1 }),
      counted: fc.boolean(),
      dropsEvery: fc.constantFrom(0, 0, 0, 5),
      // A part goes straight to the end, or through one of two stores between.
      via: fc.constantFrom('merged', 'merged', 'left', 'right'),
    });
    await fc.assert(
      fc.asyncProperty(deliveries, fc.array(aPart, { minLength: 2, maxLength: 4 }), async (lists, parts) => {
        const { path } = scratch();
        const [held, dropped] = [new Set(), new Set()];
        for (const [at, { every, holds, counted, dropsEvery, via }] of parts.entries()) {
          const store = path(`part-${at}`);
          const chosen = [...new Set(holds.map((n) => lists[n % lists.length]))];
          const files = chosen.map((list) => list.filter((_, row) => row % every === 0));
          for (const [n, file] of files.entries()) {
            addTweets(store, file);
            if (counted && n < 2) await storedCounts(store);
          }
          for (const tweet of files.flat()) held.add(tweet);
          if (dropsEvery) {
            const deleted = files.flat().filter((_, row) => row % dropsEvery === 0);
            for (const tweet of deleted) dropped.add(tweet);
            addDeletes(store, deleted);
            await compact({ store, dropDeleted: true });
          }
          await merge([store], { store: path(via) });
        }
        const between = [...new Set(parts.map(({ via }) => via))].filter((via) => via !== 'merged');
        const store = path('merged');
        if (between.length > 0)
          await merge(
            between.map((name) => path(name)),
            { store },
          );

        const kept = [...held].filter((tweet) => !dropped.has(tweet));
        expect((await storedTweets(store)).map(([id]) => id)).toEqual(idsAndTexts(kept).map(([id]) => id));
        expect(await storedCounts(store)).toEqual(plainRollup(kept));
        expect(await storedCounts(store, { lang: 'ja' })).toEqual(plainRollup(kept, { lang: ['ja'] }));
        expect((await verify({ store })).faults).toEqual([]);
      }),
      { numRuns: 15 },
    );
  });
});
