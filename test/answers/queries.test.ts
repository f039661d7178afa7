// The index, the scan and the pipe against the plain evaluator, and all of them against the corpus.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  compact,
  exportTweets,
  filter,
  index,
  ingest,
  merge,
  network,
  rollup,
  search,
  series,
  top,
  verify,
} from '../../dist/index.js';
import { KINDS } from '../../dist/query/kinds.js';
import { scratch } from '../support/cli.js';
import { rowsOf } from '../support/counts.js';
import { corpus, haveCorpus } from '../support/needs.js';
import { aQuery, idsOf, plainTop, retweetedIn, termsOf, tweetLists } from '../support/queries.js';
import { textOf } from '../support/results.js';
import { addTweets } from '../support/store.js';
import { addDeletes } from '../support/upkeep.js';

const totalOf = (rows) => rows.reduce((sum, row) => sum + row[2], 0);
const questions = fc.array(fc.tuple(aQuery, fc.constantFrom(...KINDS)), { minLength: 5, maxLength: 5 });

async function expectAnswers(store, tweets, asked) {
  for (const [{ text: query, matches }, of] of asked) {
    const found = tweets.filter(matches);
    const kind = { store, of, allWords: of === 'word' };
    expect(await idsOf(search(query, { store })), query).toEqual(found.map(({ id }) => id));
    expect(totalOf(await rowsOf(series([], { store, query, by: 'month' }))), query).toBe(found.length);
    const counted = (some) => plainTop(some.flatMap((tweet) => termsOf(of, tweet)));
    expect(await rowsOf(top({ ...kind, top: 3 })), of).toEqual(counted(tweets).slice(0, 3));
    expect(await rowsOf(top({ ...kind, query })), `${of} ${query}`).toEqual(counted(found));
  }
}

test('a store answers as the plain evaluator does: unindexed, indexed, and after late data, a drop and a merge', () =>
  fc.assert(
    fc.asyncProperty(tweetLists, questions, async ([first, late, other], asked) => {
      const { path } = scratch();
      const store = path('store');
      addTweets(store, first);
      await expectAnswers(store, first, asked);
      await index({ store });
      addTweets(store, late);
      await expectAnswers(store, [...first, ...late], asked);

      const deleted = [...first, ...late].filter((_, at) => at % 4 === 0);
      addDeletes(store, deleted);
      await compact({ store, dropDeleted: true });
      const left = [...first, ...late].filter((tweet) => !deleted.includes(tweet));
      await expectAnswers(store, left, asked);

      addTweets(path('other'), [...late, ...other]);
      await index({ store: path('other') });
      await merge([path('other')], { store });
      await expectAnswers(store, [...left, ...other], asked);
      expect((await verify({ store })).faults).toEqual([]);
    }),
    { numRuns: 4 },
  ));

test('a pipe answers as the plain evaluator does', () =>
  fc.assert(
    fc.asyncProperty(tweetLists, questions, async (lists, asked) => {
      const { path, write } = scratch();
      const store = path('store');
      addTweets(store, lists.flat());
      const input = write('tweets.ndjson', await textOf(exportTweets({ store }), { format: 'ndjson' }));
      for (const [{ text: query, matches }, of] of asked.slice(0, 3)) {
        const found = lists.flat().filter(matches);
        expect(await idsOf(filter(input, { query, jobs: 1 })), query).toEqual(found.map(({ id }) => id));
        const counting = { query, of, by: 'day', jobs: 1 };
        expect(await rowsOf(rollup(input, counting))).toEqual(
          await rowsOf(rollup([], { ...counting, store })),
        );
      }
    }),
    { numRuns: 5 },
  ));

test('many queries find what the plain evaluator does, and --invert the rest', async () => {
  const store = scratch().path('store');
  const tweets = fc.sample(tweetLists, 1)[0].flat();
  addTweets(store, tweets);
  await index({ store });
  await fc.assert(
    fc.asyncProperty(aQuery, fc.boolean(), async ({ text, matches }, invert) => {
      const expected = tweets.filter((tweet) => matches(tweet) !== invert).map(({ id }) => id);
      expect(await idsOf(search(text, { store, invert, select: ['id'] })), text).toEqual(expected);
    }),
    { numRuns: 200 },
  );
});

