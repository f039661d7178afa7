// dedupe and filter on what other programs write.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openState } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import { recordsOf, sample } from '../support/records.js';

const { ok, write, path } = scratch();
const linesOf = async (input, options) =>
  (await recordsOf(input, { lineFormat: undefined, ...options })).text;

describe("a Hive folder's columns are kept, and can be the key", () => {
  test.each([['id'], ['lang']])('in Parquet, by %s', async (key) => {
    expect((await recordsOf(sample('parquet-hive'), { key: [key] })).rows).toEqual([
      { id: '1', note: 'a', lang: 'en' },
      { id: '2', note: 'b', lang: 'pt' },
    ]);
  });

  test('in JSON, unless the record has the field or the file was named', async () => {
    const english = write('json/lang=en/0.json', '{"id":1}\r\n{"id":2,"lang":"es"}\n');
    write('json/lang=__HIVE_DEFAULT_PARTITION__/0.json', '{"id":3}');
    expect(await linesOf(path('json'))).toBe(
      '{"id":3,"lang":null}\n{"id":1,"lang":"en"}\n{"id":2,"lang":"es"}\n',
    );
    expect(await linesOf(english)).toBe(readFileSync(english, 'utf8'));
  });

  test('in CSV, under their own names', async () => {
    write('csv/tag=a%2Cb/0.csv', 'id,v\r\n1,a\r\n2\r\n');
    write('csv/tag=c/0.csv', 'id,v\n3,c');
    expect(await linesOf(path('csv'))).toBe('id,v,tag\r\n1,a,"a,b"\r\n2,,"a,b"\r\n3,c,c\n');
    expect((await recordsOf(path('csv'), { key: ['tag'] })).rows.map(({ id }) => id)).toEqual(['1', '3']);
  });
});

test("MongoDB's Extended JSON is the value that it wraps, and spaces in a key do not count", async () => {
  const spellings = [
    ['{"$numberLong":"12"}', '{ "$numberInt" : "12" }', '12'],
    ['{"$oid":"5d42"}', '{ "$oid" : "5d42" }', '"5d42"'],
    ['{"a":["b c"]}', '{ "a" : [ "b c" ] }'],
    ['{"a":["bc"]}'],
  ];
  const text = (values) => values.map((value) => `{"id":${value}}\n`).join('');
  expect(await linesOf(Buffer.from(text(spellings.flat())))).toBe(text(spellings.map(([first]) => first)));
});

test('an array, or pretty-printed records, come out a record a line', async () => {
  const records = [{ id: 1, a: [2] }, { id: 1 }, { id: 3 }];
  expect(await linesOf(Buffer.from(JSON.stringify(records, null, 2)))).toBe(
    '{"id": 1,"a": [2]}\n{"id": 3}\n',
  );
});

test('a long CSV keeps its rows and its line numbers from one parcel to the next', async () => {
  const rows = Array.from({ length: 40_000 }, (_, id) => `${id},"a\nb"\n`).join('');
  const { text, damage } = await recordsOf(write('long.csv', `id,v\n${rows}7,c\n,d\n`), {
    lineFormat: undefined,
  });
  expect([text === `id,v\n${rows}`, damage]).toEqual([true, [expect.stringContaining('line 80003')]]);
});

test('a space is part of a key, and an empty text is not null', async () => {
  expect((await recordsOf(Buffer.from('id,note\na,  padded  \n a,""\nb,\n'))).rows).toEqual([
    { id: 'a', note: '  padded  ' },
    { id: ' a', note: '' },
    { id: 'b', note: null },
  ]);
});

test('rows that pass through keep a formula, and cells that oldnews writes escape it', () => {
  write('sums.csv', 'id,sum\n1,=2+3\n');
  ok(['dedupe', 'sums.csv', '--key', 'id', '-o', 'lines.csv']);
  expect(readFileSync(path('lines.csv'), 'utf8')).toBe('id,sum\n1,=2+3\n');
  expect(ok(['dedupe', 'sums.csv', '--key', 'id', '--format', 'csv'])).toBe("id,sum\n1,'=2+3\n");
});

test('a file that oldnews does not read is damage that says what it is', async () => {
  const { damage } = await recordsOf(write('more.7z', Buffer.from('7z\xbc\xaf\x27\x1c\0\x04', 'latin1')));
  expect(damage).toEqual([expect.stringMatching(/it is a 7z archive.*7z x FILE/)]);
});

test('the library refuses to save duplicates over an input', async () => {
  const file = write('mine.csv', 'id\n1\n1\n');
  await expect(recordsOf(file, { duplicates: file })).rejects.toThrow('it is also read');
  expect(readFileSync(file, 'utf8')).toBe('id\n1\n1\n');
});

test('a key that a released state file holds as it was written is still known', async () => {
  const state = await openState(path('old.db'));
  state.add(JSON.stringify(['{"$oid":"5d42"}']));
  state.commit();
  state.close();
  const input = Buffer.from('{"id":{"$oid":"5d42"}}\n{"id":{"$oid":"5d43"}}\n');
  expect(await linesOf(input, { state: path('old.db') })).toBe('{"id":{"$oid":"5d43"}}\n');
});

describe('tweets in a table', () => {
  const header = 'Tweet ID;Date;Text;Note\r\n';
  const rain = '1156800000000000001;2019-08-01 05:33:06;"More #rain;\r\n""caf\xe9""";=1\r\n';
  const snow = '1156800000000000002;2019-08-01 05:33:06;More #snow;\r\n';
  const file = write('tweets.csv', Buffer.from(`Weather\r\n${header}${rain}${snow}${rain}`, 'latin1'));
  const bytesOf = (args) => ok(args, { encoding: 'latin1' });

  test('pass with their header, byte for byte', () => {
    expect(bytesOf(['dedupe', file])).toBe(header + rain + snow);
    expect(bytesOf(['filter', file, '--hashtag', 'hail'])).toBe(header);
    ok(['filter', file, '--hashtag', 'rain', '-o', 'rain.csv']);
    expect(readFileSync(path('rain.csv'), 'latin1')).toBe(header + rain + rain);
  });

  test('keep their own columns as NDJSON lines, which can be read again', () => {
    ok(['dedupe', file, '-o', 'own.ndjson']);
    expect(readFileSync(path('own.ndjson'), 'utf8')).toContain('"Text":"More #snow","Note":null}');
    expect(ok(['filter', 'own.ndjson', '--hashtag', 'rain', '--select', 'text'])).toBe(
      `${JSON.stringify({ text: 'More #rain;\r\n"café"' })}\n`,
    );
  });

  test("keep a Hive folder's columns", () => {
    write('parts/lang=pt/0.csv', header + snow);
    write('lines/lang=pt/0.json', '{"id":"1156800000000000002","created_at":"2019-08-01","text":"a"}\n');
    expect(ok(['dedupe', 'parts'])).toBe(
      (header + snow).replace('Note', 'Note;lang').replace('snow;', 'snow;;pt'),
    );
    expect(ok(['filter', 'lines'])).toContain('"text":"a","lang":"pt"}');
  });

  test('a CSV file gets its header even from no input', () => {
    ok(['filter', '-o', 'none.csv'], { input: '' });
    expect(readFileSync(path('none.csv'), 'utf8')).toMatch(/^id,user_id,.*\n$/);
  });
});
