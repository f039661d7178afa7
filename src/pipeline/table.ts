// What the readers of NDJSON, CSV and Parquet give: portions whose rows can be asked for a few fields.
import { Field, type RecordBatch, Schema } from 'apache-arrow';
import { batchOf, batchOfData } from '../arrow/batch.js';
import type { ColumnKind } from '../arrow/plain.js';
import type { Damage } from '../errors.js';
import type { Portion } from './portion.js';

export type Flaw = Pick<Damage, 'cause' | 'remedy'>;

/** A row that is not a record: a stream's notice, or a blank line of JSON. */
export const NOTICE = 'notice';

export interface TablePortion extends Portion {
  length: number;
  /** The wanted fields as text, or null where one is absent. */
  fieldsOf(row: number): (string | null)[] | Flaw | typeof NOTICE;
  /** The row's number in its file, from 1: its line, where the file has lines. */
  numberOf(row: number): number;
  /** The text of each record, where they are JSON. */
  objects?(): string[];
}

/** What is to be read from each row. */
export interface Wanted {
  fields: readonly string[];
  /** Names for the columns of a CSV that has no header. */
  columns?: readonly string[];
}

export interface NamedCells {
  name: string;
  kind: ColumnKind;
  cells: (string | number | bigint | null)[];
}

/** Other people's column names may be numbers, or repeat, so they cannot be the keys of a layout. */
export function batchOfCells(length: number, columns: NamedCells[]): RecordBatch {
  const children = columns.map(({ kind, cells }) => batchOf({ one: kind }, { one: cells }).data.children[0]);
  const fields = columns.map(({ name }, at) => new Field(name, children[at].type, true));
  return batchOfData(new Schema(fields), length, children);
}
