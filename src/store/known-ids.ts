// Which IDs a store already has, with no set of them all. A tweet's ID fixes its time, so a repeat can only be in
// a file whose range covers it, and only those files' `id` columns are read.
//
// Input in no order of time makes files whose ranges all overlap, and comparing each with every other would take
// quadratic time. The IDs of such a crowd of files go into one hash set instead, each file once.
import { IdSet } from '../arrow/id-set.js';
import { markShared, placeOf } from '../arrow/ids.js';
import { wordsOf } from '../arrow/plain.js';
import { filesCovering, rowsIn, type StoredFile } from './files.js';
import type { Store } from './store.js';

/** 64 MB, or two days of the stream. */
const MOST_CACHED = 8_000_000;

/** Where up to this many files overlap, walking through each is quicker than hashing. */
const MOST_WALKED = 8;

/** About 200 MB. A larger set starts afresh, unless most of it is still needed. */
const MOST_CROWDED = 16_000_000;

export class KnownIds {
  /** Sorted IDs of the parts that are on their way into the store. */
  private readonly coming = new Set<BigInt64Array>();
  /** Those of the last few files written, which are all that input in order of time asks for. */
  private readonly latest = new Map<string, BigInt64Array>();
  /** Those that were read back, by file, the least recently used first. */
  private readonly cache = new Map<string, BigInt64Array>();
  private cached = 0;
  private crowd = { ids: new IdSet(), paths: new Set<string>() };

  /** No ID may leave the store while this is in use. */
  constructor(private readonly store: Store) {}

  /**
   * A flag for each of the sorted `ids`, set where the store has it. `files` limits the search, but must include those
   * of earlier calls whose ranges meet `ids`.
   */
  async find(
    ids: BigInt64Array,
    files = filesCovering(this.store.catalog, ids[0], ids[ids.length - 1]),
  ): Promise<Uint8Array> {
    const known = new Uint8Array(ids.length);
    // Both lists are taken before any wait, in which a commit could move a part from one to the other.
    for (const coming of this.coming) markShared(ids, coming, known);
    const near = files.filter((file) => ids[placeOf(ids, file.minId)] <= file.maxId);
    // Many files that lie side by side are no crowd, so only those that cover one and the same ID are counted.
    const middle = ids[ids.length >> 1];
    if (near.filter(({ minId, maxId }) => minId <= middle && middle <= maxId).length <= MOST_WALKED) {
      for (const file of near) markShared(ids, await this.idsOf(file), known);
      return known;
    }
    const [crowd, words] = [await this.crowdOf(near), wordsOf(ids)];
    for (let row = 0; row < ids.length; row++) {
      if (crowd.hasWords(words[2 * row], words[2 * row + 1])) known[row] = 1;
    }
    return known;
  }

  expect(ids: BigInt64Array): void {
    this.coming.add(ids);
  }

  /** Call once the file is part of the store, to save reading its IDs back. */
  settle(ids: BigInt64Array, path: string): void {
    this.coming.delete(ids);
    this.latest.set(path, ids);
    if (this.latest.size > MOST_WALKED) this.latest.delete(this.latest.keys().next().value as string);
  }

  async idsOf(file: StoredFile): Promise<BigInt64Array> {
    const { path } = file;
    const held = this.latest.get(path) ?? this.cache.get(path);
    // Most runs never read a file back, and so need not load the reader on this thread.
    const ids = held ?? (await (await import('./scan.js')).readIds(this.store, file));
    if (!this.latest.has(path)) this.remember(path, ids);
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

  private async crowdOf(files: StoredFile[]): Promise<IdSet> {
    if (this.crowd.ids.size > Math.max(MOST_CROWDED, 2 * rowsIn(files)))
      this.crowd = { ids: new IdSet(), paths: new Set() };
    for (const file of files) {
      if (this.crowd.paths.has(file.path)) continue;
      this.crowd.ids.addAll(await this.idsOf(file));
      this.crowd.paths.add(file.path);
    }
    return this.crowd.ids;
  }
}
