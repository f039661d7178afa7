// Reading the packed hours.
import { compareSpans, type Span, spanOf } from '../../arrow/span.js';
import { startOf } from '../../time.js';
import type { Catalog } from '../catalog.js';
import { sql } from '../sql.js';
import { BlockReader } from './blocks.js';

/** The months with packed hours from `since` up to `until`. Each is one step down the index. */
export function packedMonths(catalog: Catalog, since = -Infinity, until = Infinity): number[] {
  const from = sql<number | null>(catalog, 'SELECT min(month) FROM hours WHERE month >= ?').pluck();
  const months: number[] = [];
  let month = from.get(Number.isFinite(since) ? startOf('month', since) : since);
  for (; typeof month === 'number' && month < until; month = from.get(month + 1)) months.push(month);
  return months;
}

/** The block that holds the tag if any does. */
export function blockAround(catalog: Catalog, month: number, tag: Buffer) {
  return sql<{ id: number; block: Buffer }>(
    catalog,
    'SELECT id, block FROM hours WHERE month = ? AND first_tag <= ? ORDER BY first_tag DESC LIMIT 1',
  ).get(month, tag);
}

export function findChunk(catalog: Catalog, month: number, tag: Buffer): Span | undefined {
  const row = blockAround(catalog, month, tag);
  if (!row) return undefined;
  const wanted = spanOf(tag);
  for (const reader = new BlockReader().open(row.block); reader.next(); ) {
    const order = compareSpans(reader.tag, wanted);
    if (order >= 0) return order === 0 ? reader.chunk : undefined;
  }
  return undefined;
}

export function forEachChunk(catalog: Catalog, month: number, visit: (tag: Span, chunk: Span) => void): void {
  const blocks = sql<Buffer>(catalog, 'SELECT block FROM hours WHERE month = ? ORDER BY first_tag').pluck();
  const reader = new BlockReader();
  for (const block of blocks.iterate(month)) {
    for (reader.open(block); reader.next(); ) visit(reader.tag, reader.chunk);
  }
}

export function countBlocks(catalog: Catalog, since: number, until: number): number {
  const count = sql<number>(catalog, 'SELECT count(*) FROM hours WHERE month >= ? AND month < ?').pluck();
  return count.get(startOf('month', since), until) as number;
}
