import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Dictionary, Int32, Table, tableFromIPC, Utf8, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { batchOf } from '../../dist/arrow/batch.js';
import { readParquet } from '../../dist/arrow/parquet.js';
import { encodeParquet } from '../../dist/arrow/parquet-encoder.js';
import { MAGIC } from '../../dist/arrow/parquet-format.js';
import { ParquetJoiner } from '../../dist/output/formats/parquet-footer.js';
import { fixture, scratch } from '../support/cli.js';
import { query } from '../support/duckdb.js';
import { anyResult, bytesOf, foreignBatches, rowBatch, rowsIn, save, textOf } from '../support/results.js';

const { path, write } = scratch();

/** 40 MB, in ten batches. */
function* longTexts() {
  for (let first = 0; first < 40_000; first += 4000) {
    const id = Array.from({ length: 4000 }, (_, at) => first + at);
    const text = id.map((n) => String(n).padEnd(1000));
    yield batchOf({ id: 'int64', part: 'int32', text: 'text' }, { id, part: id.map((n) => n % 3), text });
  }
}

const asText = (source) => query(`SELECT COLUMNS(*)::VARCHAR FROM ${source} ORDER BY part`);

describe('parquet', () => {
  test('DuckDB reads back any rows', () =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows, batches }) => {
        await save(path('any.parquet'), batches);
        expect(await rowsIn(`'${path('any.parquet')}'`)).toEqual(rows);
      }),
      { numRuns: 10, examples: [[{ rows: [], batches: [rowBatch([])] }]] },
    ));

  test('any number of files join into one that both readers take', () =>
    fc.assert(
      fc.asyncProperty(fc.array(anyResult, { minLength: 1, maxLength: 24, size: 'max' }), async (results) => {
        const files = results
          .map(({ rows }) => rowBatch(rows))
          .map((batch) => encodeParquet(batch.schema, [batch]));
        const joiner = new ParquetJoiner();
        const pages = files.map((file) => joiner.add(file));
        writeFileSync(path('joined.parquet'), Buffer.concat([MAGIC, ...pages, joiner.finish(files[0])]));

        const rows = results.flatMap((result) => result.rows);
        expect(await rowsIn(`'${path('joined.parquet')}'`)).toEqual(rows);
        const json = (batches) => textOf(batches, { format: 'ndjson' });
        expect(await json(readParquet(path('joined.parquet')))).toBe(await json([rowBatch(rows)]));
      }),
      { numRuns: 8 },
    ));

  test('a large result is several zstd row groups', async () => {
    const file = `'${path('large.parquet')}'`;
    await save(path('large.parquet'), longTexts());
    expect(await query(`SELECT count(DISTINCT id) AS n FROM ${file} WHERE trim(text)::INT = id`)).toEqual([
      { n: '40000' },
    ]);
    expect(
      await query(
        `SELECT DISTINCT compression, max(row_group_id) OVER () > 0 AS several FROM parquet_metadata(${file})`,
      ),
    ).toEqual([{ compression: 'ZSTD', several: true }]);
  });

  test('the types of other Parquet files pass through, whole or partitioned', async () => {
    const batches = await foreignBatches(path('foreign.parquet'));
    const original = await asText(`'${path('foreign.parquet')}'`);
    await save(path('copy.parquet'), [batches[0].slice(0, 1), batches[0].slice(1)]);
    expect(await asText(`'${path('copy.parquet')}'`)).toEqual(original);
    await save(path('copy'), batches, { format: 'parquet', partitionBy: 'part' });
    expect(await asText(`'${path('copy')}/*/*.parquet'`)).toEqual(original);
  });
});

