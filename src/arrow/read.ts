// Reading a batch's columns straight from their buffers: several times quicker than Arrow's `get`.
import type { RecordBatch } from 'apache-arrow';
import { indexOfColumn, plainOf } from './batch.js';
import { isValid, type PlainColumn } from './plain.js';

export function columnOf(batch: RecordBatch, name: string): PlainColumn {
  return plainOf(batch.data.children[indexOfColumn(batch, name)]);
}

/** An int64 or timestamp column's values. A null row holds an arbitrary one: ask `presence`. */
export function int64s(batch: RecordBatch, name: string): BigInt64Array {
  return columnOf(batch, name).values as BigInt64Array;
}

/** A timestamp column in milliseconds. */
export function times(batch: RecordBatch, name: string): Float64Array {
  const values = int64s(batch, name);
  const words = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const millis = new Float64Array(values.length);
  for (let row = 0; row < millis.length; row++)
    millis[row] = words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0);
  return millis;
}

/** Whether a row is not null. */
export function presence(batch: RecordBatch, name: string): (row: number) => boolean {
  const { validity } = columnOf(batch, name);
  return (row) => isValid(validity, row);
}

export function texts(batch: RecordBatch, name: string): (row: number) => string | null {
  const column = columnOf(batch, name);
  const decode = decoder(column);
  return (row) => (isValid(column.validity, row) ? decode(row) : null);
}

export function textLists(batch: RecordBatch, name: string): (row: number) => string[] {
  const { offsets, items } = columnOf(batch, name) as Required<PlainColumn>;
  const decode = decoder(items);
  return (row) => {
    const list: string[] = [];
    for (let item = offsets[row]; item < offsets[row + 1]; item++) list.push(decode(item));
    return list;
  };
}

function decoder(column: PlainColumn): (row: number) => string {
  const { offsets, values } = column as Required<PlainColumn>;
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return (row) => bytes.toString('utf8', offsets[row], offsets[row + 1]);
}
