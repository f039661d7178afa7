import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { fixture, scratch } from '../support/cli.js';
import { linesOf } from '../support/counts.js';
import { addTweets } from '../support/store.js';

const box = scratch();
const BASE = 1_156_800_000_000_000_000n;
const tweet = (number, user_screen_name, text, rest) => ({
  id: BASE + BigInt(number),
  created_at: '2019-08-01T05:33Z',
  lang: 'en',
  user_screen_name,
  text,
  ...rest,
});
const numbersOf = (ids) =>
  ids
    .trim()
    .split('\n')
    .map((id) => Number(BigInt(id) - BASE));
const env = {
  NODE_OPTIONS: `--require "${box.write('terminal.cjs', 'process.stdout.isTTY = true;')}"`,
  NO_COLOR: '1',
};

beforeAll(() => {
  addTweets(box.path('oldnews-store'), [
    tweet(1, 'Heron', 'Heavy  RAIN and #Snow \x1b[31mtoday', { hashtags: ['Snow'], retweet_count: 0 }),
    tweet(2, 'otter', 'RT @Heron: heavy rain', { retweet_of_id: BASE + 1n, original_retweet_count: 40 }),
    tweet(3, 'otter', 'RT @Heron: typed rain'),
    tweet(4, 'wren', 'the rain, the rain 😂', { retweet_of_id: BASE + 1n, original_retweet_count: 31 }),
    ...[5, 6, 7].map((number) => tweet(number, null, 'the rain war')),
    tweet(8, 'wren', 'dry', { id: -5n }),
  ]);
});

test('a terminal gets the matches marked, and the total', () => {
  expect(box.ok(['search', '"heavy rain" OR #snow -today', '--limit', '1'], { env })).toBe(
    [
      '@Heron  2019-08-01 05:33  en  x.com/i/status/1156800000000000001',
      '  [Heavy  RAIN] and [#Snow] today',
      '',
      '2 tweets match. These are the first 1: --limit shows more, and -o FILE saves them all.\n',
    ].join('\n'),
  );
});

test('a pipe gets what export gives, and the words of a query may come as several arguments', () => {
  expect(box.ok(['search', 'rain', '-is:retweet'])).toBe(
    box.ok(['export', '--query', 'rain', '--no-retweets']),
  );
  expect(numbersOf(box.ok(['search', '--ids', '--', '-is:retweet', 'rain']))).toEqual([1, 5, 6, 7]);
});

test.each([
  [['search', 'rain', '-obama'], /-obama could be an option/],
  [['search', 'rain', '--limt', '3'], /unknown option '--limt'/],
  [['search', 'is:verified', '--store', fixture('store-v1')], /format 1 does not hold/],
  [['waves', '--totals', '--store', fixture('store-v1')], /format 1 does not hold/],
  [['export', '--missing', 'gone.txt'], /Add --tweets/],
  [['top', '--all-words'], /only with --of word/],
  [['rollup', '--of', 'word', '--keep-case'], /is for hashtags/],
])('%j is wrong usage', (args, cause) => {
  expect(box.run(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(cause) });
  expect(existsSync(box.path('bama'))).toBe(false);
});

test('an empty answer names a column that no tweet has', () => {
  expect(box.run(['search', 'conversation_id:5']).stderr).toContain(
    'no tweet in this store has a conversation_id',
  );
});

test('--ids leaves out a made ID, and says so', () => {
  expect(box.run(['export', '--ids', '--user', 'wren'])).toMatchObject({
    stdout: `${BASE + 4n}\n`,
    stderr: expect.stringContaining('--ids left out 1 tweet whose ID was made'),
  });
});

describe('lists', () => {
  test.each([['export'], ['filter', 'all.ndjson']])(
    '%s --missing gets the listed IDs that are not there',
    (...command) => {
      box.write('all.ndjson', box.ok(['export', '--query', 'rain']));
      box.write(
        'ids.txt',
        ['tweet_id', ...[99, 2, 1, 99, 20].map((number) => BASE + BigInt(number))].join('\r\n'),
      );
      const rows = box.ok([
        ...command,
        '--tweets',
        'ids.txt',
        '--missing',
        'gone.txt',
        '--user',
        'otter',
        '--select',
        'id',
        '--format',
        'csv',
      ]);
      expect(linesOf(rows)).toEqual([`${BASE + 2n}`]);
      expect(numbersOf(readFileSync(box.path('gone.txt'), 'utf8'))).toEqual([20, 99]);
    },
  );

  test('of users and of words', () => {
    box.write('users.txt', '@HERON\nhttps://x.com/wren\n');
    box.write('words.txt', '#snow\ntyped rain\n😂\n');
    expect(numbersOf(box.ok(['search', 'rain', '--users', 'users.txt', '--ids']))).toEqual([1, 4]);
    expect(numbersOf(box.ok(['export', '--words', 'words.txt', '--ids']))).toEqual([1, 3, 4]);
    expect(box.run(['export', '--words', box.write('smile.txt', 'rain\n:-)\n')]).stderr).toContain(
      '":-)" has no word',
    );
  });
});

describe('counts', () => {
  test('a query names the column, and a tag beside it has its #', () => {
    expect(box.ok(['series', 'snow', '"heavy rain"', '😂', '--query', 'rain'])).toBe(
      `time,query,count,tweets,per_million\n${['#snow,1,8,125000', '"""heavy rain""",2,8,250000', '😂,1,8,125000', 'rain,7,8,875000'].map((row) => `2019-08-01T00:00:00Z,${row}\n`).join('')}`,
    );
  });

  test('an unseen tag whose word is common says so, and draws no chart', () => {
    expect(box.run(['series', 'rain'], { env })).toMatchObject({
      stdout: '',
      stderr:
        'oldnews: #rain was never seen in this store. The word is in 7 tweets: to follow it, use "oldnews series --query rain".\n',
    });
  });

  test('stop words are left out unless they are asked for', () => {
    expect(box.ok(['top', '--of', 'word', '--top', '2'])).toBe('word,count\nrain,7\nwar,3\n');
    expect(box.ok(['top', '--of', 'word', '--top', '2', '--all-words'])).toBe('word,count\nrain,7\nthe,4\n');
  });

  test('waves --totals gives the greatest that was reported, and --query chooses the links', () => {
    const counts = (...args) =>
      linesOf(box.ok(['waves', '--totals', ...args]))[0]
        .split(',')
        .slice(-2);
    expect(counts()).toEqual(['2', '40']);
    expect(counts('--query', 'from:wren')).toEqual(['1', '40']);
  });

  test('network writes a graph', () => {
    expect(box.ok(['network'])).toBe('source,target,weight\notter,heron,2\n');
    box.ok(['network', '-o', 'retweets.gexf']);
    expect(readFileSync(box.path('retweets.gexf'), 'utf8')).toMatch(/label="heron".*weight="2"/s);
  });
});
