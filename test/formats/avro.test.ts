import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openAvro, readBlocks } from '../../dist/formats/avro/container.js';
import { openTable } from '../../dist/formats/avro/folder.js';
import { readRecords } from '../../dist/formats/avro/records.js';
import { cellOf, fieldsOf } from '../../dist/formats/avro/schema.js';
import { readIds } from '../../dist/formats/avro/table.js';
import { avroFile, avroPieces } from '../support/avro.js';
import { scratch } from '../support/cli.js';
import { corpus, haveCorpus, havePrograms } from '../support/needs.js';

const { write } = scratch();

async function idsIn(bytes, columns = ['ID'], warn = undefined) {
  const rows = [];
  for await (const batch of readIds(openTable(write('table.avro', bytes)), columns, warn)) {
    for (const row of batch) rows.push(row.toArray());
  }
  return rows;
}

const ROWS = [[1n], [2n ** 53n + 1n], [-5n], [2n ** 63n - 1n], [7n]];

describe.each([
  ['flat records', { note: ['null', 'string'], score: 'double' }],
  ['nested records', { note: { type: 'array', items: ['null', 'string'] }, score: 'double' }],
])('IDs in %s', (_, { note, score }) => {
  test('are exact as int, long or digits, in a union of either order', () => {
    const column = fc.tuple(fc.constantFrom('int', 'long', 'string'), fc.nat(2)).map(([name, form]) => ({
      bits: name === 'int' ? 32 : 64,
      type: [name, ['null', name], [name, 'null']][form],
    }));
    const cell = ({ bits, type }) => {
      const id = fc
        .tuple(fc.bigInt(), fc.nat(63))
        .map(([n, shift]) => BigInt.asIntN(bits, n) >> BigInt(shift));
      return Array.isArray(type) ? fc.option(id) : id;
    };
    const table = fc.tuple(column, column).chain(([a, b]) =>
      fc.record({
        columns: fc.constant({ b: b.type, note, score, A: a.type }),
        rows: fc.array(fc.tuple(cell(b), fc.option(fc.string({ unit: 'binary' })), fc.double(), cell(a))),
      }),
    );
    return fc.assert(
      fc.asyncProperty(table, async ({ columns, rows }) => {
        const whole = rows.map(([b, , , a]) => [a, b]).filter((ids) => !ids.includes(null));
        expect(await idsIn(avroFile(columns, rows), ['A', 'B'])).toEqual(whole);
      }),
    );
  });

  const spelled = (...ids) =>
    avroFile(
      { ID: 'string', note },
      ids.map((id) => [id, null]),
    );

  test('may be padded, and are null when blank', async () => {
    const warnings = [];
    const ids = await idsIn(spelled(' 12 ', '', '007', ' ', '9223372036854775807'), ['ID'], (text) =>
      warnings.push(text),
    );
    expect(ids).toEqual([[12n], [7n], [2n ** 63n - 1n]]);
    expect(warnings).toEqual([expect.stringMatching(/table\.avro: skipped 2 rows with a null ID/)]);
  });

  test.each(['9223372036854775808', '18446744073709551617', '1.1e18', '12a'])('cannot be %s', (id) =>
    expect(idsIn(spelled(id))).rejects.toThrow(`table.avro: ID holds "${id}", which is not a whole number`),
  );
});

test('an ID that has been through a double is refused', () =>
  expect(idsIn(avroFile({ ID: 'double' }, [[1]]))).rejects.toThrow('ID is of type double'));

test('names that the specification forbids, but writers allow, are read', async () => {
  const nested = { type: 'record', name: 'my-user', namespace: '.user', fields: [] };
  const columns = {
    'user id': 'long',
    日付: 'int',
    名前: 'int',
    '2nd': ['null', nested],
    third: ['null', 'user.my-user'],
  };
  expect(await idsIn(avroFile(columns, [[7, 1, 2, null, null]]), ['USER_ID'])).toEqual([[7n]]);
});

test('an unknown codec is named', () =>
  expect(idsIn(avroFile({ ID: 'long' }, [], { codec: 'lzo' }))).rejects.toThrow(
    '"lzo" is not an Avro codec',
  ));

