// The dumps in fixtures/files are mongodump's own. MongoDB's bson package is the twin for all else.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Binary, Decimal128, Long, MinKey, ObjectId, serialize } from 'bson';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recordsOf, sample } from '../support/records.js';

const dump = (...documents) => Buffer.concat(documents.map((one) => serialize(one)));
const archive = readFileSync(sample('mongodump.archive'));

test.each([
  ['a folder with --gzip', sample('mongodump')],
  ['--archive', sample('mongodump.archive')],
  ['--archive with --gzip', gzipSync(archive)],
])('%s gives every collection, with exact IDs', async (_, input) => {
  const { text, damage } = await recordsOf(input, { key: ['_id'] });
  expect(damage).toEqual([]);
  expect(text.trim().split('\n').sort()).toEqual([
    ...[1, 2].map(
      (n) =>
        `{"_id":"5d427992000000000000000${n}","id":115680000000000000${n},"created_at":"2019-08-01T05:33:06.000Z",` +
        '"text":"More #rain 🌧","user":{"id":11,"screen_name":"user_a"}}',
    ),
    '{"_id":1,"name":"user_a"}',
  ]);
});

test('an archive that is cut anywhere says so', async () => {
  for (let length = 12; length < archive.length; length += 7) {
    const { damage } = await recordsOf(archive.subarray(0, length), { key: ['_id'] });
    expect(damage, `at ${length}`).toEqual([expect.stringContaining('cut short')]);
  }
});

test('types that JSON lacks become text or numbers, and a rounded ID shows it', async () => {
  const document = {
    id: Long.fromString('-9223372036854775808'),
    rounded: 1.1568e18,
    missing: Number.NaN,
    price: Decimal128.fromString('-12.50'),
    bytes: new Binary(Buffer.from('rain')),
    pattern: /a"/i,
    least: new MinKey(),
    other: new ObjectId('5d4279920000000000000001'),
  };
  expect((await recordsOf(dump(document))).text).toBe(
    '{"id":-9223372036854775808,"rounded":1.1568e+18,"missing":null,"price":-1250e-2,"bytes":"cmFpbg==",' +
      '"pattern":"a\\"","least":null,"other":"5d4279920000000000000001"}\n',
  );
});

test('any JSON that MongoDB stores comes back', async () => {
  const values = fc.array(fc.jsonValue({ maxDepth: 3, stringUnit: 'grapheme' }), { minLength: 1 });
  const property = fc.asyncProperty(values, fc.integer({ min: 1, max: 300 }), async (list, chunk) => {
    const documents = list.map((value, id) => JSON.parse(JSON.stringify({ id, value })));
    expect((await recordsOf(dump(...documents), { chunk })).rows).toEqual(documents);
  });
  await fc.assert(property, { numRuns: 60 });
});

test('a changed byte never throws, and costs no document before its own', async () => {
  const documents = [1, 2, 3].map((id) => ({ id, text: 'rain', tags: [{ at: 1.5 }], when: new Date(0) }));
  const size = serialize(documents[0]).length;
  const property = fc.asyncProperty(fc.nat(2 * size - 1), fc.nat(255), async (place, byte) => {
    const { rows } = await recordsOf(dump(...documents).fill(byte, size + place, size + place + 1));
    expect(rows[0].id).toBe(1);
  });
  await fc.assert(property, { numRuns: 100 });
});

test('a malformed document costs itself, and one past the limit is refused at once', async () => {
  const malformed = serialize({ id: 2 }).fill(0x55, 4, 5);
  const { rows, damage } = await recordsOf(
    Buffer.concat([dump({ id: 1 }), malformed, dump({ id: 3 }), Buffer.of(0, 0, 0, 2)]),
  );
  expect(rows).toEqual([{ id: 1 }, { id: 3 }]);
  expect(damage.join('\n')).toMatch(/document 2 is malformed.*\n.*document 4 .* limit of 16 MiB/);
});
