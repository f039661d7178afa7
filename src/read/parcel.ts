// What reading inputs gives: parcels of Arrow batches, in input order whatever the number of workers.
import type { RecordBatch } from 'apache-arrow';
import type { CsvLayout } from '../formats/csv/layout.js';
import type { PackedCondition } from '../query/condition.js';
import type { TweetColumn } from '../tweet/columns.js';
import type { TableOptions } from '../tweet/table/options.js';
import type { FindingsOptions } from './findings.js';

/** For every function that reads tweets from inputs. */
export interface TweetInputOptions extends FindingsOptions, TableOptions {}

export interface ReadOptions extends TweetInputOptions {
  /** The tweet columns to fill. By default all; fewer is faster. */
  columns?: readonly TweetColumn[];
  /** Also deliver each record's own bytes. */
  records?: boolean;
  /** Have the workers test this too, on `columns`. The bytes of records that do not match may then be left out. */
  where?: PackedCondition;
  /** Deliver what a pipe has sent after at most this many milliseconds, without waiting for more. */
  latency?: number;
}

export const RecordKind = { tweets: 0, delete: 1, notice: 2, blank: 3 } as const;

/**
 * The input's sound records as they were written. Record `i` is `bytes` from `starts[i]` to `ends[i]`. One that
 * had a line to itself includes that line's end, if there was one; any other (an array's element, a
 * pretty-printed object) is just the JSON value. It gave the tweet rows from `rows[i]` to `rows[i + 1]`.
 */
export interface Records {
  bytes: Uint8Array;
  starts: Int32Array;
  ends: Int32Array;
  kinds: Uint8Array;
  rows: Int32Array;
  /** Set if the records are rows of CSV rather than JSON. */
  csv?: CsvLayout;
}

export interface Parcel {
  /** The file as the caller named it, or `-`. */
  input: string;
  member?: string;
  /** Repeats included. */
  tweets: RecordBatch;
  deletes: RecordBatch;
  records?: Records;
  /** The rows that meet `where`. Absent if it was not given, or has been left to the caller. */
  matches?: { rows: number[]; withoutLanguage: number };
}
