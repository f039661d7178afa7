import type { RecordBatch } from 'apache-arrow';
import { scalarText } from '../arrow/cells/scalars.js';
import { type Value, valueReaders } from '../arrow/cells/values.js';
import { readParquet } from '../arrow/parquet.js';
import { take } from '../arrow/take.js';
import { OldnewsError } from '../errors.js';
import { indexOfName } from '../formats/csv-header.js';
import type { Flaw, TablePortion, Wanted } from './table.js';

const ROUNDED: Flaw = {
  cause: 'the column holds floating-point numbers, which have rounded this value',
  remedy: 'Write the file again with the column as int64 or as text.',
};

export async function* parquetPortions(
  file: string | Blob,
  place: string,
  wantedAmong: (names: readonly string[]) => Wanted,
): AsyncGenerator<TablePortion> {
  let rowsBefore = 0;
  for await (const batch of readParquet(file)) {
    const names = batch.schema.names.map(String);
    const indices = wantedAmong(names).fields.map((name) => {
      if (indexOfName(names, name) >= 0) return indexOfName(names, name);
      throw new OldnewsError(
        `${place}: there is no column "${name}" among ${names.join(', ')}. Check the name.`,
      );
    });
    yield portionOf(batch, place, indices, rowsBefore);
    rowsBefore += batch.numRows;
  }
}

function portionOf(batch: RecordBatch, place: string, indices: number[], rowsBefore: number): TablePortion {
  const readers = valueReaders(batch.selectAt(indices));
  return {
    place,
    size: batch.data.byteLength,
    length: batch.numRows,
    numberOf: (row) => rowsBefore + row + 1,
    fieldsOf(row) {
      const values = readers.map((read) => read(row));
      return values.some(isRounded)
        ? ROUNDED
        : values.map((value) => (value === null ? null : scalarText(value)));
    },
    batch: (rows) => (rows.length === batch.numRows ? batch : take(batch, rows)),
  };
}

function isRounded(value: Value): boolean {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}
