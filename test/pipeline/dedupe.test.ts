import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { query } from '../support/duckdb.js';
import { deleteLine, idOf, tweetLine } from '../support/pipes.js';

const { ok, run, write, path } = scratch();
const dedupe = (flags, input) => ok(['dedupe', ...flags.split(' ').filter(Boolean)], { input });
const attempt = (flags, input) => run(['dedupe', ...flags.split(' ').filter(Boolean)], { input });
const read = (name) => readFileSync(path(name), 'utf8');

describe('tweets', () => {
  const [a, b, c] = [0, 1, 2].map((serial) => tweetLine(serial));
  const again = tweetLine(0, { text: 'a second copy' });
  const notices = `${deleteLine(0)}\r\n{"limit":{"track":5}}\r\n${deleteLine(0)}`;

  test.each(['', '--key id_str'])('the first of each passes, with the notices: "%s"', (flags) => {
    expect(dedupe(`${flags} --duplicates dropped.json`, a + notices + b + again + c)).toBe(
      a + notices + b + c,
    );
    expect(read('dropped.json')).toBe(again);
  });

  test('across files, in any format', () => {
    write('one.gz', gzipSync(a + b));
    write('two', again + c.trim());
    expect(dedupe('one.gz two')).toBe(`${a}${b}${c.trim()}\n`);
    expect(dedupe('one.gz two --duplicates dropped.csv --format json')).toMatch(/post 0.*post 1.*post 2/s);
    expect(read('dropped.csv')).toMatch(/^id,user_id,.*\n.*,a second copy,.*\n$/);
  });

  test('a watermark goes by created_at', () => {
    const later = tweetLine(5, { at: '2019-08-01T07:00:00Z' });
    expect(attempt('--watermark 10m', a + a + later + b)).toMatchObject({
      stdout: a + later,
      stderr: 'Kept 2 tweets; dropped 1 duplicate and 1 late tweet.\n',
    });
  });

  test('--seen takes lists, tables and folders of Parquet', async () => {
    write('ids.txt', Buffer.from(`\uFEFFTweet IDs\r\n${idOf(0)}\r\n\r\n`, 'utf16le'));
    write('ids.csv', `id;Tweet Id\n7;${idOf(1)}\n`);
    write('spark/_SUCCESS', '');
    write('spark/.part-0.parquet.crc', 'crc\0');
    await query(`COPY (SELECT '${idOf(2)}' AS value) TO '${path('spark/part-0.parquet')}'`);
    expect(dedupe('--seen ids.txt --seen ids.csv --seen spark', a + b + c + tweetLine(3))).toBe(tweetLine(3));
  });

  test('--seen does not pass over IDs that a spreadsheet has spoilt', () => {
    write('spoilt.txt', '1.1568E+18\nhttps://example.com/1\n');
    const { status, stderr } = attempt('--seen spoilt.txt', a);
    expect(status).toBe(3);
    expect(stderr).toMatch(
      /line 1: 1.1568E\+18 is a number that a spreadsheet.*\n.*line 2: .* not a tweet ID/,
    );
  });
});

describe('CSV', () => {
  test.each([
    ['a byte-order mark and CRLF', '\uFEFFid,v\r\n1,a\r\n1,b\r\n2,c', 'id,v\r\n1,a\r\n2,c\n'],
    ['UTF-16', Buffer.from('\uFEFFv\tid\né\t1\nb\t1\n', 'utf16le'), 'v\tid\né\t1\n'],
    ['a title and semicolons', 'Sales, 2019\n\nID;v\n1;2,5\n"1";3\n01;4\n', 'ID;v\n1;2,5\n01;4\n'],
    ['the headers that cat repeats', 'id,v\n1,a\nid,v\n\uFEFF"id",v\nid,b\n', 'id,v\n1,a\nid,b\n'],
    ['a stray NUL', 'id,v\n1,a\0\n1,b\n', 'id,v\n1,a\0\n'],
    ['cells of several lines', 'v,id\n"a\n1,2",1\nb,2\nc,1\n', 'v,id\n"a\n1,2",1\nb,2\n'],
  ])('with %s', (_, input, output) => expect(dedupe('--key id', input)).toBe(output));

  test('a key of several columns keeps its parts apart', () => {
    expect(dedupe('--columns a,b', '"x,y",z\nx,"y,z"\nx,\n"x,y",z\n')).toBe('"x,y",z\nx,"y,z"\nx,\n');
  });

  test('files share one header, and one that differs is refused', () => {
    write('a.csv', 'id;v\n1;@a\n');
    write('b.csv', 'id;v\n1;b\n2;c\n');
    write('c.csv', 'v;id\nd;3\n');
    dedupe('a.csv b.csv --key id -o both.csv');
    expect(read('both.csv')).toBe('id;v\n1;@a\n2;c\n');
    expect(dedupe('b.csv --key id --format ndjson')).toBe('{"id":"1","v":"b"}\n{"id":"2","v":"c"}\n');
    expect(attempt('a.csv c.csv --key id -o mixed.csv').stderr).toContain('c.csv has the columns v;id');
    expect(existsSync(path('mixed.csv'))).toBe(false);
  });

  test('a row with no key, or one that cannot be read, is damage', () => {
    const input = Buffer.from('id,v\n1,caf\xe9\n,b\nZ\xe4hler,c\n2,d,e\n3,f\n', 'latin1');
    const { status, stdout, stderr } = run(['dedupe', '--key', 'id'], { input, encoding: 'latin1' });
    expect([status, stdout]).toEqual([3, 'id,v\n1,caf\xe9\nZ\xe4hler,c\n3,f\n']);
    expect(stderr).toMatch(/read as Windows-1252.*\n.*line 3: the record has no "id".*\n.*line 5: .*3 cells/);
  });

  test('an ambiguous date is settled by another, or by --date-order, and never guessed', () => {
    const flags = '--columns id,ts --key id --time ts --watermark 2d';
    const rows = '1,01/02/2024\n2,02/01/2024\n';
    expect(attempt(flags, rows)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/line 1: "01\/02\/2024" could have the day or the month.*--date-order/),
    });
    expect(dedupe(`${flags} --date-order mdy`, rows)).toBe(rows);
    expect(dedupe(flags, `${rows}3,13/02/2024\n`)).toBe('1,01/02/2024\n3,13/02/2024\n');
  });
});

