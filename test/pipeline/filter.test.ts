import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { EJSON } from 'bson';
import { describe, expect, test } from 'vitest';
import { filter } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import { corpus, haveCorpus } from '../support/needs.js';
import { deleteLine, idOf, linesOf, tweetLine } from '../support/pipes.js';

const { ok, run, write, path } = scratch();

const TWEETS = [
  tweetLine(0, { text: 'Damn! Rain again', tags: ['Rain'] }),
  tweetLine(1, { text: 'first class #café', tags: ['café'], at: '2019-08-02T00:00:00Z' }),
  tweetLine(2, { text: 'chuva', lang: 'pt', user: { id_str: '8', screen_name: 'Sol' }, tags: ['ＲＡＩＮ'] }),
  tweetLine(3, { text: 'RT @Nube: oh…', retweeted_status: JSON.parse(tweetLine(9, { text: 'oh  HECK' })) }),
  tweetLine(4, { text: 'old', lang: undefined, at: '2011-09-27T00:00:00Z' }),
];
const input = `${deleteLine(1)}\r\n${TWEETS.join('')}`;
write('a.txt', 'oh heck\nass\n');
write('b.txt', Buffer.from('\uFEFFChuva\r\n', 'utf16le'));

test.each([
  ['', [0, 1, 2, 3, 4]],
  ['--lang PT,es', [2]],
  ['--profanity', [1, 2, 3, 4]],
  ['--ban a.txt --ban b.txt', [0, 1, 4]],
  ['--hashtag #rain', [0, 2]],
  ['--user @sol,9', [2]],
  ['--user 7 --no-retweets', [0, 1, 4]],
  ['--match (?i)^damn|\\#caf\\p{Ll}$', [0, 1]],
  ['--since 2019-08-01T06:00 --until 2019-08-02', [0, 2, 3]],
  ['--lang en --profanity --invert', [0, 2, 4]],
])('"%s" passes its tweets through byte for byte', (flags, kept) => {
  const args = ['filter', ...flags.split(' ').filter(Boolean)];
  expect(ok(args, { input })).toBe(kept.map((at) => TWEETS[at]).join(''));
});

test('warns of tweets that have no language at all', () => {
  expect(run(['filter', '--lang', 'en'], { input }).stderr).toMatch(
    /--lang dropped 1 tweet with no language at all.*\nKept 3 of 5 tweets/,
  );
  expect(run(['filter', '--lang', 'en', '-q'], { input: TWEETS[2] }).stderr).toBe('');
});

test("mongo documents parse with MongoDB's own library", () => {
  const args = ['filter', '--lang', 'pt', '--select', 'id,created_at,text', '--format', 'mongo'];
  const { _id, ...rest } = EJSON.parse(ok(args, { input }), { relaxed: false });
  expect([_id._bsontype, String(_id)]).toEqual(['Long', idOf(2)]);
  expect(rest).toEqual({ created_at: new Date('2019-08-01T06:00:00Z'), text: 'chuva' });
});

test('--select gives columns, and an .ndjson file the lines themselves', () => {
  expect(ok(['filter', '--lang', 'pt', '--select', 'text,id'], { input })).toBe(
    `{"text":"chuva","id":"${idOf(2)}"}\n`,
  );
  expect(ok(['filter', '--lang', 'xx', '--select', 'id', '--format', 'csv'], { input })).toBe('id\n');
  ok(['filter', '--lang', 'pt', '-o', 'pt.ndjson'], { input });
  expect(readFileSync(path('pt.ndjson'), 'utf8')).toBe(TWEETS[2]);
});

test('a pretty-printed array comes out a tweet a line', () => {
  const tweets = TWEETS.map((line) => JSON.parse(line));
  const lines = linesOf(ok(['filter', write('array.json', JSON.stringify(tweets, null, 2))]));
  expect(lines.map((line) => JSON.parse(line))).toEqual(tweets);
});

test('a damaged line is named, and the rest kept', () => {
  const { status, stdout, stderr } = run(['filter'], { input: `${TWEETS[0]}{"id_str":\n${TWEETS[1]}` });
  expect([status, stdout]).toEqual([3, TWEETS[0] + TWEETS[1]]);
  expect(stderr).toContain('standard input: line 2');
});

test.each([
  ['--select id,txt', 2, 'there is no column "txt"'],
  ['--match (', 2, 'is not a regular expression'],
  ['--ban none.txt', 1, 'none.txt: no such file'],
])('%s is refused', (flags, status, message) => {
  expect(run(['filter', ...flags.split(' ')], { input })).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('the library gives batches, and takes a RegExp that keeps state', async () => {
  const texts = [];
  const options = { stdin: Readable.from([input]), match: /a/g, select: ['text'] };
  for await (const batch of filter('-', options)) texts.push(...batch.getChild('text'));
  expect(texts).toEqual(['Damn! Rain again', 'first class #café', 'chuva']);
});

describe.runIf(haveCorpus())('on the corpus', () => {
  test('deduping and filtering keep the expected tweets', () => {
    const summary = JSON.parse(readFileSync(corpus('expected/summary.json'), 'utf8'));
    const { stderr } = run(['dedupe', corpus('stream'), '-o', 'unique.ndjson']);
    expect(stderr.replaceAll(',', '')).toBe(
      `Kept ${summary.tweets} tweets; dropped ${summary.duplicates} duplicates.\n`,
    );
    const clean = ok(['filter', 'unique.ndjson', '--lang', 'en', '--ban', corpus('banned-words.txt')]);
    expect(clean.split('\n').length - 1).toBe(summary.english_without_banned_words);
  });
});
