import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scorePosts } from '../../dist/analysis/waves/descendants.js';
import { collectLinks } from '../../dist/analysis/waves/links.js';
import { toPlain } from '../../dist/arrow/batch.js';
import { waves } from '../../dist/index.js';
import { SpillingShelf } from '../../dist/store/spill.js';
import { scratch } from '../support/cli.js';
import { corpus, haveCorpus } from '../support/needs.js';
import { textOf } from '../support/results.js';
import { addTweets, tweetBatch } from '../support/store.js';

const created_at = '2019-08-01';
const rowsOf = async (options) => (await textOf(waves(options), { format: 'csv' })).split('\n').slice(1, -1);

// Post 1 is not in the sample. 2 retweets it, and 3 quotes it. 4 and 5 retweet 3. 6 quotes 3, and 7 retweets 6.
const of1 = { quote_of_id: 1n, quote_of_user_id: 10n, quote_of_screen_name: 'ada', quote_of_text: 'rain' };
const of3 = { quote_of_id: 3n, quote_of_user_id: 30n, quote_of_screen_name: 'cy', quote_of_text: 'more' };
const retweet = (id, name, text) => ({
  retweet_of_id: id,
  retweet_of_user_id: 10n * id,
  retweet_of_screen_name: name,
  text: `RT @${name}: ${text}`,
});
const THREAD = [
  { id: 2n, created_at: '2019-07-30', lang: 'en', ...retweet(1n, 'ada', 'rain') },
  {
    id: 3n,
    created_at: '2019-07-31',
    lang: 'en',
    user_id: 30n,
    user_screen_name: 'cy',
    text: 'more',
    ...of1,
  },
  { id: 4n, created_at, lang: 'en', ...retweet(3n, 'cy', 'more'), ...of1 },
  { id: 5n, created_at, lang: 'es', ...retweet(3n, 'cy', 'more'), ...of1 },
  { id: 7n, created_at, lang: null, ...retweet(6n, 'flo', 'indeed'), ...of3 },
  { id: 9n, created_at, lang: 'ja', quote_of_id: 8n },
];

describe('a thread of retweets and quotes', () => {
  const { dir: store, ok } = scratch();
  addTweets(store, THREAD);

  test('counts the posts beneath each, and names those that are only embedded', () => {
    expect(ok(['waves', '--store', store, '--per-wave']).split('\n')).toEqual([
      'USER_ID,SCREEN_NAME,MESSAGE_ID,TEXT,NUMBER_RETWEETS,WAVE_1,WAVE_2',
      '10,ada,1,rain,5,2,3',
      '30,cy,3,more,4,3,1',
      '60,flo,6,indeed,1,1,0',
      ',,8,,1,1,0',
      '',
    ]);
  });

  test.each([
    [{ depth: 1 }, ['30,cy,3,more,3', '10,ada,1,rain,2']],
    [{ depth: 1e6 }, ['10,ada,1,rain,6', '30,cy,3,more,4']],
    [{ until: '2019-08' }, ['10,ada,1,rain,2']],
    [{ since: '2019-07-31' }, ['10,ada,1,rain,4', '30,cy,3,more,4']],
    [{ since: '2020' }, []],
    [{ lang: ['ES'] }, ['10,ada,1,rain,2', '30,cy,3,more,1']],
    [{ by: 'user' }, ['10,ada,5', '30,cy,4']],
  ])('with %j', async (options, rows) => {
    expect(await rowsOf({ store, top: 2, ...options })).toEqual(rows);
  });
});

test('--by user adds up messages under the latest name', async () => {
  const { dir: store } = scratch();
  addTweets(store, [
    { id: 3n, created_at, ...retweet(1n, 'old', 'a') },
    { id: 4n, created_at, ...retweet(2n, 'new', 'b'), retweet_of_user_id: 10n },
  ]);
  expect(await rowsOf({ store, by: 'user' })).toEqual(['10,new,2']);
});

