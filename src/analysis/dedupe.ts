// Tells the first record of each key from its repeats, exactly.

import { IdSet } from '../arrow/id-set.js';
import { spanOf, withRoom } from '../arrow/span.js';
import { TermTable } from '../arrow/term-table.js';

/** An int64 where a key is one, and otherwise its parts as a JSON array. */
export type Key = bigint | string;

const INTEGER = /^(?:0|-?[1-9]\d{0,18})$/;

/**
 * A key is its text, whatever the format: `12` in Parquet, `"12"` in JSON and `12` in CSV are one key, and
 * `012` is another.
 */
export function keyOf(parts: readonly string[]): Key {
  if (parts.length === 1 && INTEGER.test(parts[0])) {
    const id = BigInt(parts[0]);
    if (BigInt.asIntN(64, id) === id) return id;
  }
  return JSON.stringify(parts);
}

export interface KeySet {
  /** A key whose time is before this counts as forgotten. It only ever moves forward. */
  horizon: number;
  /** Whether the key was new. A key with no time is never forgotten. */
  add(key: Key, time?: number): boolean;
}

/** A set that forgets nothing, in the least memory. */
export class MemoryKeys implements KeySet {
  horizon = -Infinity;
  private readonly ids = new IdSet();
  private readonly texts = new TermTable();
  private readonly text = spanOf(new Uint8Array(0));
  private readonly encoder = new TextEncoder();

  add(key: Key): boolean {
    if (typeof key === 'bigint') return this.ids.add(key);
    // A UTF-16 unit takes at most three bytes of UTF-8.
    this.text.bytes = withRoom(this.text.bytes, 3 * key.length);
    this.text.end = this.encoder.encodeInto(key, this.text.bytes).written;
    const known = this.texts.size;
    return this.texts.add(this.text) === known;
  }
}

/** A batch's key column and, where there is a watermark, its time column. */
export interface KeyColumns {
  keys: ArrayLike<Key>;
  times?: ArrayLike<number>;
}

export interface DedupeTotals {
  kept: number;
  duplicates: number;
  /** Dropped for being older than the watermark. */
  late: number;
}

export class Deduper {
  readonly totals: DedupeTotals = { kept: 0, duplicates: 0, late: 0 };

  constructor(
    private readonly seen: KeySet,
    private readonly watermark = Infinity,
  ) {}

  /** The horizon moves with each row, so the result never depends on how the input was batched. */
  split({ keys, times }: KeyColumns): { kept: number[]; dropped: number[] } {
    const { seen, totals } = this;
    const rows = { kept: [] as number[], dropped: [] as number[] };
    for (let row = 0; row < keys.length; row++) {
      const time = times?.[row];
      if (time !== undefined) seen.horizon = Math.max(seen.horizon, time - this.watermark);
      if (time !== undefined && time < seen.horizon) totals.late++;
      else if (!seen.add(keys[row], time)) totals.duplicates++;
      else {
        rows.kept.push(row);
        continue;
      }
      rows.dropped.push(row);
    }
    totals.kept += rows.kept.length;
    return rows;
  }
}
