// Other people's Parquet, Arrow and SQLite, and reading back each format that oldnews writes.
import { closeSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { batchOf } from '../../dist/arrow/batch.js';
import { readParquet } from '../../dist/arrow/parquet.js';
import {
  readCount,
  readList,
  readStruct,
  writeCount,
  writeList,
  writeStruct,
} from '../../dist/arrow/thrift.js';
import { openArrowFile, openArrowStream } from '../../dist/formats/columnar.js';
import { createSink, dedupe, drain } from '../../dist/index.js';
import { ByteReader, regionOf } from '../../dist/input/byte-reader.js';
import { scratch } from '../support/cli.js';
import { query } from '../support/duckdb.js';
import { recordsOf, sample } from '../support/records.js';

const { path, write } = scratch();
const convert = async (input, output) => drain(dedupe(input, { key: ['id'] }), await createSink(output));

describe('Parquet', () => {
  test("Spark's lz4, with pages of several blocks", async () => {
    const { rows } = await recordsOf(sample('spark-lz4.parquet'));
    expect(rows.map(({ text }) => text)).toEqual(
      [0, 1, 2, 3].map((n) => `More #rain ${n}${' la'.repeat(40_000)}`),
    );
  });

  test('INT96 times past 2262', async () => {
    expect((await recordsOf(sample('parquet-int96.parquet'))).rows[1].valid_until).toBe(
      '9999-12-31T00:00:00Z',
    );
  });

  test('a field of the null type can be written again', async () => {
    await convert(sample('parquet-null-field.parquet'), path('null.parquet'));
    expect(await query(`SELECT tags FROM '${path('null.parquet')}'`)).toEqual([
      { tags: [{ tag: 'rain', note: null }] },
    ]);
  });

  test('a file with no rows keeps its columns', async () => {
    await convert(sample('parquet-no-rows.parquet'), path('none.parquet'));
    const columns = await query(`DESCRIBE FROM '${path('none.parquet')}'`);
    expect(columns.map((one) => `${one.column_name} ${one.column_type}`)).toEqual([
      'id BIGINT',
      'note VARCHAR',
    ]);
  });

  test('so does one with nested columns', async () => {
    await query(
      `COPY (SELECT 1 AS id, [{'a': ['b']}] AS l, MAP {'k': 1} AS m LIMIT 0) TO '${path('nested.parquet')}'`,
    );
    await convert(path('nested.parquet'), path('again.parquet'));
    const described = (name) => query(`DESCRIBE FROM '${path(name)}'`);
    expect(await described('again.parquet')).toEqual(await described('nested.parquet'));
  });

  test('pages that lie past 4 GiB', async () => {
    const HOLE = 5 * 2 ** 30;
    await query(`COPY (SELECT i AS id FROM range(3) t(i)) TO '${path('small.parquet')}'`);
    const small = readFileSync(path('small.parquet'));
    const footerAt = small.length - 8 - small.readUInt32LE(small.length - 8);
    const change = (bytes, id, edit) => {
      const struct = readStruct(bytes);
      struct.get(id).value = edit(struct.get(id).value);
      return writeStruct(struct);
    };
    const each = (edit) => (list) => writeList(readList(list).map(edit));
    const moveChunk = (chunk) =>
      change(chunk, 3, (metadata) => change(metadata, 9, (at) => writeCount(readCount(at) + HOLE)));
    const footer = change(
      small.subarray(footerAt),
      4,
      each((group) => change(group, 1, each(moveChunk))),
    );
    const moved = Buffer.concat([
      small.subarray(0, footerAt),
      footer,
      Buffer.from(Uint32Array.of(footer.length).buffer),
      Buffer.from('PAR1'),
    ]);
    const file = openSync(write('large.parquet', small.subarray(0, 4)), 'r+');
    writeSync(file, moved, 0, moved.length, HOLE);
    closeSync(file);
    expect((await recordsOf(path('large.parquet'))).rows).toEqual([{ id: '0' }, { id: '1' }, { id: '2' }]);
  });

  test('any choice of columns, nested or not, gives what the whole file has for them', async () => {
    const columns = `i AS id, {'a': i, 'b': [i, NULL]} AS s, 'x' || i % 3 AS t, MAP {'k': i} AS m, i / 2 AS f`;
    await query(
      `COPY (SELECT ${columns} FROM range(5000) t(i)) TO '${path('wide.parquet')}' (ROW_GROUP_SIZE 2048)`,
    );
    const cells = async (wanted, names) => {
      const found = [];
      for await (const batch of readParquet(path('wide.parquet'), wanted))
        found.push(names.map((name) => String(batch.getChild(name).get(7))));
      return found;
    };
    const property = fc.asyncProperty(
      fc.shuffledSubarray(['id', 's', 't', 'm', 'f'], { minLength: 1 }),
      async (names) => {
        expect(await cells(names, names)).toEqual(await cells(undefined, names));
      },
    );
    await fc.assert(property, { numRuns: 12 });
    expect(await cells(['id'], ['id'])).toEqual([['7'], ['2055'], ['4103']]);
  });
});

test('Feather as pandas compresses it, and as Polars lays it out', async () => {
  const texts = Array.from({ length: 3000 }, (_, id) => `${'rain '.repeat(id % 9)}${id % 7}`);
  expect((await recordsOf(sample('pandas-lz4.feather'))).rows.map(({ text }) => text)).toEqual(texts);
  expect((await recordsOf(sample('polars.arrow'))).rows[1].text).toBe(
    'a text that is too long to lie in its view',
  );
});

test('an Arrow file whose offsets are damaged is damage, even past its first rows', async () => {
  const texts = Array(300).fill('a');
  await drain([batchOf({ id: 'text' }, { id: texts })], await createSink(path('sound.arrow')));
  const bytes = readFileSync(path('sound.arrow'));
  const at = bytes.indexOf(Buffer.from(Int32Array.of(250, 251).buffer));
  const { damage } = await recordsOf(bytes.fill(0x7f, at, at + 4));
  expect(damage).toEqual([expect.stringContaining('a batch of its rows is damaged')]);
});

test.each(['stream', 'file'])('no bad byte in an Arrow %s stops the run, or keeps it busy', async (form) => {
  const sound = tableToIPC(tableFromArrays({ id: BigInt64Array.of(1n, 2n), text: ['a', 'b'] }), form);
  const causes = [];
  for (const at of sound.keys()) {
    const bytes = Buffer.from(sound).fill(at % 2 ? 0x7f : 0xff, at, at + 1);
    const region = regionOf(bytes);
    for await (const found of form === 'file'
      ? openArrowFile(region)
      : openArrowStream(new ByteReader(region))) {
      if (found.cause) causes.push(found.cause);
      else for await (const { gap } of found.pieces()) causes.push(gap?.cause);
    }
  }
  expect(causes).toContain('it cannot be read as Arrow (its metadata is damaged)');
  expect(causes).toContain('it cannot be read as Arrow (a batch of its rows is damaged)');
});

test('SQLite gives each table, and nothing is left beside a database with a write-ahead log', async () => {
  const db = new Database(write('db/wal.db', ''));
  db.exec(`PRAGMA journal_mode = WAL; CREATE TABLE "a ""b""" (id, n); CREATE VIEW again AS SELECT id + 1 AS id, n FROM "a ""b""";
           INSERT INTO "a ""b""" VALUES (1156800000000000001, 1.1568e18), (2, x'ff')`).close();
  const rows = [
    { id: '1156800000000000001', n: '1.1568e+18' },
    { id: '2', n: '/w==' },
  ];
  expect((await recordsOf(path('db'))).rows).toEqual(rows);
  expect(readdirSync(path('db'))).toEqual(['wal.db']);
});

describe.each(['csv', 'tsv', 'ndjson', 'json', 'parquet', 'arrow', 'xlsx', 'sqlite'])(
  'what oldnews writes as %s',
  (format) => {
    let files = 0;
    async function written(texts) {
      const file = path(`${files++}.${format}`);
      const batch = batchOf(
        { id: 'int64', text: 'text' },
        { id: texts.map((_, at) => 1156800000000000001n + BigInt(at)), text: texts },
      );
      await drain([batch], await createSink(file));
      return file;
    }

    test('is read back exactly, also from a compressed pipe', async () => {
      const text = fc.string({
        unit: fc.constantFrom(...'aé🌧 ,;\t"\'=@-\\n\n\r<&'),
        minLength: 1,
        maxLength: 6,
      });
      const property = fc.asyncProperty(
        fc.array(fc.option(text), { minLength: 1 }),
        fc.boolean(),
        async (texts, isPiped) => {
          const file = await written(texts);
          const { rows, damage } = await recordsOf(isPiped ? gzipSync(readFileSync(file)) : file);
          expect([rows.map((row) => row.text), damage]).toEqual([texts, []]);
        },
      );
      await fc.assert(property, { numRuns: 20 });
    });

    if (!['parquet', 'arrow', 'xlsx', 'sqlite'].includes(format)) return;
    test('is damage when cut, and the next file is read', async () => {
      const file = await written(['rain', 'snow']);
      const bytes = readFileSync(file);
      const { rows, damage } = await recordsOf([
        write(`cut.${format}`, bytes.subarray(0, bytes.length / 2)),
        file,
      ]);
      expect([rows.length, damage]).toEqual([2, [expect.stringContaining(`cut.${format}: `)]]);
    });
  },
);
