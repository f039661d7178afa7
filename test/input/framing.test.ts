// The ways that records are laid out in a file, and encoded.
import { crc32, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ByteReader, regionOf } from '../../dist/input/byte-reader.js';
import { framed } from '../../dist/input/text/framing.js';
import { scratch } from '../support/cli.js';
import { ndjson, POSTS, read, rowOf, v1 } from '../support/dialects.js';
import { anyTweet, plainRow } from '../support/tweet-twin.js';

const { write } = scratch();
const { stringify } = JSON;
const keyed = (records) => Object.fromEntries(records.map((record, at) => [`${9e10 + at}`, record]));

const LAYOUTS = {
  NDJSON: ndjson,
  'NDJSON with CRLF and blank lines': (records) =>
    `\r\n${records.map((one) => stringify(one)).join('\r\n\r\n')}`,
  'NDJSON with CR alone': (records) => ndjson(records).replaceAll('\n', '\r'),
  concatenated: (records) => records.map((one) => stringify(one)).join(''),
  'pretty-printed': (records) => records.map((one) => stringify(one, null, 2)).join('\n'),
  'pretty-printed and concatenated': (records) => records.map((one) => stringify(one, null, '\t')).join(''),
  'an array': (records) => stringify(records),
  'an array, a record a line': (records) => `[\n${records.map((one) => stringify(one)).join(',\n')}\n]\n`,
  'a pretty-printed array': (records) => stringify(records, null, 4).replaceAll('\n', '\r\n'),
  'an array a line': (records) => ndjson([[], ...records.map((one) => [one])]),
  'keyed by ID': (records) => stringify(keyed(records)),
  'keyed by ID, pretty-printed, with a null': (records) => stringify(keyed([null, ...records]), null, 1),
  'a length before each': (records) =>
    records.map((one) => `${stringify(one).length + 2}\r\n${stringify(one)}\r\n`).join(''),
  'a JavaScript assignment': (records) => `var tweets = ${stringify(records, null, 1)};\n`,
};

const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16LE with a mark': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16BE with a mark': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
};

const RECORDS = POSTS.map((post) => v1(post));
const whole = (tweets) => ({ tweets, deletes: [], damage: [], warnings: [] });
const idsOf = ({ tweets }) => tweets.map(({ id }) => id);

describe.each(Object.entries(LAYOUTS))('%s', (_, layOut) => {
  test('is read in every encoding, plain or compressed', async () => {
    for (const [name, encode] of Object.entries(ENCODINGS)) {
      const bytes = encode(layOut(RECORDS));
      expect(await read(write('plain', bytes)), name).toEqual(whole(POSTS.map(rowOf)));
      expect(await read(write('packed', gzipSync(bytes))), name).toEqual(whole(POSTS.map(rowOf)));
    }
  });

  test('keeps the whole records before a cut, and reports the cut', async () => {
    const text = layOut(RECORDS);
    const found = await read(write('cut', text.slice(0, text.lastIndexOf('"retweet_count"'))));
    expect(idsOf(found)).toEqual(POSTS.slice(0, -1).map(({ id }) => id));
    expect(found.damage).toEqual([expect.stringContaining('cut short')]);
  });

  test('loses only the record that is not JSON', async () => {
    const found = await read(write('spoilt', layOut(RECORDS).replace(/("retweet_count": ?)3/, '$1oops')));
    expect(idsOf(found)).toEqual(POSTS.toSpliced(3, 1).map(({ id }) => id));
    expect(found.damage).toEqual([expect.stringContaining('not valid JSON')]);
  });
});

test('the rows are the same wherever a pipe cuts the bytes, or falls silent', async () => {
  const property = fc.asyncProperty(
    fc.array(anyTweet, { minLength: 1, maxLength: 3 }),
    fc.constantFrom(...Object.keys(LAYOUTS)),
    fc.constantFrom(...Object.keys(ENCODINGS)),
    fc.array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 900 })), {
      maxLength: 60,
      size: 'max',
    }),
    fc.constantFrom(undefined, 0),
    async (records, layout, encoding, sizes, latency) => {
      const bytes = ENCODINGS[encoding](LAYOUTS[layout](records));
      let at = 0;
      const chunks = [...sizes, bytes.length].map((size) => {
        at += size;
        return bytes.subarray(at - size, at);
      });
      const rows = records.map((record) => plainRow(stringify(record)));
      expect(
        await read(
          chunks.filter(({ length }) => length > 0),
          { latency },
        ),
      ).toEqual(whole(rows));
    },
  );
  await fc.assert(property, { numRuns: 200 });
});

test.each(['concatenated', 'pretty-printed', 'an array', 'keyed by ID'])(
  '%s: a file of several pieces is cut only between records',
  async (layout) => {
    const ids = Array.from({ length: 400 }, (_, at) => String(at));
    const records = ids.map((id_str) => ({ ...RECORDS[4], id_str, unread: '\\"}{"a}\n{'.repeat(1000) }));
    const found = await read(write('large', LAYOUTS[layout](records)));
    expect([idsOf(found), found.damage]).toEqual([ids, []]);
  },
);

test('a file read straight into pieces is cut where the same bytes from a pipe are', async () => {
  const piecesOf = async (source) => {
    const { pieces } = framed({ bytes: new ByteReader(source), doubt: async () => undefined });
    const found = [];
    for await (const { text } of pieces) found.push([text.length, crc32(text)]);
    return found;
  };
  const size = fc.oneof(fc.nat(1 << 20), fc.nat(5 << 20), fc.constantFrom(1 << 20, 2 << 20));
  const property = fc.asyncProperty(fc.array(size, { minLength: 4, maxLength: 12 }), async (sizes) => {
    const bytes = Buffer.from(sizes.map((size, at) => `${`{"a":"${at}`.padEnd(size - 3, 'x')}"}\n`).join(''));
    const pipe = async function* () {
      yield bytes;
    };
    expect(await piecesOf(regionOf(bytes))).toEqual(await piecesOf(pipe()));
  });
  await fc.assert(property, { numRuns: 25 });
});

test("files joined by cat keep each one's byte-order mark", async () => {
  for (const layOut of [LAYOUTS.NDJSON, LAYOUTS['an array']]) {
    const text = RECORDS.map((record) => `\uFEFF${layOut([record])}`).join('');
    expect(await read([text])).toEqual(whole(POSTS.map(rowOf)));
  }
});

test("damage in a pretty-printed array has the file's own line number", async () => {
  const text = stringify([RECORDS[0], { id_str: 'x', text: '' }], null, 2);
  const line = text.split('\n').lastIndexOf('  {') + 1;
  expect((await read([text])).damage).toEqual([`${line}: "x" is not an ID from 0 to 2^63-1`]);
});

test("Python's NaN is named", async () => {
  expect((await read(['{"id":1,"geo":NaN}\n'])).damage).toEqual(['1: it holds NaN, which is not valid JSON']);
});

test.each([
  ['lines', (texts) => ndjson(texts.map((one) => `${one}\r\n`))],
  ['an array', stringify],
])('records that were encoded twice are read from %s, as far as a cut', async (_, layOut) => {
  const text = layOut(RECORDS.map((one) => stringify(one)));
  expect(await read(write('twice', text))).toEqual(await read(write('once', ndjson(RECORDS))));
  const found = await read(write('cut', text.slice(0, -20)));
  expect([idsOf(found), found.damage.length]).toEqual([POSTS.slice(0, -1).map(({ id }) => id), 1]);
});
