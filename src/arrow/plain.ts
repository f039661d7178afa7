// Arrow's memory layout as plain objects. Unlike Arrow's classes these survive being posted to another
// thread, and using them does not load the Arrow library.

/** `time` is timestamp[ms, UTC] and `texts` is list<string>. */
export type ColumnKind = 'bool' | 'int32' | 'int64' | 'float64' | 'time' | 'text' | 'texts';

/** Column names, in order, and their kinds. */
export type Layout = Readonly<Record<string, ColumnKind>>;

export type Values = Uint8Array | Int32Array | Float64Array | BigInt64Array;

export interface PlainColumn {
  length: number;
  /** A bit a row, set where the row is not null. Absent when none is null. */
  validity?: Uint8Array;
  /** For text and lists: row `i` is `offsets[i]` up to `offsets[i + 1]` of `values` or `items`. */
  offsets?: Int32Array;
  values?: Values;
  /** In place of `values`, for booleans: a bit a row. */
  bits?: Uint8Array;
  items?: PlainColumn;
}

export interface PlainBatch {
  length: number;
  columns: Record<string, PlainColumn>;
}

/** Rows of a result, which carry their columns' names and kinds. */
export interface PlainResult extends PlainBatch {
  layout: Layout;
}

export function isValid(validity: Uint8Array | undefined, row: number): boolean {
  return validity === undefined || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

/** For 64-bit values, each one's low word and then its high word. Working on those makes no BigInts. */
export function wordsOf(values: Values): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength >>> 2);
}

/** Whether one row's value is less than another's. */
export function isBelow(words: Int32Array, row: number, other: number): boolean {
  const high = words[2 * row + 1];
  const otherHigh = words[2 * other + 1];
  return high === otherHigh ? words[2 * row] >>> 0 < words[2 * other] >>> 0 : high < otherHigh;
}

/** A column of times, in milliseconds. */
export function millisOf(column: PlainColumn): Float64Array {
  const words = wordsOf(column.values as BigInt64Array);
  const millis = new Float64Array(column.length);
  for (let row = 0; row < millis.length; row++)
    millis[row] = words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0);
  return millis;
}

/** The bytes of a column of text. */
export function bytesOf({ values }: PlainColumn): Buffer {
  const { buffer, byteOffset, byteLength } = values as Uint8Array;
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Reads a row of a column of text as a string, which is empty for a null. */
export function textReader(column: PlainColumn): (row: number) => string {
  const [bytes, offsets] = [bytesOf(column), column.offsets as Int32Array];
  return (row) => bytes.toString('utf8', offsets[row], offsets[row + 1]);
}

/** A column of that kind in which every row is null. */
export function nullColumn(kind: ColumnKind, length: number): PlainColumn {
  const validity = new Uint8Array((length + 7) >> 3);
  if (kind === 'bool') return { length, validity, bits: validity.slice() };
  if (kind === 'int32') return { length, validity, values: new Int32Array(length) };
  if (kind === 'float64') return { length, validity, values: new Float64Array(length) };
  if (kind === 'int64' || kind === 'time') return { length, validity, values: new BigInt64Array(length) };
  const offsets = new Int32Array(length + 1);
  if (kind === 'text') return { length, validity, offsets, values: new Uint8Array(0) };
  return { length, validity, offsets, items: nullColumn('text', 0) };
}

/** The lowest and the highest of one value or more. */
export function rangeOf(values: BigInt64Array): [bigint, bigint] {
  const words = wordsOf(values);
  let lowest = 0;
  let highest = 0;
  for (let row = 1; row < values.length; row++) {
    if (isBelow(words, row, lowest)) lowest = row;
    if (isBelow(words, highest, row)) highest = row;
  }
  return [values[lowest], values[highest]];
}

/** The one buffer that holds all the columns of a batch that a worker has parsed. */
export function bufferOf({ columns }: PlainBatch): ArrayBuffer {
  return (columns.id.values as Values).buffer as ArrayBuffer;
}