test('a file that is cut anywhere but between blocks is refused', async () => {
  const pieces = avroPieces({ ID: 'long' }, ROWS);
  const file = Buffer.concat(pieces);
  const between = [pieces[0].length, pieces[0].length + pieces[1].length];
  for (let length = 0; length < file.length; length++) {
    if (between.includes(length)) continue;
    await expect(idsIn(file.subarray(0, length))).rejects.toThrow(
      /table\.avro: .*(cut short|empty|does not start)/,
    );
  }
});

test('a cut between blocks is refused when Hadoop left a .crc file', async () => {
  const { write } = scratch();
  const [header, ...blocks] = avroPieces({ ID: 'long' }, new Array(600).fill([1]), { blockRows: 200 });
  const twoChunksOf512 = Buffer.from('63726300' + '00000200' + '11111111' + '22222222', 'hex');
  write('.part-0.avro.crc', twoChunksOf512);
  expect(openTable(write('part-0.avro', Buffer.concat([header, ...blocks]))).parts).toHaveLength(1);
  expect(() => openTable(write('part-0.avro', Buffer.concat([header, blocks[0]])))).toThrow(
    /cut short, going by/,
  );
});

describe
  .runIf(havePrograms('zstd', 'bzip2', 'xz'))
  .each(['null', 'deflate', 'snappy', 'zstandard', 'bzip2', 'xz'])('the %s codec', (codec) => {
  test('is read, in blocks small and large', async () => {
    expect(await idsIn(avroFile({ ID: 'long' }, ROWS, { codec }))).toEqual(ROWS);
    const many = Array.from({ length: 36 }, (_, at) => [BigInt(at), String(at).repeat(40_000)]);
    const file = avroFile({ ID: 'long', TEXT: 'string' }, many, { codec, blockRows: 2 });
    expect(await idsIn(file)).toEqual(many.map(([id]) => [id]));
  });

  // With no checksum, null and deflate can give a changed value.
  const hasChecksum = codec !== 'null' && codec !== 'deflate';

  test(`after a changed byte gives an error that names the file, or ${hasChecksum ? 'the same' : 'as many'} rows`, async () => {
    const pieces = avroPieces({ ID: 'long' }, ROWS, { codec });
    const sound = Buffer.concat(pieces);
    const messages = [];
    for (let at = pieces[0].length; at < sound.length; at++) {
      const file = Buffer.from(sound);
      file[at] ^= 1 << (at % 8);
      const result = await idsIn(file).catch((error) => error);
      if (result instanceof Error) messages.push(result.message);
      else if (hasChecksum) expect(result).toEqual(ROWS);
      else expect(result).toHaveLength(ROWS.length);
    }
    for (const message of messages)
      expect(message).toMatch(/table\.avro: .*block \d.*\. Copy or write the file again\.$/);
    expect(messages).toContainEqual(expect.stringContaining('block 2 has a bad sync marker'));
  });
});

describe.runIf(haveCorpus())("Apache's files", () => {
  async function recordsIn(name) {
    const file = openAvro(corpus('avro', name));
    const records = [];
    for await (const block of readBlocks(file)) {
      for (const [record] of readRecords(file.type, block)) {
        records.push(
          Object.fromEntries(fieldsOf(file.type).map((field) => [field.name, cellOf(record, field)])),
        );
      }
    }
    return records;
  }
  const named = (pattern) => readdirSync(corpus('avro')).filter((name) => pattern.test(name));

  test('the weather files equal their JSON', async () => {
    const lines = readFileSync(corpus('avro', 'weather.json'), 'utf8').trim().split('\n');
    const expected = lines.map((line) =>
      JSON.parse(line, (key, value) => (key === 'time' ? BigInt(value) : value)),
    );
    expect(named(/^weather.*avro$/)).toHaveLength(4);
    for (const name of named(/^weather.*avro$/)) expect(await recordsIn(name)).toEqual(expected);
  });

  test('the files of all types agree, in both decoders', async () => {
    const expected = await recordsIn('alltypes_plain.avro');
    expect(expected).toHaveLength(8);
    expect(named(/^alltypes/)).toHaveLength(5);
    for (const name of named(/^alltypes/)) {
      expect(await recordsIn(name)).toEqual(expected);
      expect(await idsIn(readFileSync(corpus('avro', name)))).toEqual(expected.map(({ id }) => [BigInt(id)]));
    }
  });
});