test('a network has the edges that the tweets show', () => {
  const userOf = (name, id) => name?.toLowerCase() ?? id?.toString();
  const authorTo = (targetsOf) => (tweet) =>
    targetsOf(tweet).map((target) => [userOf(tweet.user_screen_name, tweet.user_id), target]);
  const EDGES = {
    retweet: authorTo((tweet) => [userOf(retweetedIn(tweet))]),
    reply: authorTo((tweet) => [userOf(tweet.reply_to_screen_name)]),
    mention: authorTo((tweet) => termsOf('mention', tweet)),
    hashtag: (tweet) => [[...new Set(termsOf('hashtag', tweet))].sort()].filter(({ length }) => length === 2),
  };
  return fc.assert(
    fc.asyncProperty(
      tweetLists,
      aQuery,
      fc.integer({ min: 1, max: 2 }),
      async (lists, { text: query, matches }, minWeight) => {
        const store = scratch().path('store');
        for (const list of lists) addTweets(store, list);
        for (const [edges, edgesOf] of Object.entries(EDGES)) {
          const pairs = lists
            .flat()
            .filter(matches)
            .flatMap(edgesOf)
            .filter((ends) => ends.every(Boolean));
          const expected = plainTop(pairs.map((ends) => ends.join('\0')))
            .filter(([, weight]) => weight >= minWeight)
            .map(([ends, weight]) => [...ends.split('\0'), weight]);
          expect(await rowsOf(network({ store, edges, query, minWeight }))).toEqual(expected);
        }
      },
    ),
    { numRuns: 8 },
  );
});

describe.runIf(haveCorpus())('on the corpus', () => {
  const store = scratch().path('store');
  const expected = {};
  beforeAll(async () => {
    Object.assign(expected, JSON.parse(readFileSync(corpus('expected', 'queries.json'), 'utf8')));
    await ingest([corpus('stream')], { store });
  });

  test.each(['without', 'with'])('every query matches its number of tweets, %s the index', async (mode) => {
    rmSync(`${store}/index`, { recursive: true, force: true });
    if (mode === 'with') await index({ store });
    const found = {};
    for (const query of Object.keys(expected.matches))
      found[query] = (await idsOf(search(query, { store, select: ['id'] }))).length;
    expect(found).toEqual(expected.matches);
  });

  test('a series adds up to the same', async () => {
    const rows = await rowsOf(series([], { store, query: Object.keys(expected.matches), by: 'year' }));
    const totals = Object.keys(expected.matches).map((query) => [
      query,
      totalOf(rows.filter((row) => row[1] === query)),
    ]);
    expect(Object.fromEntries(totals)).toEqual(expected.matches);
  });

  test('top lists the expected terms', async () => {
    for (const [of, rows] of Object.entries(expected.top))
      expect(await rowsOf(top({ store, of, top: 10, allWords: of === 'word' }))).toEqual(rows);
  });

  test('a list of words finds what the same words joined by OR do', async () => {
    const words = (await rowsOf(top({ store, of: 'word', top: 140 }))).slice(100).map(([word]) => word);
    writeFileSync(`${store}.txt`, [...words, 'happy birthday', '#bts', 'ラーメン'].join('\n'));
    const listed = await idsOf(exportTweets({ store, words: `${store}.txt`, select: ['id'] }));
    const each = new Set();
    for (let at = 0; at < words.length; at += 10) {
      const query = [...words.slice(at, at + 10), '"happy birthday"', '#bts', 'ラーメン'].join(' OR ');
      for (const id of await idsOf(search(query, { store, select: ['id'] }))) each.add(id);
    }
    expect(listed.length).toBeGreaterThan(1500);
    expect(new Set(listed)).toEqual(each);
  });
});