describe('NDJSON', () => {
  test('keys are exact, nested, and the same however they are escaped', () => {
    const first = ['9007199254740993', '9007199254740992', '"é"', '"\\ud800"', '"\\ud801"'];
    const lines = (ids) => ids.map((id) => `{"user": {"id": ${id}}}\n`).join('');
    expect(dedupe('--key user.id', lines([...first, '"9007199254740993"', '"\\u00e9"']))).toBe(lines(first));
  });

  test('files joined by cat may each have a byte-order mark', () => {
    expect(dedupe('--key id', '\uFEFF{"id":1}\n\uFEFF{"id":1}\n\uFEFF{"id":2}\n')).toBe(
      '{"id":1}\n{"id":2}\n',
    );
    expect(dedupe('--key id --format csv', '{"id":1}\n\uFEFF{"id":2}\n')).toBe('id\n1\n2\n');
  });

  test('a line that is cut, or lacks the key, is damage', () => {
    const { status, stdout, stderr } = attempt('--key id', '1}\n{"id":1}\n{"id":\n{"id":null}\n{"id":2}');
    expect([status, stdout]).toEqual([3, '{"id":1}\n{"id":2}\n']);
    expect(stderr.match(/line \d/g)).toEqual(['line 1', 'line 3', 'line 4']);
  });

  test("a file's columns are those of all its records", async () => {
    const filler = `{"id":0,"pad":"${'x'.repeat(9 << 20)}"}\n`;
    write('long.ndjson', `{"id":1,"n":1}\n${filler}{"id":9007199254740993,"n":0.5,"more":{"a":[1,"}"]}}\n`);
    dedupe('long.ndjson --key id -o long.parquet');
    expect(await query(`SELECT id, n, more FROM '${path('long.parquet')}' WHERE id > 0`)).toEqual([
      { id: '1', n: 1, more: null },
      { id: '9007199254740993', n: 0.5, more: '{"a":[1,"}"]}' },
    ]);
    expect(attempt('--key id --format csv', read('long.ndjson')).stderr).toContain(
      'does not fit the columns',
    );
  });
});

test('Parquet keeps its types, and with no format becomes NDJSON', async () => {
  const rows = `SELECT i % 2 AS id, TIMESTAMP '2019-08-01' + INTERVAL (i) MINUTE AS ts, {'n': i} AS s FROM range(4) t(i)`;
  await query(`COPY (${rows}) TO '${path('in.parquet')}'`);
  dedupe('in.parquet --key id --time ts --watermark 1h -o out.parquet');
  expect(await query(`FROM '${path('out.parquet')}'`)).toEqual(await query(`${rows} LIMIT 2`));
  expect(dedupe('--key id', readFileSync(path('in.parquet')))).toMatch(/^\{"id":"0",.*\n\{"id":"1",.*\n$/);
});

test.each([
  ['--reset', 2, 'Name it with --state'],
  ['--key id --watermark 1m', 2, '--watermark needs --time'],
  ['--key id --time ts', 2, '--time needs --watermark'],
  ['--columns a,b --key id', 2, '"id" is not one of --columns a,b'],
  ['--key nme', 1, 'there is no column "nme" among name, id'],
  ['', 1, 'add --key'],
])('"%s" on a CSV gets a remedy', (flags, status, message) => {
  expect(attempt(flags, 'name,id\nram,12\n')).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
