import { type Data, DataType, makeBuilder, type RecordBatch, Vector } from 'apache-arrow';
import { batchOfData, plainOf, toData } from './batch.js';
import { gatherColumn } from './gather.js';

/** The given rows of a batch, in the given order. */
export function take(batch: RecordBatch, rows: ArrayLike<number>): RecordBatch {
  const picks = { sources: new Uint32Array(rows.length), rows: Uint32Array.from(rows) };
  const children = batch.data.children.map((data) =>
    isGatherable(data.type)
      ? toData(data.type, gatherColumn([plainOf(data)], picks))
      : rebuild(data, picks.rows),
  );
  return batchOfData(batch.schema, rows.length, children);
}

/** The rows that pass; the batch itself when all do. */
export function takeWhere(batch: RecordBatch, passes: (row: number) => boolean): RecordBatch {
  const rows: number[] = [];
  for (let row = 0; row < batch.numRows; row++) if (passes(row)) rows.push(row);
  return rows.length === batch.numRows ? batch : take(batch, rows);
}

function isGatherable(type: DataType): boolean {
  if (DataType.isList(type)) return isGatherable(type.valueType);
  if (DataType.isInt(type) || DataType.isFloat(type)) return type.ArrayType.BYTES_PER_ELEMENT >= 4;
  return DataType.isUtf8(type) || DataType.isBinary(type) || DataType.isTimestamp(type);
}

/** The slow way, for the types that only other people's Parquet files hold. */
function rebuild(data: Data, rows: Uint32Array): Data {
  const vector = new Vector([data]);
  const builder = makeBuilder({ type: data.type, nullValues: [null] });
  for (const row of rows) builder.append(vector.get(row));
  return builder.finish().flush();
}