/** The plain twin: a search from each post in turn. */
function search(tweets, depth) {
  const links = tweets.flatMap(({ id, retweet_of_id: original, quote_of_id: quoted }) => [
    ...(original === null ? [] : [[id, original]]),
    ...(quoted === null ? [] : [[original ?? id, quoted]]),
  ]);
  const scores = new Map();
  for (const [, root] of links) {
    const seen = new Set([root]);
    const counts = [];
    for (let wave = [root]; counts.length < depth; counts.push(wave.length)) {
      const above = wave;
      wave = links
        .filter(([post, parent]) => above.includes(parent) && !seen.has(post) && seen.add(post))
        .map(([post]) => post);
      if (wave.length === 0) break;
    }
    if (counts.length > 0) scores.set(root, counts);
  }
  return scores;
}

test('any links, in any number of buckets, score as a breadth-first search does', () => {
  const post = fc.bigInt(0n, 15n).map((n) => ((n & 3n) << 60n) + (n >> 2n));
  const link = fc.option(post, { freq: 2 });
  const tweet = fc.record({
    id: post,
    created_at: fc.constant(created_at),
    retweet_of_id: link,
    quote_of_id: link,
  });
  const tweets = fc.uniqueArray(tweet, { selector: ({ id }) => id, maxLength: 16, size: 'max' });
  const few = fc.integer({ min: 1, max: 5 });
  return fc.assert(
    fc.asyncProperty(tweets, few, few, async (tweets, depth, count) => {
      const links = await collectLinks([toPlain(tweetBatch(tweets))], {
        count,
        shelf: new SpillingShelf(Infinity),
      });
      const scores = [...scorePosts(links, depth)].map(({ message, waves }) => [message, waves]);
      expect(new Map(scores)).toEqual(search(tweets, depth));

      // A bar may drop only the posts that fall short of it.
      const reaches = ([, waves]) => waves.reduce((sum, count) => sum + count) >= 2;
      const kept = [...scorePosts(links, depth, { least: 2 })].map(({ message, waves }) => [message, waves]);
      expect(kept.filter(reaches)).toEqual(scores.filter(reaches));
    }),
  );
});

test('a store larger than --memory goes through a temporary file, to the same result', () => {
  const { path, ok, run } = scratch();
  const tweets = Array.from({ length: 20_000 }, (_, at) => {
    const original = BigInt(Math.floor(Math.sqrt(at)));
    return {
      id: BigInt(1000 + at),
      created_at,
      ...retweet(original, 'ada', 'a'),
      quote_of_id: original / 2n,
    };
  });
  addTweets(path('oldnews-store'), tweets);
  const args = ['waves', '--top', '200', '--depth', '3'];
  const noTemporaryFolder = { env: { TMPDIR: path('missing') } };
  expect(ok([...args, '--memory', '1'])).toBe(ok(args, noTemporaryFolder));
  expect(run([...args, '--memory', '1'], noTemporaryFolder).stderr).toMatch(
    /missing: cannot keep a temporary file.*TMPDIR/,
  );
});

test.runIf(haveCorpus())("the real stream's largest counts are those of a separate implementation", () => {
  const { ok } = scratch();
  const expected = JSON.parse(
    readFileSync(corpus('expected', 'summary.json'), 'utf8'),
  ).largest_two_wave_counts;
  ok(['ingest', corpus('stream')]);
  const rows = JSON.parse(ok(['waves', '--format', 'json', '--top', '20']));
  const counts = rows.map((row) => [row.MESSAGE_ID, row.NUMBER_RETWEETS]);
  expect(Object.fromEntries(counts)).toMatchObject(expected);
  expect(counts.slice(0, 8).map(([, count]) => count)).toEqual(Object.values(expected));
  for (const { SCREEN_NAME, TEXT } of rows.slice(0, 8)) expect(SCREEN_NAME && TEXT).toBeTruthy();
});
