import { writeFileSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import * as parquet from 'parquet-wasm';
import { expect, test } from 'vitest';
import { batchOf, fromPlain, schemaOf, toPlain } from '../../dist/arrow/batch.js';
import { allRows } from '../../dist/arrow/gather.js';
import { footerOf } from '../../dist/arrow/parquet-format.js';
import { ParquetPages } from '../../dist/arrow/parquet-pages.js';
import { writeParquet } from '../../dist/arrow/parquet-writer.js';
import { CELLS, cellsOf } from '../support/cells.js';
import { scratch } from '../support/cli.js';
import { query } from '../support/duckdb.js';

const plain = (kind, cells, from = 0) => toPlain(batchOf({ one: kind }, { one: cells }).slice(from));

function fileOf(kind, batches, picks = allRows(batches)) {
  const { body, end, ranges } = writeParquet({ one: kind }, batches, picks);
  return { file: Buffer.concat([body, end]), range: ranges.one };
}

/** Reads with parquet-wasm, and with the reader that seeks by the offset index. */
function expectCells(file, kind, cells) {
  const table = tableFromIPC(parquet.readParquet(file).intoIPCStream());
  expect(String(table.schema.fields[0])).toBe(String(schemaOf({ one: kind }).fields[0]));
  expect(cellsOf(table)).toEqual(cells);
  const pages = new ParquetPages(footerOf(file), (start, end) => file.subarray(start, end));
  const wanted = Uint32Array.from(cells.keys()).filter((row) => row % 7 === 0 || row === cells.length - 1);
  const one = pages.column('one', kind, wanted);
  const chosen = fromPlain(schemaOf({ one: kind }), { length: one.length, columns: { one } });
  expect(cellsOf(chosen)).toEqual([...wanted].map((row) => cells[row]));
}

test('any picks from any batches of any kind are read back as they were', () => {
  const columns = fc
    .tuple(fc.constantFrom(...Object.keys(CELLS)), fc.constantFrom(1, 3, 1000))
    .chain(([kind, freq]) => {
      const cells = fc.array(fc.option(CELLS[kind], { freq }), { minLength: 2, maxLength: 30 });
      return fc.tuple(fc.constant(kind), fc.array(cells, { minLength: 1, maxLength: 3 }));
    });
  const draws = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 90, size: 'max' });
  fc.assert(
    fc.property(columns, draws, fc.nat(1), ([kind, sources], drawn, from) => {
      const batches = sources.map((cells) => plain(kind, cells, from));
      const picks = { sources: Uint32Array.from(drawn, ([source]) => source % batches.length) };
      picks.rows = Uint32Array.from(drawn, ([, row], at) => row % batches[picks.sources[at]].length);
      const cells = drawn.map((_, at) => sources[picks.sources[at]][from + picks.rows[at]]);
      const { file, range } = fileOf(kind, batches, picks);
      expectCells(file, kind, cells);

      const integers = /int|time/.test(kind) ? cells.filter((cell) => cell !== null).map(BigInt) : [];
      const sorted = BigInt64Array.from(integers).sort();
      expect(range).toEqual(sorted.length > 0 ? [sorted[0], sorted.at(-1)] : undefined);
    }),
    { numRuns: 400 },
  );
});

const many = (length, cell) => Array.from({ length }, (_, row) => (row % 11 === 3 ? null : cell(row)));

test.each([
  ['flags', 'bool', many(45_000, (row) => row % 3 === 0), false],
  ['IDs', 'int64', many(20_000, (row) => BigInt(row) * 10n ** 14n - 10n ** 18n), false],
  ['counts', 'int32', many(40_000, (row) => row - 9), false],
  ['nulls alone', 'text', Array(20_001).fill(null), false],
  ['texts that all differ', 'text', many(8000, (row) => `text number ${row}`), false],
  ['a dictionary that outgrows a byte', 'text', many(50_000, (row) => `${row >> 7}`), true],
  [
    'a dictionary that fills in the last page',
    'text',
    many(50_000, (row) => (row < 4e4 ? 'a' : `${row}`)),
    false,
  ],
  ['texts too long for a dictionary', 'text', many(12, (row) => `${row % 2}`.repeat(200_000)), false],
  ['lists of few words', 'texts', many(30_000, (row) => ['a', 'b', 'c'].slice(row % 4)), true],
  ['a list longer than a page', 'texts', [[], many(70_000, String).map(String), null, ['']], false],
])('a column of several pages is read back, by DuckDB too: %s', async (_, kind, cells, hasDictionary) => {
  const { file } = fileOf(kind, [plain(kind, cells)]);
  expectCells(file, kind, cells);

  const path = scratch().path('one.parquet');
  writeFileSync(path, file);
  const rows = await query(`SELECT to_json(one)::TEXT AS one FROM '${path}'`);
  const asJson = (cell) =>
    cell === null ? null : typeof cell === 'bigint' ? `${cell}` : JSON.stringify(cell);
  expect(rows.map(({ one }) => one)).toEqual(cells.map(asJson));
  const [{ encodings }] = await query(`SELECT encodings FROM parquet_metadata('${path}')`);
  expect(encodings.includes('DICTIONARY')).toBe(hasDictionary);
});

test('a text that was not picked is nowhere in the file, not even in its dictionary', () => {
  const batches = [plain('text', ['kept', 'kept', 'a deleted tweet', 'kept'])];
  const { file } = fileOf('text', batches, { sources: new Uint32Array(3), rows: Uint32Array.of(0, 1, 3) });
  // zstd leaves a page this small as it is.
  expect([file.includes('kept'), file.includes('deleted')]).toEqual([true, false]);
});
