// Sound files that look damaged, and names that look missing.
import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { unreadOf } from '../../dist/formats/unread.js';
import { partitionOf } from '../../dist/input/names.js';
import { listSources } from '../../dist/input/sources.js';
import { scratch } from '../support/cli.js';
import { lines, range, read, tweet, withoutThreads } from '../support/containers.js';
import { recordsOf, sample } from '../support/records.js';

withoutThreads();
const { write, path } = scratch();
const byId = (input) => recordsOf(input, { key: ['id_str'] });
const lastDigits = ({ rows }) => rows.map((row) => row.id_str.at(-1)).join();

test.each([
  ['sparse.tar', '1'],
  ['pixz.tar.xz', '1'],
  ['macos.zip', '1'],
  ['length-lines.json', '1,2'],
  ['double-encoded.json', '1,2'],
])('%s has no damage', async (name, ids) => {
  const found = await byId(sample(name));
  expect([lastDigits(found), found.damage]).toEqual([ids, []]);
});

describe('a cut line that a whole record follows', () => {
  test('gives that record, wherever the cut fell', async () => {
    const cut = tweet(2);
    const text = range(1, cut.length - 2).map((length) => cut.slice(0, length) + tweet(1000 + length));
    const { ids, damage } = await read(write('restarts.json', tweet(1) + text.join('')));
    expect(ids).toEqual([1, ...range(1001, 1000 + cut.length - 2)]);
    expect(damage).toHaveLength(text.length);
    expect(lastDigits(await byId(sample('cut-then-whole.json')))).toBe('1,3');
  });

  test('is not one whose last brace alone is missing', async () => {
    const retweet = `${tweet(2).trim().slice(0, -1)},"retweeted_status":${tweet(3)}`;
    expect((await read(write('embedded.json', tweet(1) + retweet + tweet(4)))).ids).toEqual([1, 4]);
  });
});

test.runIf(process.platform === 'linux')(
  'names that are not UTF-8 are read, found in a folder or typed',
  async () => {
    const raw = (name) => Buffer.concat([Buffer.from(path('names/')), Buffer.from(name, 'latin1')]);
    mkdirSync(raw('a\xf1o'), { recursive: true });
    writeFileSync(raw('a\xf1o/caf\xe8.json'), lines(1, 2));
    writeFileSync(raw('a\xf1o/caf\xe9.json'), lines(3, 4));
    expect(await read(path('names'))).toEqual({ ids: [1, 2, 3, 4], damage: [] });
    expect(await read(raw('a\xf1o').toString())).toEqual({ ids: [1, 2, 3, 4], damage: [] });
  },
);

test('pretty-printed JSON that has lost its start is damage, and no table', async () => {
  const { damage } = await read(write('headless.json', '  "a": 1,\n'.repeat(30)));
  expect(damage).toEqual([expect.stringContaining('it is not JSON')]);
});

test('a result that is still being written is not an input', () => {
  write('both/in.json', lines(1, 2));
  write('both/.out.ndjson.oldnews-0123456789ab.tmp', lines(1, 2));
  expect(listSources([path('both')]).map(({ input }) => input)).toEqual([path('both/in.json')]);
});

test("Hive's folders are decoded, in an archive too", () => {
  const name = 'out/tag=a%2Fb%3D/lang=__HIVE_DEFAULT_PARTITION__/x=1.json';
  expect(partitionOf({ input: 'day=1/all.zip', name })).toEqual({ tag: 'a/b=', lang: null });
  expect(partitionOf({ input: 'run=5/lang=en/0.json' }, 'run=5')).toEqual({ lang: 'en' });
});

test.each([
  ['7z\xbc\xaf\x27\x1c\0\x04', 'more', 'a 7z archive', '7z x FILE'],
  ['\x04\x22\x4d\x18\x64', 'more.json', 'an lz4 file', 'lz4 -dc FILE'],
  ['Rar!\x1a\x07\x01\0', 'more', 'a RAR archive', 'unrar x FILE'],
  ['\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', 'old.xls', 'an old or encrypted Excel workbook', '--convert-to xlsx'],
  ['X\n\0\0\0\x03\0\x04', 'tweets.rds', 'an R data file', 'write_csv'],
  ['\x1b\x90\x01', 'more.json.br', 'a Brotli file', 'brotli -dc FILE'],
])('%j in %s is %s', (start, name, what, command) => {
  expect(unreadOf(Buffer.from(start, 'latin1'), name)).toMatchObject({
    what,
    remedy: expect.stringContaining(command),
    mayHoldTweets: true,
  });
});

test('pictures and scripts need no mention, and what is unknown does', () => {
  const mayHold = (start, name) => unreadOf(Buffer.from(start, 'latin1'), name).mayHoldTweets;
  expect([
    mayHold('\xff\xd8\xff\xe0', 'a'),
    mayHold('let a;', 'a.js'),
    mayHold('\x01\0\x02', 'a.dat'),
  ]).toEqual([false, false, true]);
});
