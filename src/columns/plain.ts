// Arrow's memory layout as plain objects. Unlike Arrow's classes these survive being posted to another
// thread, and using them does not load the Arrow library.

/** `time` is timestamp[ms, UTC] and `texts` is list<string>. */
export type ColumnKind = 'int32' | 'int64' | 'float64' | 'time' | 'text' | 'texts';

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
  items?: PlainColumn;
}

export interface PlainBatch {
  length: number;
  columns: Record<string, PlainColumn>;
}

export function isValid(validity: Uint8Array | undefined, row: number): boolean {
  return validity === undefined || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

/** The lowest and highest value of an int64 or time column that has rows and no nulls. */
export function rangeOf(rows: PlainBatch, column: string): [bigint, bigint] {
  const values = rows.columns[column].values as BigInt64Array;
  let lowest = 0;
  let highest = 0;
  for (let row = 1; row < rows.length; row++) {
    if (values[row] < values[lowest]) lowest = row;
    if (values[row] > values[highest]) highest = row;
  }
  return [values[lowest], values[highest]];
}

/** The one buffer that holds all the columns of a batch that a worker has parsed. */
export function bufferOf({ columns }: PlainBatch): ArrayBuffer {
  return (columns.id.values as Values).buffer as ArrayBuffer;
}
