import { type Data, DataType, type RecordBatch, util } from 'apache-arrow';
import { batchOfData, plainOf, toData } from './batch.js';
import { gatherColumn } from './gather.js';
import { isValid } from './plain.js';

/** The given rows of a batch, in the given order. */
export function take(batch: RecordBatch, rows: ArrayLike<number>): RecordBatch {
  const picks = { sources: new Uint32Array(rows.length), rows: Uint32Array.from(rows) };
  const children = batch.data.children.map((data) =>
    isGatherable(data.type)
      ? toData(data.type, gatherColumn([plainOf(data)], picks))
      : takeAny(data, picks.rows),
  );
  return batchOfData(batch.schema, rows.length, children);
}

function isGatherable(type: DataType): boolean {
  if (DataType.isList(type)) return isGatherable(type.valueType);
  if (DataType.isInt(type) || DataType.isFloat(type)) return type.ArrayType.BYTES_PER_ELEMENT >= 4;
  return DataType.isUtf8(type) || DataType.isBinary(type) || DataType.isTimestamp(type);
}

/**
 * The general way, for the types that only other people's Parquet files hold. It copies buffers too: Arrow's
 * builders go through JavaScript values, which zeroes nested lists and rounds nanoseconds.
 */
function takeAny(data: Data, rows: Uint32Array): Data {
  const { type, offset, values } = data;
  if (DataType.isNull(type)) return data.clone(type, 0, rows.length, rows.length);
  if (DataType.isUnion(type)) throw new Error('rows of a union column cannot be taken');
  const bitsOf = (bits: Uint8Array) => util.packBools(rows.map((row) => Number(isValid(bits, offset + row))));

  const { items, offsets } = itemsOf(data, rows);
  const picked = DataType.isBool(type) ? bitsOf(values) : values && new values.constructor(items.length);
  if (picked && !DataType.isBool(type))
    for (let at = 0; at < items.length; at++) picked[at] = values[items[at]];
  const validity = data.nullCount > 0 ? bitsOf(data.nullBitmap) : undefined;
  const children = data.children.map((child) => takeAny(child, items));
  const buffers = [offsets, picked, validity] as unknown as Data['buffers'];
  return data.clone(type, 0, rows.length, validity ? -1 : 0, buffers, children);
}

/** The places in a column's values, or in its children, that the rows cover; and new offsets if it has any. */
function itemsOf({ valueOffsets, stride }: Data, rows: Uint32Array) {
  const startOf = (row: number) => (valueOffsets ? Number(valueOffsets[row]) : row * stride);
  const items: number[] = [];
  const ends = [0];
  for (const row of rows) {
    for (let item = startOf(row), end = startOf(row + 1); item < end; item++) items.push(item);
    ends.push(items.length);
  }
  const isLarge = valueOffsets instanceof BigInt64Array;
  const offsets = valueOffsets && (isLarge ? BigInt64Array.from(ends, BigInt) : Int32Array.from(ends));
  return { items: Uint32Array.from(items), offsets };
}
