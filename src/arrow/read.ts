// Reading a batch's columns straight from their buffers: several times quicker than Arrow's `get`.
import type { RecordBatch } from 'apache-arrow';
import { indexOfColumn, plainOf } from './batch.js';
import { isValid, millisOf, type PlainColumn, textReader } from './plain.js';

export function columnOf(batch: RecordBatch, name: string): PlainColumn {
  return plainOf(batch.data.children[indexOfColumn(batch, name)]);
}

/** An int64 or timestamp column's values. A null row holds an arbitrary one: ask `presence`. */
export function int64s(batch: RecordBatch, name: string): BigInt64Array {
  return columnOf(batch, name).values as BigInt64Array;
}

/** A timestamp column in milliseconds. */
export function times(batch: RecordBatch, name: string): Float64Array {
  return millisOf(columnOf(batch, name));
}

/** Whether a row is not null. */
export function presence(batch: RecordBatch, name: string): (row: number) => boolean {
  const { validity } = columnOf(batch, name);
  return (row) => isValid(validity, row);
}

export function texts(batch: RecordBatch, name: string): (row: number) => string | null {
  const column = columnOf(batch, name);
  const decode = textReader(column);
  return (row) => (isValid(column.validity, row) ? decode(row) : null);
}
