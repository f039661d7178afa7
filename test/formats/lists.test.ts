import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readIdList, readTermList, readUserList } from '../../dist/formats/lists.js';
import { scratch } from '../support/cli.js';
import { query } from '../support/duckdb.js';

const { write, path } = scratch();
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

describe('tweet IDs', () => {
  const [a, b] = [1156800000000000001n, 1156800000000000002n];

  test.each([
    ['bare lines', `${a}\n${b}`],
    ['a title, a heading and blank lines', `Storm of 2019\r\n\r\nTweet IDs\r\n${a}\r\n\r\n ${b} \r\n`],
    ['bullets and a comment', `# mine\n- ${a}\n2. ${b}\n`],
    ['links', `https://twitter.com/a/status/${a}?s=20\nx.com/i/web/status/${b}\n`],
    ['guards against a spreadsheet', `'${a}\nx${b}\n`],
    ['a named column', `user_id;Tweet ID\n11111111111;${a}\n22222222222;${b}\n`],
    ["pandas' index and no name", `,0\n0,${a}\n1,${b}\n`],
    ['a first column', `${a}\t0.5\n${b}\t-1\n`],
    ['one row', `${a}, ${b}`],
    ['a JSON array', `[\n ${a},\n "${b}"\n]`],
    ["Python's list", `['${a}', '${b}']`],
    ['UTF-16', utf16(`id\r\n${a}\r\n${b}\r\n`)],
    ['gzip', gzipSync(`${a}\n${b}\n`)],
  ])('with %s', async (_, text) => expect([...(await readIdList(write('ids.log', text)))]).toEqual([a, b]));

  test('in Parquet', async () => {
    await query(`COPY (SELECT 'x' AS text, unnest([${a}, ${b}]) AS id) TO '${path('ids.parquet')}'`);
    expect([...(await readIdList(path('ids.parquet')))]).toEqual([a, b]);
  });

  test.each([
    [`id\n${a}\n1.1568E+18\n`, 'line 3: 1.1568E+18 is a number that a spreadsheet has rounded'],
    ['1,1568E+18;x\n1,1569E+18;y\n', 'line 1: 1,1568E+18 is a number that a spreadsheet has rounded'],
    [`${a}.0\n`, 'has rounded'],
    ['1156800000000010000\n1156800000000020000\n1156800000000030000\n', 'every long ID ends in 000'],
    [`${a}\nsoon\n`, 'line 2: "soon" is not a tweet ID'],
    ['9223372036854775808\n', 'is not a tweet ID'],
    ['rain\nsnow\n', 'no tweet IDs were found'],
    [`{"id":${a}}\n`, 'JSON records, not a list'],
    [gzipSync(`${a}\n`.repeat(9)).subarray(0, -6), 'cut short'],
  ])('%j is refused', (text, message) => expect(readIdList(write('bad.txt', text))).rejects.toThrow(message));

  test('any 63-bit number is read exactly', async () => {
    const ids = fc.array(fc.bigInt(0n, 2n ** 63n - 1n), { minLength: 1, maxLength: 300, size: 'max' });
    const property = fc.asyncProperty(ids, async (list) => {
      expect([...(await readIdList(write('any.txt', list.join('\n'))))]).toEqual(list);
    });
    await fc.assert(property, { numRuns: 30 });
  });
});

describe('users', () => {
  test.each([
    ['nube\n@Rini\n12\n@12\n', ['nube', 'Rini', '12', '@12']],
    ['People to follow\n• @nube - clouds\n* Rini R. (@rini)\n', ['nube', 'rini']],
    [
      'https://x.com/nube?s=1\ntwitter.com/#!/rini/status/5\nhttps://twitter.com/i/user/12',
      ['nube', 'rini', '12'],
    ],
    ['Name,Twitter handle\nNube N.,@nube\nTwelve,12\n', ['nube', '@12']],
    ['screen_name,user_id\nnube,x12\n', ['12']],
    ['@nube, @rini', ['nube', 'rini']],
    ['@nube @rini', ['nube', 'rini']],
    ['username\nnube\n', ['nube']],
  ])('%j', async (text, users) => expect(await readUserList(write('users.txt', text))).toEqual(users));

  test.each([
    ['nube\nRini R.\n', 'line 2: "Rini R." is not a screen name'],
    ['user_id\n9.06E+17\n', 'has rounded'],
  ])('%j is refused', (text, message) =>
    expect(readUserList(write('bad.txt', text))).rejects.toThrow(message),
  );
});

describe('terms', () => {
  test.each([
    [
      'rain\n#snow\n@nube\n\n"heavy rain"\n😂\n2019\n',
      ['rain', '#snow', '@nube', 'heavy rain', '😂', '2019'],
    ],
    ['Keywords\n- rain\n- oh, heck\n- hail,\n', ['rain', 'oh, heck', 'hail']],
    ['n,term\n1,"oh, heck"\n2,rain\n', ['oh, heck', 'rain']],
    ['rain;12\nsnow;3\n', ['rain', 'snow']],
    ['rain, heavy snow, hail', ['rain', 'heavy snow', 'hail']],
    ['["oh, heck", "n\\u00e3o"]', ['oh, heck', 'não']],
    [utf16('ラーメン\r\nnão\r\n'), ['ラーメン', 'não']],
    [Buffer.from('n\xe3o\n', 'latin1'), ['não']],
  ])('%j', async (text, terms) => expect(await readTermList(write('terms.txt', text))).toEqual(terms));

  test('a heading that could be a term gets a warning', async () => {
    const warnings = [];
    expect(await readTermList(write('terms.txt', 'word\nrain\n'), (one) => warnings.push(one))).toEqual([
      'rain',
    ]);
    expect(warnings).toEqual([expect.stringContaining('"word" is taken as a heading')]);
  });
});
