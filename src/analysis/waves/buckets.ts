// Rows of int64 columns, split by a hash of the first. Rows with the same key share a bucket, so a join or a
// count needs only one bucket in memory at a time, while the rest wait on a shelf.
import { hash, wordsOf } from './id-index.js';

/** Where full pages wait: in memory or on disk. */
export interface Shelf {
  /** Keeps a copy of the page, and returns the ticket for it. */
  put(page: BigInt64Array): number;
  /** Fills `page` with the one that the ticket is for. */
  get(ticket: number, page: BigInt64Array): void;
}

/** How rows are split and where they wait. Buckets that are joined must share one. */
export interface Partitioning {
  count: number;
  shelf: Shelf;
}

export function inMemory(): Partitioning {
  const pages: BigInt64Array[] = [];
  return {
    count: 1,
    shelf: { put: (page) => pages.push(page.slice()) - 1, get: (ticket, page) => page.set(pages[ticket]) },
  };
}

/** A page holds this many values of its first column, then as many of the second, and so on. */
const PAGE_ROWS = 512;

interface Bucket {
  tickets: number[];
  page: BigInt64Array;
  filled: number;
}

const key = new BigInt64Array(1);
const keyWords = wordsOf(key);

export class Buckets {
  rows = 0;
  private readonly buckets: (Bucket | undefined)[];

  constructor(
    private readonly width: number,
    private readonly partitioning: Partitioning,
  ) {
    this.buckets = new Array(partitioning.count);
  }

  push(...row: bigint[]): void {
    key[0] = row[0];
    // The hash's high bits choose the bucket, which leaves its low bits free to choose a slot in an IdIndex.
    const at = Math.floor(((hash(keyWords[0], keyWords[1]) >>> 0) / 2 ** 32) * this.buckets.length);
    this.buckets[at] ??= { tickets: [], page: new BigInt64Array(PAGE_ROWS * this.width), filled: 0 };
    const bucket = this.buckets[at];
    for (let column = 0; column < row.length; column++)
      bucket.page[column * PAGE_ROWS + bucket.filled] = row[column];
    this.rows++;
    if (++bucket.filled < PAGE_ROWS) return;
    bucket.tickets.push(this.partitioning.shelf.put(bucket.page));
    bucket.filled = 0;
  }

  /** The columns of one bucket, with rows in the order in which they were pushed. */
  read(at: number): BigInt64Array[] {
    const { tickets = [], page, filled = 0 } = this.buckets[at] ?? {};
    const columns = Array.from(
      { length: this.width },
      () => new BigInt64Array(tickets.length * PAGE_ROWS + filled),
    );
    const copy = (from: BigInt64Array, pageNumber: number, rows: number) => {
      for (const [column, values] of columns.entries()) {
        values.set(from.subarray(column * PAGE_ROWS, column * PAGE_ROWS + rows), pageNumber * PAGE_ROWS);
      }
    };
    const shelved = new BigInt64Array(PAGE_ROWS * this.width);
    for (const [pageNumber, ticket] of tickets.entries()) {
      this.partitioning.shelf.get(ticket, shelved);
      copy(shelved, pageNumber, PAGE_ROWS);
    }
    if (page) copy(page, tickets.length, filled);
    return columns;
  }
}
