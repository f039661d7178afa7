// Rows of int64 columns, split by a hash of the first. Rows with the same key share a bucket, so a join or a
// count needs only one bucket at a time, while the rest wait on a shelf.

import { hashOf } from '../../arrow/id-set.js';
import { wordsOf } from '../../arrow/plain.js';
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

/** A page holds this many rows, one after another, so that pushing a row touches one place in memory. */
const PAGE_ROWS = 512;

export class Buckets {
  rows = 0;
  private readonly pageCells: number;
  /** The page that each bucket is filling, and how many of its cells are filled. */
  private readonly open: BigInt64Array;
  private readonly filled: Int32Array;
  /** Each bucket's full pages. */
  private readonly tickets: number[][];
  private readonly single: BigInt64Array[];
  private lastRead: Int32Array[];
  private readonly pushSingle: (row: number) => void;

  constructor(
    private readonly width: number,
    private readonly partitioning: Partitioning,
  ) {
    this.pageCells = width * PAGE_ROWS;
    this.open = new BigInt64Array(partitioning.count * this.pageCells);
    this.filled = new Int32Array(partitioning.count);
    this.tickets = Array.from({ length: partitioning.count }, () => []);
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
    const keys = wordsOf(columns[0]);
    return (row) => this.pushRows(columns, keys, row, row + 1);
  }

  pushAll(columns: BigInt64Array[], rows: number): void {
    this.pushRows(columns, wordsOf(columns[0]), 0, rows);
  }

  private pushRows(columns: BigInt64Array[], keys: Int32Array, first: number, end: number): void {
    const { open, filled, pageCells, width } = this;
    for (let row = first; row < end; row++) {
      // The hash's high bits choose the bucket, which leaves its low bits free to choose a slot in an IdIndex.
      const at = ((hashOf(keys[2 * row], keys[2 * row + 1]) >>> 16) * filled.length) >>> 16;
      const to = at * pageCells + filled[at];
      for (let column = 0; column < width; column++) open[to + column] = columns[column][row];
      filled[at] += width;
      if (filled[at] === pageCells) this.shelve(at);
    }
    this.rows += end - first;
  }

  private shelve(at: number): void {
    this.tickets[at].push(this.partitioning.shelf.put(this.openPage(at)));
    this.filled[at] = 0;
  }

  private openPage(at: number): Int32Array {
    return wordsOf(this.open.subarray(at * this.pageCells, at * this.pageCells + this.filled[at]));
  }

  /**
   * The first `width` columns of one bucket, with rows in the order in which they were pushed. They last until the next is
   * read, as fresh memory for each would cost more than the copying.
   */
  read(at: number, width = this.width): BigInt64Array[] {
    const tickets = this.tickets[at];
    const rows = tickets.length * PAGE_ROWS + this.filled[at] / this.width;
    this.lastRead = this.lastRead.map((column) => withRoom(column, 2 * rows));
    const columns = this.lastRead.slice(0, width);
    for (let number = 0; number <= tickets.length; number++) {
      const page =
        number < tickets.length
          ? this.partitioning.shelf.get(tickets[number], 2 * this.pageCells)
          : this.openPage(at);
      for (let column = 0; column < width; column++)
        copyColumn(page, 2 * column, 2 * this.width, columns[column], 2 * PAGE_ROWS * number);
    }
    return columns.map(({ buffer }) => new BigInt64Array(buffer, 0, rows));
  }
}

function copyColumn(page: Int32Array, first: number, step: number, column: Int32Array, start: number): void {
  for (let from = first, to = start; from < page.length; from += step, to += 2) {
    column[to] = page[from];
    column[to + 1] = page[from + 1];
  }
}
