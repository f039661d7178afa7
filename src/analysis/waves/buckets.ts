// Rows of int64 columns, split by a hash of the first. Rows with the same key share a bucket, so a join or a
// count needs only one bucket at a time, while the rest wait on a shelf.

import { hashOf, wordsOf } from '../../arrow/id-set.js';
import { withRoom } from '../../arrow/span.js';

/** Where full pages wait: in memory or on disk. */
export interface Shelf {
  /** Keeps a copy of the page, and returns the ticket for it. */
  put(page: Int32Array): number;
  /** The page that the ticket is for, which has this many words. It lasts until the next is asked for. */
  get(ticket: number, words: number): Int32Array;
}

/** How rows are split and where they wait. Buckets that are joined must share one. */
export interface Partitioning {
  count: number;
  shelf: Shelf;
}

/** A page holds this many 32-bit words of its first column, two a row, then as many of the second, and so on. */
const COLUMN_WORDS = 1024;

interface Bucket {
  tickets: number[];
  page: Int32Array;
  /** In words of a column. */
  filled: number;
}

export class Buckets {
  rows = 0;
  private readonly buckets: (Bucket | undefined)[];
  private readonly single: BigInt64Array[];
  private lastRead: Int32Array[];
  private readonly pushSingle: (row: number) => void;

  constructor(
    private readonly width: number,
    private readonly partitioning: Partitioning,
  ) {
    this.buckets = new Array(partitioning.count);
    this.single = Array.from({ length: width }, () => new BigInt64Array(1));
    this.lastRead = Array.from({ length: width }, () => new Int32Array(0));
    this.pushSingle = this.pusherOf(...this.single);
  }

  push(...row: bigint[]): void {
    for (let column = 0; column < row.length; column++) this.single[column][0] = row[column];
    this.pushSingle(0);
  }

  /** Gives a quicker way to push the rows of these columns, which makes no BigInt. */
  pusherOf(...columns: BigInt64Array[]): (row: number) => void {
    const words = columns.map(wordsOf);
    return (row) => this.pushWords(words, 2 * row);
  }

  private pushWords(columns: Int32Array[], word: number): void {
    // The hash's high bits choose the bucket, which leaves its low bits free to choose a slot in an IdIndex.
    const hash = hashOf(columns[0][word], columns[0][word + 1]) >>> 0;
    const at = (hash * 2 ** -32 * this.buckets.length) | 0;
    this.buckets[at] ??= { tickets: [], page: new Int32Array(COLUMN_WORDS * this.width), filled: 0 };
    const bucket = this.buckets[at];
    const { page } = bucket;
    for (let column = 0, to = bucket.filled; column < columns.length; column++, to += COLUMN_WORDS) {
      page[to] = columns[column][word];
      page[to + 1] = columns[column][word + 1];
    }
    this.rows++;
    bucket.filled = (bucket.filled + 2) % COLUMN_WORDS;
    if (bucket.filled === 0) bucket.tickets.push(this.partitioning.shelf.put(page));
  }

  /**
   * The columns of one bucket, with rows in the order in which they were pushed. They last until the next is
   * read, as fresh memory for each would cost more than the copying.
   */
  read(at: number): BigInt64Array[] {
    const { tickets = [], page, filled = 0 } = this.buckets[at] ?? {};
    const words = tickets.length * COLUMN_WORDS + filled;
    const columns = this.lastRead.map((column) => withRoom(column, words));
    this.lastRead = columns;
    const copy = (from: Int32Array, pageNumber: number, count: number) => {
      for (const [column, to] of columns.entries()) {
        to.set(
          from.subarray(column * COLUMN_WORDS, column * COLUMN_WORDS + count),
          pageNumber * COLUMN_WORDS,
        );
      }
    };
    for (const [pageNumber, ticket] of tickets.entries()) {
      copy(this.partitioning.shelf.get(ticket, COLUMN_WORDS * this.width), pageNumber, COLUMN_WORDS);
    }
    if (page) copy(page, tickets.length, filled);
    return columns.map(({ buffer }) => new BigInt64Array(buffer, 0, words / 2));
  }
}
