// Making Arrow record batches, and moving between them and plain columns without copying.
import {
  Bool,
  type Data,
  DataType,
  Field,
  Float64,
  Int32,
  Int64,
  List,
  makeData,
  RecordBatch,
  Schema,
  Struct,
  TimestampMillisecond,
  Utf8,
} from 'apache-arrow';
import {
  type ColumnKind,
  isValid,
  type Layout,
  type PlainBatch,
  type PlainColumn,
  type PlainResult,
} from './plain.js';

const TYPES: Record<ColumnKind, DataType> = {
  bool: new Bool(),
  int32: new Int32(),
  int64: new Int64(),
  float64: new Float64(),
  time: new TimestampMillisecond('UTC'),
  text: new Utf8(),
  texts: new List(new Field('element', new Utf8(), true)),
};

export function schemaOf(layout: Layout): Schema {
  return new Schema(Object.entries(layout).map(([name, kind]) => new Field(name, TYPES[kind], true)));
}

export function batchOfData(schema: Schema, length: number, children: Data[]): RecordBatch {
  return new RecordBatch(
    schema,
    makeData({ type: new Struct(schema.fields), length, nullCount: 0, children }),
  );
}

/** The named columns, in that order. Arrow's own `select` misplaces all but a batch's leading columns. */
export function select(batch: RecordBatch, names: readonly string[]): RecordBatch {
  return batch.selectAt(names.map((name) => indexOfColumn(batch, name)));
}

export function indexOfColumn(batch: RecordBatch, name: string): number {
  const at = batch.schema.fields.findIndex((field) => field.name === name);
  if (at < 0) throw new Error(`there is no column named ${name}`);
  return at;
}

export function fromPlain(schema: Schema, { length, columns }: PlainBatch): RecordBatch {
  const children = schema.fields.map((field) => toData(field.type, columns[field.name]));
  return batchOfData(schema, length, children);
}

/** A result as Arrow batches. It is not begun until the first batch is asked for. */
export async function* toBatches(
  begin: () => AsyncIterable<PlainResult> | Iterable<PlainResult | Promise<PlainResult>>,
): AsyncGenerator<RecordBatch> {
  let schema: Schema | undefined;
  for await (const rows of begin()) {
    schema ??= schemaOf(rows.layout);
    yield fromPlain(schema, rows);
  }
}

export function toData(
  type: DataType,
  { length, validity, offsets, values, bits, items }: PlainColumn,
): Data {
  const child = items && DataType.isList(type) ? toData(type.valueType, items) : undefined;
  const nullCount = validity ? -1 : 0;
  const props = {
    type,
    length,
    nullCount,
    nullBitmap: validity,
    valueOffsets: offsets,
    data: bits ?? values,
    child,
  };
  return makeData(props);
}

export function toPlain(batch: RecordBatch): PlainBatch {
  const columns = batch.schema.fields.map(({ name }, at) => [name, plainOf(batch.data.children[at])]);
  return { length: batch.numRows, columns: Object.fromEntries(columns) };
}

/** A view of a column of one of our kinds. Its offsets need not start at zero. */
export function plainOf(data: Data): PlainColumn {
  const { length, valueOffsets: offsets, values, children } = data;
  const validity = data.nullCount > 0 ? alignedBits(data.nullBitmap, data) : undefined;
  if (DataType.isBool(data.type)) return { length, validity, bits: alignedBits(values, data) };
  if (children.length > 0) return { length, validity, offsets, items: plainOf(children[0]) };
  return { length, validity, offsets, values: offsets ? values : values.subarray(0, length) };
}

// Slicing a batch moves its values and offsets but leaves its bitmaps where they were.
function alignedBits(bits: Uint8Array, { offset, length }: Data): Uint8Array {
  if (offset === 0) return bits;
  const aligned = new Uint8Array((length + 7) >> 3);
  for (let row = 0; row < length; row++) {
    if (isValid(bits, offset + row)) aligned[row >> 3] |= 1 << (row & 7);
  }
  return aligned;
}

type Cell = boolean | string | number | bigint | readonly string[] | null;

/** Builds a batch from JavaScript values, a list a column. Times are milliseconds since 1970. */
export function batchOf<L extends Layout>(
  layout: L,
  cells: { [K in keyof L]: ArrayLike<Cell> },
): RecordBatch {
  const columns = Object.entries(layout).map(([name, kind]) => [name, encode(kind, cells[name])] as const);
  return fromPlain(schemaOf(layout), { length: columns[0][1].length, columns: Object.fromEntries(columns) });
}

function encode(kind: ColumnKind, cells: ArrayLike<Cell>): PlainColumn {
  const { length } = cells;
  const bitsWhere = (isSet: (cell: Cell) => boolean) => {
    const bits = new Uint8Array((length + 7) >> 3);
    for (let row = 0; row < length; row++) if (isSet(cells[row])) bits[row >> 3] |= 1 << (row & 7);
    return bits;
  };
  const validity = bitsWhere((cell) => cell !== null);

  if (kind === 'bool') return { length, validity, bits: bitsWhere(Boolean) };
  if (kind === 'int32') return { length, validity, values: Int32Array.from(cells, Number) };
  if (kind === 'float64') return { length, validity, values: Float64Array.from(cells, Number) };
  if (kind === 'int64' || kind === 'time') {
    const values = new BigInt64Array(length);
    for (let row = 0; row < length; row++) values[row] = BigInt((cells[row] ?? 0) as number | bigint);
    return { length, validity, values };
  }

  const offsets = new Int32Array(length + 1);
  if (kind === 'texts') {
    const lists = Array.from(cells, (cell) => (cell ?? []) as readonly string[]);
    for (let row = 0; row < length; row++) offsets[row + 1] = offsets[row] + lists[row].length;
    return { length, validity, offsets, items: encode('text', lists.flat()) };
  }
  const texts = Array.from(cells, (cell) => String(cell ?? ''));
  // A UTF-16 unit takes at most three bytes of UTF-8.
  const bytes = Buffer.allocUnsafeSlow(texts.reduce((sum, text) => sum + 3 * text.length, 0));
  for (let row = 0; row < length; row++)
    offsets[row + 1] = offsets[row] + bytes.write(texts[row], offsets[row]);
  return { length, validity, offsets, values: new Uint8Array(bytes.subarray(0, offsets[length])) };
}
