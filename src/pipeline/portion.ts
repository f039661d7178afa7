// `filter` and `dedupe` read their input in portions, and choose rows of each. The chosen rows can then be
// had as the lines they were written as, or as an Arrow batch.
import type { RecordBatch } from 'apache-arrow';

export type LineFormat = 'ndjson' | 'csv' | 'tsv';

export interface Portion {
  /** The file, as messages name it. */
  place: string;
  /** Roughly how many bytes it holds. */
  size: number;
  /** Rows are given in ascending order. */
  batch(rows: number[]): RecordBatch | Promise<RecordBatch>;
  /** Parquet has none. */
  lines?: Lines;
}

export interface Lines {
  format: LineFormat;
  /** A CSV's header line, and what must be the same in any CSV that is written under it. */
  header?: { bytes: Uint8Array; layout: string };
  /** In chunks, each of whole lines. */
  of(rows: number[], withNotices: boolean): Uint8Array[] | Promise<Uint8Array[]>;
}

export interface Selection {
  portion: Portion;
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

  /** A line that has no end, as a file's last may not, is given one. */
  addLine(start: number, end: number): void {
    if (start !== this.end) this.cut(start);
    this.end = end;
    if (!endsLine(this.bytes, end)) this.addBytes(NEW_LINE);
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

export function endsLine(bytes: Uint8Array, end: number): boolean {
  return bytes[end - 1] === LF || bytes[end - 1] === CR;
}

/** The format itself, if records of this sort may already be lines in it. */
export function lineFormatFor(format: string | undefined, areTweets: boolean): LineFormat | undefined {
  return format === 'ndjson' || (!areTweets && (format === 'csv' || format === 'tsv')) ? format : undefined;
}
