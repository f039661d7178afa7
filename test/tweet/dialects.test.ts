import { readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { createSink, drain, exportTweets, ingest, rollup } from '../../dist/index.js';
import { fixture, scratch } from '../support/cli.js';
import { DIALECTS, ndjson, POSTS, read, rowOf, rowsOf, v1 } from '../support/dialects.js';
import { corpus, haveCorpus } from '../support/needs.js';
import { anyTweet, plainRow, spell } from '../support/tweet-twin.js';

const { run, write, path } = scratch();
const allRows = async (batches) => (await Readable.from(batches).toArray()).flatMap(rowsOf);
const AT = '"created_at":"Thu Aug 01 06:29:00 +0000 2019"';
const CLEAN = { deletes: [], damage: [], warnings: [] };

describe.each(Object.entries(DIALECTS))('%s', (_, [recordsOf, adjust = (row) => row]) => {
  const text = ndjson(recordsOf(POSTS));

  test('gives every column', async () => {
    expect(await read([text])).toEqual({ ...CLEAN, tweets: POSTS.map((post) => adjust(rowOf(post), post)) });
  });

  test('gives the same rollup', async () => {
    const rows = await allRows(rollup('-', { stdin: Readable.from([text]), jobs: 1 }));
    expect(
      rows.map(({ time, hashtag, count }) => `${new Date(time).getUTCHours()} ${hashtag} ${count}`),
    ).toEqual(['6 rain 2', '6 true 1', '6 zähler 1', '6 雨 1', '7 true 1', '7 zähler 1', '7 雨 1']);
  });
});

test('dialects may be mixed in one file', async () => {
  const records = Object.values(DIALECTS).flatMap(([recordsOf]) => recordsOf(POSTS));
  const summary = await ingest([write('mixed', ndjson(records))], { store: path('mixed-store'), jobs: 1 });
  const duplicates = POSTS.length * (Object.keys(DIALECTS).length - 1);
  expect(summary).toMatchObject({ tweets: POSTS.length, duplicates, damaged: 0 });
});

test('any v1.1 tweet, however it is spelt, is read as JSON.parse reads it', async () => {
  const tweets = fc.array(anyTweet, { minLength: 1, maxLength: 4 });
  const coins = fc.infiniteStream(fc.noBias(fc.nat()));
  const property = fc.asyncProperty(tweets, coins, async (records, tosses) => {
    const lines = records.map((record) => spell(record, tosses));
    expect(await read([lines.join('\n')])).toEqual({ ...CLEAN, tweets: lines.map(plainRow) });
  });
  await fc.assert(property, { numRuns: 100 });
});

test.each([
  ['lone surrogates', '\\ud83c \\udf27\\ud83c\\udf27\\ud83c', '\uFFFD \uFFFD🌧\uFFFD'],
  ['NUL', 'a\\u0000b', 'a\0b'],
  ['entities, decoded once', '&amp;lt; &lt;&gt; &quot; \\u0026amp;', '&lt; <> &quot; &'],
])('text with %s', async (_, written, text) => {
  const { tweets } = await read([`{"t\\u0065xt":"${written}",${AT},"\\u0069d_str":"1"}`]);
  expect(tweets).toMatchObject([{ id: '1', text }]);
});

describe('IDs', () => {
  const readId = (id) => read([`{${id},${AT},"text":"a","user":{"id":9007199254740993,"screen_name":"a"}}`]);

  test.each([
    ['"id":9223372036854775807', '9223372036854775807'],
    ['"id_str":"9223372036854775807"', '9223372036854775807'],
    ['"id":9.06e+17,"id_str":"906000000000000001"', '906000000000000001'],
    ['"id":{"$numberLong":"906000000000000001"}', '906000000000000001'],
    ['"id":20.0', '20'],
  ])('%s is exact', async (written, id) => {
    expect(await readId(written)).toMatchObject({ ...CLEAN, tweets: [{ id, user_id: '9007199254740993' }] });
  });

  test.each([
    ['"id":9.06e+17', 'the ID 9.06e+17 was rounded'],
    ['"id":906000000000000000.0', 'was rounded'],
    ['"id_str":"9.06E+17"', 'was rounded'],
    ['"id":{"$numberDouble":"906000000000000000"}', 'was rounded'],
    ['"id":9223372036854775808', 'is not an ID from 0 to 2^63-1'],
    ['"id":-5', 'is not an ID'],
  ])('%s is damage', async (written, cause) => {
    expect(await readId(written)).toMatchObject({ tweets: [], damage: [expect.stringContaining(cause)] });
  });

  test('the command names the line and the item, and keeps the rest of the page', () => {
    const page = `{"data":[{"id":"1","author_id":"7","text":"a",${AT}},{"id":9.06e+17,"author_id":"7","text":"b"}]}`;
    expect(run(['filter', write('page.json', `\n${page}\n`), '--select', 'id'])).toMatchObject({
      status: 3,
      stdout: '{"id":"1"}\n',
      stderr: expect.stringContaining('page.json: line 2: in item 2 of 2, the ID 9.06e+17 was rounded'),
    });
  });

  test('a v2 tweet with the default fields has its time from its ID', async () => {
    const { id, at } = POSTS[0];
    const { tweets } = await read([ndjson([{ data: { id, text: '#a' } }])]);
    expect(tweets).toMatchObject([{ id, created_at: at, hashtags: ['a'], user_id: null }]);
  });
});

test.each([
  ['#one, (#Two) ＃三 #a_1 #नमस्ते', ['one', 'Two', '三', 'a_1', 'नमस्ते']],
  ['#1 a#b &amp;#39; https://example.com/#top # c', []],
  ['#rain&amp;#snow &gt;#hail', ['rain', 'hail']],
  ['RT @a: #whole #cu…', ['whole']],
])('with no entities, the hashtags of %j come from the text', async (text, hashtags) => {
  const tweet = { ...v1(POSTS[0]), text };
  const { tweets } = await read([
    ndjson([
      { ...tweet, entities: undefined },
      { ...tweet, entities: {} },
    ]),
  ]);
  expect(tweets.map((row) => row.hashtags)).toEqual([hashtags, []]);
});

test('deletes are read in each dialect, and other notices are no damage', async () => {
  const time = '2019-08-01T06:00:00.000Z';
  const at = Date.parse(time);
  const records = [
    { delete: { status: { id_str: '1', user_id_str: '7' }, timestamp_ms: String(at) } },
    {
      id: '2',
      action: 'delete',
      created_at: '2012-01-01T00:00:00.000Z',
      redacted_at: time,
      reason: 'deleted',
    },
    { data: { delete: { tweet: { id: '3', author_id: '7' }, event_at: time } } },
    { verb: 'delete', object: { id: 'tag:search.twitter.com,2005:4' }, actor: { id: 'id:twitter.com:7' } },
    { id: '5', action: 'delete', created_at: time, reason: 'scrub_geo' },
    { limit: { track: 5 } },
    { status_withheld: { id: 6, user_id: 7 } },
    { errors: [{ title: 'operational-disconnect' }] },
    { meta: { result_count: 0 } },
    { id_str: '8', sender_id: 7, text: 'a private message', created_at: time },
  ];
  expect(await read([ndjson(records)])).toEqual({
    ...CLEAN,
    tweets: [],
    deletes: [
      { id: '1', user_id: '7', deleted_at: at },
      { id: '2', user_id: null, deleted_at: at },
      { id: '3', user_id: '7', deleted_at: at },
      { id: '4', user_id: '7', deleted_at: null },
    ],
  });
});

describe('a personal archive', () => {
  const script = (variable, value) => `${variable} = ${JSON.stringify(value, null, 2)}`;
  const own = (post) => ({ ...v1(post, true), user: undefined, id: post.id, retweet_count: '3' });
  const secret = { id: '5', id_str: '5', full_text: 'secret', created_at: '2019-08-01T06:00:00.000Z' };
  const account = (accountId, username) =>
    script('window.YTD.account.part0', [{ account: { accountId, username, accountDisplayName: 'Me' } }]);
  const files = {
    'data/tweets.js': script('window.YTD.tweets.part0', [{ tweet: own(POSTS[0]) }]),
    'data/tweets-part1.js': script('window.YTD.tweets.part1', [{ tweet: own(POSTS[1]) }]),
    'data/deleted-tweets.js': script('window.YTD.deleted_tweets.part0', [{ tweet: secret }]),
    'data/direct-messages.js': script('window.YTD.direct_messages.part0', [secret]),
    'data/like.js': script('window.YTD.like.part0', [secret]),
    'data/manifest.js': script('window.__THAR_CONFIG', { userInfo: { accountId: '77' } }),
    'assets/js/main.js': '(function(){\n{"use strict"}})()',
    'Your archive.html': '<!doctype html>',
    'data/account.js': account('77', 'me'),
  };
  const author = { user_id: '77', user_screen_name: 'me', user_name: 'Me' };
  const tweets = POSTS.slice(0, 2).map((post) => ({
    id: post.id,
    text: rowOf(post).text,
    retweet_count: 3,
    ...author,
  }));

  function zip(entries) {
    const file = new ZipFile();
    for (const [name, text] of entries) file.addBuffer(Buffer.from(text), name);
    file.end();
    return buffer(file.outputStream);
  }

  test('gives its tweets alone, with the author from the account file, zipped or not', async () => {
    const zipped = await zip(Object.entries(files));
    for (const [name, text] of Object.entries(files)) write(`unzipped/${name}`, text);
    const inputs = [
      write('new.zip', zipped),
      write('nested.zip', await zip([['inner.zip', zipped]])),
      [await zip(Object.entries(files).reverse())],
      path('unzipped'),
    ];
    for (const input of inputs) {
      const found = await read(input);
      found.tweets.sort((a, b) => a.created_at - b.created_at);
      expect(found).toMatchObject({ ...CLEAN, tweets });
    }
    expect((await read(path('unzipped/data/tweets.js'))).tweets).toMatchObject([author]);
  });

  test("does not lend its author to another's tweets", async () => {
    const entries = [
      ['a/account.js', account('1', 'a')],
      ...['a', 'b', 'c'].map((folder) => [
        `${folder}/tweet.js`,
        script('window.YTD.tweet.part0', [own(POSTS[0])]),
      ]),
      ['b/account.js', account('2', 'b')],
    ];
    expect(await read(write('three.zip', await zip(entries)))).toMatchObject({
      tweets: [{ user_id: '1' }, { user_id: '2' }, { user_id: null }],
      warnings: [expect.stringContaining('c/tweet.js: these tweets have no author')],
    });
  });

  test('of the old kind has a file a month', async () => {
    const old = (post) => ({
      ...v1(post),
      created_at: new Date(post.at).toISOString().replace(/T(.*)\..*/, ' $1 +0000'),
    });
    const entries = [
      ['tweets.csv', '"tweet_id","text"\n"5","a copy"\n'],
      ['data/js/user_details.js', script('var user_details', { ...secret, screen_name: 'me' })],
      ['data/js/tweet_index.js', script('var tweet_index', [{ tweet_count: 6, year: 2019 }])],
      ['data/js/tweets/2019_08.js', script('Grailbird.data.tweets_2019_08', POSTS.map(old))],
    ];
    expect(await read(write('old.zip', await zip(entries)))).toEqual({ ...CLEAN, tweets: POSTS.map(rowOf) });
  });
});

describe('ingest reads back what export writes', () => {
  const exported = (store) => allRows(exportTweets({ store: path(store) }));
  const byId = (rows) => rows.toSorted((a, b) => a.id.localeCompare(b.id));

  beforeAll(async () => {
    const odd = fc.sample(anyTweet, 40).map((tweet, at) => ({ ...tweet, lang: ['', 'a/b', null][at % 3] }));
    const posts = write('posts.json', ndjson([...POSTS.map((post) => v1(post)), ...odd]));
    await ingest([posts, fixture('archive.tar')], { store: path('source'), jobs: 1 });
  });

  test.each([
    ['ndjson', {}],
    ['json', {}],
    ['mongo', {}],
    ['parquet', {}],
    ['arrow', {}],
    ['csv', {}],
    ['tsv', {}],
    ['sqlite', {}],
    ['parquet', { partitionBy: 'lang' }],
  ])('as %s %j', async (format, more) => {
    const name = `${format}-${more.partitionBy}`;
    await drain(exportTweets({ store: path('source') }), await createSink(path(name), { format, ...more }));
    const summary = await ingest([path(name)], { store: path(`${name}-store`), jobs: 1 });
    const rows = await exported('source');
    expect(summary).toMatchObject({ tweets: rows.length, damaged: 0 });
    // TSV has no way to tell an empty text from null.
    const comparable = (found) =>
      format === 'tsv' ? JSON.stringify(byId(found)).replaceAll('":"","', '":null,"') : byId(found);
    expect(comparable(await exported(`${name}-store`))).toEqual(comparable(rows));
  });
});

describe.runIf(haveCorpus())('the corpus', () => {
  const FILES = [
    ['gnip/activity_streams_examples.json', 25],
    ['mongo/valid-single.bson.json', 1],
    ['personal/ditto_2015_08.js', 3],
    ['personal/new_tweet_subset.js', 11],
    ['personal/tweet.js', 2],
    ['stream-v2/one_post_2023-01-13.json', 1],
    ['twarc2/brexit.jsonl', 100],
    ['twarc2/counts.jsonl', 0],
    ['twarc2/edited.jsonl', 1],
    ['twarc2/flat.jsonl', 100],
    ['twarc2/noflat.jsonl', 100],
    ['twarc2/streaming_output_with_error.jsonl', 7, { damaged: 1 }],
    ['twarc2/tweets_compliance.jsonl', 0, { deletes: 2 }],
    ['v1-rest/search_statuses.json', 100],
    ['v1-rest/waynegraham_tweets.jsonl', 4],
  ];

  test('has no file that is not listed here', () => {
    const names = readdirSync(corpus('dialects'), { recursive: true }).filter((name) => name.includes('.'));
    expect(names.sort()).toEqual(FILES.map(([name]) => name));
  });

  test.each(FILES)('%s holds %i tweets', async (name, tweets, more) => {
    const summary = await ingest([corpus('dialects', name)], { store: path('corpus', name), jobs: 1 });
    expect(summary).toMatchObject({ tweets, deletes: 0, damaged: 0, ...more });
  });
});