describe('partitions', () => {
  const partition = (name, batches, partitionBy = 'text') =>
    save(path(name), batches, { format: 'parquet', partitionBy });

  test('DuckDB reads any values back from the folder names', () =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows, batches }) => {
        fc.pre(rows.length > 0);
        await partition('any', batches);
        const read = await rowsIn(
          `read_parquet('${path('any')}/*/*.parquet', hive_types = {text: 'VARCHAR'})`,
        );
        expect(read).toHaveLength(rows.length);
        expect(read).toEqual(expect.arrayContaining(rows));
      }),
      { numRuns: 10 },
    ));

  test('a value cannot leave the folder', async () => {
    await partition('safe', [rowBatch([{ text: '../../up' }, { text: null }])]);
    expect(readdirSync(path('safe'))).toEqual(['text=..%2F..%2Fup', 'text=__HIVE_DEFAULT_PARTITION__']);
  });

  test('more than memory holds is written in several files', async () => {
    await partition('large', [...longTexts(), ...longTexts()], 'part');
    expect(readdirSync(path('large'), { recursive: true }).length).toBeGreaterThan(6);
    expect(
      await query(`SELECT count(*) AS n FROM '${path('large')}/*/*.parquet' WHERE id % 3 = part`),
    ).toEqual([{ n: '80000' }]);
  });

  test('an earlier result is replaced, and nothing else is', async () => {
    await partition('again', [rowBatch([{ text: 'old' }])]);
    await partition('again', [rowBatch([{ text: 'new' }])]);
    expect(readdirSync(path('again'))).toEqual(['text=new']);

    const notes = write('again/text=new/notes.txt', 'mine');
    await expect(partition('again', [rowBatch([])])).rejects.toThrow(/not an earlier partitioned result/);
    expect(existsSync(notes)).toBe(true);
  });

  test("another program's folder is not replaced, though its names are ours", async () => {
    const theirs = write('theirs/text=a/part-00000.parquet', '');
    await query(`COPY (SELECT 1 AS id) TO '${theirs}'`);
    const bytes = readFileSync(theirs);
    await expect(partition('theirs', [rowBatch([])])).rejects.toThrow(
      /part-00000.parquet is no part that oldnews wrote/,
    );
    expect(readFileSync(theirs)).toEqual(bytes);
  });

  test('a folder that version 0.1.0 wrote is replaced', async () => {
    cpSync(fixture('partitions-0.1.0'), path('released'), { recursive: true });
    await partition('released', [rowBatch([{ text: 'new' }])]);
    expect(readdirSync(path('released'))).toEqual(['text=new']);
  });

  test.each([
    ['lang', /no column "lang"\. Choose from id, time/],
    ['tags', /single values/],
    ['text', /"x{40}…" is too long/],
  ])('refuses to split by %s', async (column, message) => {
    await expect(partition('refused', [rowBatch([{ text: 'x'.repeat(300) }])], column)).rejects.toThrow(
      message,
    );
    expect(readdirSync(path()).filter((name) => name.includes('refused'))).toEqual([]);
  });
});

describe('arrow', () => {
  const rowsOf = (bytes) =>
    tableFromIPC(bytes)
      .toArray()
      .map((row) => ({ ...row.toJSON(), tags: row.tags && [...row.tags] }));

  test('a file and a stream hold any rows', () =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows, batches }) => {
        await save(path('any.arrow'), batches);
        const file = readFileSync(path('any.arrow'));
        expect(file.toString('latin1', 0, 6)).toBe('ARROW1');
        expect(rowsOf(file)).toEqual(rows);
        expect(rowsOf(await bytesOf(batches, { format: 'arrow' }))).toEqual(rows);
      }),
      { numRuns: 30 },
    ));

  test.each(['arrow', 'parquet'])('batches may each bring their own dictionary to %s', async (format) => {
    const batches = [['en', 'ja'], ['es']].flatMap(
      (codes) => new Table({ lang: vectorFromArray(codes, new Dictionary(new Utf8(), new Int32())) }).batches,
    );
    await save(path('dictionary'), batches, { format });
    for (const bytes of [readFileSync(path('dictionary')), await bytesOf(batches, { format })]) {
      const read = format === 'arrow' ? tableFromIPC(bytes).batches : readParquet(new Blob([bytes]));
      expect(await textOf(read, { format: 'csv' })).toBe('lang\nen\nja\nes\n');
    }
  });
});
