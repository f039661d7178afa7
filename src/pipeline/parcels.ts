// What `filter` and `dedupe` pass through. They read their input as parcels, each a piece of some file once it has been
// parsed, and choose rows of each. `render.ts` then gives the chosen rows as the lines that they were written as, or as
// an Arrow batch. `tweets.ts` makes parcels of tweets, and `records.ts` of any other JSON or table.
import { normalize } from 'node:path';
import { type Data, Field, makeData, type RecordBatch, Schema } from 'apache-arrow';
import { batchOf, batchOfData } from '../arrow/batch.js';
import type { ColumnKind } from '../arrow/plain.js';
import { indexOfName } from '../formats/csv/layout.js';
import type { Flaw } from '../input/gap.js';
import { partitionOf } from '../input/names.js';

import type { LineFormat } from './line-format.js';

export interface PipeParcel {
  /** The file, as messages name it. */
  place: string;
  /** Roughly how many bytes it holds. */
  size: number;
  /** Rows are given in ascending order. */
  batch(rows: number[]): RecordBatch | Promise<RecordBatch>;
  /** Only JSON and CSV have them. */
  lines?: Lines;
  /** For tweets from a table: the same rows in the table's own columns, as text. */
  cells?(rows: number[]): RecordBatch;
}

export interface Lines {
  format: LineFormat;
  /** A CSV's header line, and what must be the same in any CSV that is written under it. */
  header?: { bytes: Uint8Array; layout: string };
  /** In chunks, each of whole lines. */
  of(rows: number[], withNotices: boolean): Uint8Array[] | Promise<Uint8Array[]>;
}

/** A row that is not a record: a stream's notice, or a blank line of JSON. */
export const NOTICE = 'notice';

/** Records of any kind, whose rows can be asked for a few fields. */
export interface RecordParcel extends PipeParcel {
  length: number;
  /** The wanted fields as text, or null where one is absent. */
  fieldsOf(row: number): (string | null)[] | Flaw | typeof NOTICE;
  /** The row's number in its file, from 1: its line, where the file has lines. */
  numberOf(row: number): number;
  /** Where a field is an object or an array: the fields as they are written, which is how version 0.1 keyed them. */
  writtenFieldsOf?(row: number): (string | null)[] | undefined;
  /** The text of each record, where they are JSON. */
  objects?(): string[];
}

/** Columns that have one value for a whole file, as those of Hive's folders do. */
export type Constants = Record<string, string | null>;

/** The columns of a file's Hive folders, less those that it has itself. */
export type ConstantsBeside = (names: readonly string[], hasLines: boolean) => Constants;

/** Lines are passed on unchanged unless they lie in a Hive folder beneath what was named. */
export function constantsOf(
  file: { input: string; name?: string },
  inputs: readonly string[],
): ConstantsBeside {
  // A shell's pattern may name thousands of files, so the search is made only for one that lies in such a folder.
  const named = file.input.includes('=')
    ? inputs.flatMap((one) => [one, normalize(one)]).find((one) => file.input.startsWith(one))
    : '';
  return (names, hasLines) => {
    const values = Object.entries(partitionOf(file, hasLines ? named : ''));
    return Object.fromEntries(values.filter(([name]) => indexOfName(names, name) < 0));
  };
}

/** What is to be read from each row of a file. */
export interface Wanted {
  place: string;
  fields: readonly string[];
  constants: Constants;
  /** Called when a cell that is not UTF-8 has been read. One that only passes through is not. */
  onLegacy?(): void;
}

export interface Selection {
  parcel: PipeParcel;
  rows: number[];
  /** Whether deletes, other notices and blank lines go along with the rows, in their places. */
  withNotices: boolean;
}

const LF = 0x0a;
const CR = 0x0d;
const NEW_LINE = Buffer.from('\n');

/** Runs of lines this long on average cost more to copy together than to write one by one. */
const LONG_RUN = 64 << 10;

/** Joins ranges of one buffer. Neighbours are taken as one run. */
export class LineJoiner {
  private readonly pieces: Uint8Array[] = [];
  private start = 0;
  private end = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** A line that has no end, as a file's last may not, is given one. `added` goes just before that end. */
  addLine(start: number, end: number, added = ''): void {
    if (start !== this.end) this.cut(start);
    if (added) {
      this.end = end - (endsLine(this.bytes, end) ? 1 : 0);
      if (this.bytes[this.end - 1] === CR) this.end--;
      this.addBytes(Buffer.from(added));
    }
    this.end = end;
    if (!endsLine(this.bytes, end)) this.addBytes(NEW_LINE);
  }

  /** A JSON record that had no line to itself is given one. */
  addJson(start: number, end: number): void {
    const { bytes } = this;
    if (endsLine(bytes, end)) this.addLine(start, end);
    else if (bytes[end] === CR && bytes[end + 1] !== LF && !bytes.subarray(start, end).includes(LF))
      this.addLine(start, end + 1);
    else this.addBytes(compact(bytes.subarray(start, end)));
  }

  addBytes(bytes: Uint8Array): void {
    this.cut(this.end);
    this.pieces.push(bytes);
  }

  chunks(): Uint8Array[] {
    this.cut(this.end);
    const { pieces } = this;
    const size = pieces.reduce((sum, { length }) => sum + length, 0);
    const areLong = size >= LONG_RUN * pieces.length && !pieces.includes(NEW_LINE);
    return areLong || pieces.length === 1 ? pieces : [Buffer.concat(pieces)];
  }

  private cut(next: number): void {
    if (this.end > this.start) this.pieces.push(this.bytes.subarray(this.start, this.end));
    this.start = this.end = next;
  }
}

function endsLine(bytes: Uint8Array, end: number): boolean {
  return bytes[end - 1] === LF || bytes[end - 1] === CR;
}

/** JSON on one line. It has line ends only between its tokens, so they can go, with the indentation after them. */
export function compact(json: Uint8Array): Buffer {
  const text = Buffer.from(json.buffer, json.byteOffset, json.length).toString('latin1');
  return Buffer.from(`${text.replace(/[\r\n][\r\n\t ]*/g, '')}\n`, 'latin1');
}

/** Arrow's own empty batch leaves out the children of lists, which every writer looks for. */
export function emptyBatch(schema: Schema): RecordBatch {
  const dataOf = ({ type }: Field): Data => {
    const children = type.children?.map(dataOf) ?? [];
    const props = { type, length: 0, children, child: children[0] };
    return makeData(props);
  };
  return batchOfData(schema, 0, schema.fields.map(dataOf));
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
