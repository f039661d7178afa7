// Changing the types at the leaves of nested columns.
import { type Data, DataType, type Field, makeData, type RecordBatch, Schema, Utf8 } from 'apache-arrow';
import { batchOfData } from './batch.js';

export function retyped(field: Field, change: (leaf: DataType) => DataType): Field {
  const { type } = field;
  if (!type.children?.length) return field.clone({ type: change(type) });
  const children = type.children.map((child: Field) => retyped(child, change));
  return field.clone({ type: Object.assign(Object.create(Object.getPrototypeOf(type)), type, { children }) });
}

/**
 * Makes text of each column of the null type, which pandas gives to one that holds no values. Arrow's JavaScript
 * library writes such a column with a count of nulls that parquet-wasm refuses.
 */
export function withoutNullType(schema: Schema, batches: RecordBatch[]): [Schema, RecordBatch[]] {
  const holdsNull = ({ type }: Field): boolean => DataType.isNull(type) || type.children?.some(holdsNull);
  if (!schema.fields.some(holdsNull)) return [schema, batches];
  const fields = schema.fields.map((field) =>
    retyped(field, (type) => (DataType.isNull(type) ? new Utf8() : type)),
  );
  const changed = new Schema(fields, schema.metadata);
  const columnsOf = ({ data }: RecordBatch) =>
    data.children.map((child, at) => asType(child, fields[at].type));
  return [changed, batches.map((batch) => batchOfData(changed, batch.numRows, columnsOf(batch)))];
}

function asType(data: Data, type: DataType): Data {
  const { length, offset, nullCount } = data;
  if (!DataType.isNull(data.type)) {
    const children = data.children.map((child, at) => asType(child, type.children[at].type));
    return data.clone(type, offset, length, nullCount, data.buffers, children);
  }
  const [nullBitmap, valueOffsets] = [new Uint8Array((length + 7) >> 3), new Int32Array(length + 1)];
  return makeData({
    type: new Utf8(),
    length,
    nullCount: length,
    nullBitmap,
    valueOffsets,
    data: new Uint8Array(0),
  });
}
