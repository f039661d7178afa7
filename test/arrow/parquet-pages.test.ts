import { Table, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import * as parquet from 'parquet-wasm';
import { expect, test } from 'vitest';
import { batchOf, fromPlain, schemaOf } from '../../dist/arrow/batch.js';
import { footerOf } from '../../dist/arrow/parquet-format.js';
import { ParquetPages } from '../../dist/arrow/parquet-pages.js';
import { copyOf, spanOf } from '../../dist/arrow/span.js';
import { TermTable } from '../../dist/arrow/term-table.js';
import { CELLS, cellsOf } from '../support/cells.js';

test('any rows of any column read back as they were written, however the pages and row groups fall', () => {
  const column = fc
    .tuple(fc.constantFrom(...Object.keys(CELLS)), fc.constantFrom(1, 3, 1000))
    .chain(([kind, freq]) =>
      fc.tuple(
        fc.constant(kind),
        fc.array(fc.tuple(fc.option(CELLS[kind], { freq }), fc.boolean()), {
          minLength: 1,
          maxLength: 90,
          size: 'max',
        }),
      ),
    );
  const settings = fc.record({
    dictionary: fc.constantFrom(0, 60, 1e6),
    page: fc.constantFrom(1, 100, 1e6),
    group: fc.constantFrom(7, 1e6),
  });
  fc.assert(
    fc.property(column, settings, ([kind, rows], { dictionary, page, group }) => {
      const cells = rows.map(([cell]) => cell);
      const table = parquet.Table.fromIPCStream(
        tableToIPC(new Table(batchOf({ one: kind }, { one: cells })), 'stream'),
      );
      const properties = new parquet.WriterPropertiesBuilder()
        .setCompression(parquet.Compression.ZSTD)
        .setDictionaryEnabled(dictionary > 0)
        .setDictionaryPageSizeLimit(dictionary)
        .setDataPageSizeLimit(page)
        .setWriteBatchSize(10)
        .setMaxRowGroupSize(group);
      const file = Buffer.from(parquet.writeParquet(table, properties.build()));
      const pages = new ParquetPages(footerOf(file), (start, end) => file.subarray(start, end));
      const read = (wanted) => {
        const one = pages.column('one', kind, wanted);
        return cellsOf(fromPlain(schemaOf({ one: kind }), { length: one.length, columns: { one } }));
      };
      expect(read()).toEqual(cells);
      const wanted = Uint32Array.from(rows.keys()).filter((row) => rows[row][1]);
      expect(read(wanted)).toEqual([...wanted].map((row) => cells[row]));
    }),
    { numRuns: 400 },
  );
});

test('a table of terms sorts them by their bytes', () => {
  const term = fc
    .array(fc.constantFrom(0, 0, 1, 0x7f, 0xff), { maxLength: 11 })
    .map((bytes) => Buffer.from(bytes));
  fc.assert(
    fc.property(fc.array(term, { maxLength: 400, size: 'max' }), (terms) => {
      const table = new TermTable();
      for (const one of terms) table.add(spanOf(one));
      const expected = [...new Set(terms.map((one) => one.toString('hex')))].sort();
      expect([...table.sorted()].map((id) => copyOf(table.at(id)).toString('hex'))).toEqual(expected);
    }),
  );
});
