// What a thread does with one file of a scan: it tests the rows, and reads the wanted columns of those that pass.
import type { PlainBatch } from '../arrow/plain.js';
import type { PackedCondition } from '../query/condition.js';
import { matcherOf } from '../query/evaluate.js';
import { Rows } from '../query/rows.js';
import type { TweetColumn } from '../tweet/columns.js';
import { ZONE_ROWS } from './index/segment.js';
import { type PartPlace, withPart } from './part-reader.js';

export interface ScanTarget extends PartPlace {
  /** The only zones that can hold a match, in order. By default all. */
  zones?: number[];
}

export interface ScanTask {
  target: ScanTarget;
  where: PackedCondition;
  columns: readonly TweetColumn[];
  /** No more matches than this are wanted. */
  limit?: number;
}

export function scanFile({
  target,
  where,
  columns,
  limit = Infinity,
}: ScanTask): PlainBatch & { withoutLanguage: number } {
  return withRows(target, (all) => {
    const { rows: matches, withoutLanguage } = matcherOf(where)(all);
    const rows = matches.length > limit ? matches.only(new Uint8Array(limit).fill(1)) : matches;
    const read = rows.length > 0 ? columns.map((name) => [name, rows.column(name)]) : [];
    return { length: rows.length, columns: Object.fromEntries(read), withoutLanguage };
  });
}

/** Lends the rows of the target's zones to `use`. */
export function withRows<T>(target: ScanTarget, use: (rows: Rows) => T): T {
  return withPart(target, (part) => {
    const { zones } = target;
    if (!zones || zones.length * ZONE_ROWS >= part.length) return use(new Rows(part));
    const numbers = new Uint32Array(zones.length * ZONE_ROWS);
    let count = 0;
    for (const zone of zones) {
      const end = Math.min((zone + 1) * ZONE_ROWS, part.length);
      for (let row = zone * ZONE_ROWS; row < end; row++) numbers[count++] = row;
    }
    return use(new Rows(part, numbers.subarray(0, count)));
  });
}
