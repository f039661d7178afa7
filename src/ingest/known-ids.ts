// Which IDs the store already has, with no set of them all. A tweet's ID fixes its time, so a repeat can only be in
// a file whose range covers it, and only those files' `id` columns are read.
import { markShared, placeOf } from '../arrow/ids.js';
import { filesCovering, type StoredFile } from '../store/files.js';
import type { Store } from '../store/store.js';

/** 64 MB, or two days of the stream. */
const MOST_CACHED = 8_000_000;

export class KnownIds {
  /** Sorted IDs of the parts that are on their way into the store. */
  private readonly coming = new Set<BigInt64Array>();
  /** By file, the least recently used first. */
  private readonly cache = new Map<string, BigInt64Array>();
  private cached = 0;

  constructor(private readonly store: Store) {}

  /** A flag for each of the sorted `ids`, set where the store has it. */
  async find(ids: BigInt64Array): Promise<Uint8Array> {
    const known = new Uint8Array(ids.length);
    // Both lists are taken before any wait, in which a commit could move a part from one to the other.
    for (const coming of this.coming) markShared(ids, coming, known);
    for (const file of filesCovering(this.store.catalog, ids[0], ids[ids.length - 1])) {
      if (ids[placeOf(ids, file.minId)] <= file.maxId) markShared(ids, await this.idsOf(file), known);
    }
    return known;
  }

  expect(ids: BigInt64Array): void {
    this.coming.add(ids);
  }

  /** Call once the part is committed. */
  settle(ids: BigInt64Array, path: string): void {
    this.coming.delete(ids);
    this.remember(path, ids);
  }

  private async idsOf(file: StoredFile): Promise<BigInt64Array> {
    // Most runs never read a file back, and so need not load Arrow on this thread.
    const ids =
      this.cache.get(file.path) ?? (await (await import('../store/scan.js')).readIds(this.store, file));
    this.remember(file.path, ids);
    return ids;
  }

  private remember(path: string, ids: BigInt64Array): void {
    if (!this.cache.delete(path)) this.cached += ids.length;
    this.cache.set(path, ids);
    for (const [oldest, { length }] of this.cache) {
      if (this.cached <= MOST_CACHED) return;
      this.cache.delete(oldest);
      this.cached -= length;
    }
  }
}
