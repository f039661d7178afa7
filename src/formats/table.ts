// What every reader of tables gives: the columns' names, a sample, and the rows as pieces of text.
import type { Field, RecordBatch, Schema } from 'apache-arrow';
import type { Gap } from '../input/gap.js';
import type { Piece } from '../input/text/cutter.js';
import type { HeaderOptions } from './csv/header.js';
import type { CsvLayout } from './csv/layout.js';

export interface TableOptions extends HeaderOptions {
  /** Deliver what a pipe has sent after at most this many milliseconds, without waiting for more. */
  latency?: number;
  /** Once it has aborted, the end of a pipe may lie in the middle of a row. */
  signal?: AbortSignal;
}

/** Its pieces are CSV if it has `csv`, and otherwise JSON lines. They can be read until the next table is asked for. */
export interface Table {
  kind: 'table';
  format: 'csv' | 'tsv' | 'xlsx' | 'sqlite' | 'parquet' | 'arrow';
  /** The sheet of a workbook, or the table of a database. */
  part?: string;
  names: readonly string[];
  /** The first rows as text. Nested values are JSON. */
  sample: (string | null)[][];
  /** Whole rows, without the header. `columns` lets a format that stores columns apart leave the others unread. */
  pieces(columns?: readonly string[]): AsyncGenerator<Piece>;

  csv?: CsvLayout;
  /** The same table, where what was taken for its header is a row. */
  withoutHeader?(names: readonly string[]): Table;

  /** Parquet and Arrow have types, and can give their rows as they hold them. */
  fields?: Field[];
  schema?: Schema;
  batches?(columns?: readonly string[]): AsyncGenerator<RecordBatch | Gap>;
}

/** A float too large to be an exact integer is written with an exponent, so that no reader takes it for an ID. */
export function floatText(value: number): string {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && Number.isFinite(value)
    ? value.toExponential()
    : String(value);
}
