// Day, month and year totals. They are kept for a tag from the moment it is frequent in any month of the year.
// For the rest, which are nearly all, totals would only repeat the one or two cells in the packed hours.
import { copyOf, type Span, spanOf } from '../../columns/span.js';
import { DAY, endOf, HOUR, startOf } from '../../time.js';
import { TagTable } from '../../tweet/tag-table.js';
import type { Catalog } from '../catalog.js';
import { addCells, type Cells, coarsen, decodeCells, encodeCells, totalOf } from './cells.js';
import { findChunk, packedMonths } from './hours.js';
import { packMonth } from './pack.js';
import { sql } from './schema.js';
import type { Changes } from './tally.js';

/** Part of the format: a tag with no totals for a year has fewer uses than this in each of its months. */
export const FREQUENT = 50;

export interface Totals {
  uses: number;
  months: Buffer;
  days: Buffer;
}

export function findTotals(catalog: Catalog, year: number, tag: Buffer): Totals | undefined {
  return sql<Totals>(catalog, 'SELECT uses, months, days FROM totals WHERE year = ? AND tag = ?').get(
    year,
    tag,
  );
}

export function frequentTags(catalog: Catalog, year: number): TagTable {
  const tags = new TagTable();
  const select = sql<Buffer>(catalog, 'SELECT tag FROM totals WHERE year = ?').pluck();
  for (const tag of select.iterate(year)) tags.add(spanOf(tag));
  return tags;
}

/** Packs a month's changes and keeps the totals in step. */
export function packWithTotals(catalog: Catalog, month: number, changes: Changes): void {
  const year = startOf('year', month);
  const frequent = frequentTags(catalog, year);
  const promoted: Buffer[] = [];
  packMonth(catalog, month, changes, (tag, change, monthTotal) => {
    if (frequent.find(tag) >= 0) addToTotals(catalog, year, tag, change);
    else if (monthTotal >= FREQUENT) promoted.push(copyOf(tag));
  });
  for (const tag of promoted) saveTotals(catalog, year, tag, totalsFromHours(catalog, year, tag));
}

/** What a tag's totals must be. */
export function totalsFromHours(catalog: Catalog, year: number, tag: Buffer): Totals {
  const months = packedMonths(catalog, year, endOf('year', year));
  const hours = months.flatMap((month) => decodeCells(findChunk(catalog, month, tag)));
  return withHours(undefined, year, hours);
}

function addToTotals(catalog: Catalog, year: number, span: Span, hours: Cells): void {
  const tag = copyOf(span);
  saveTotals(catalog, year, tag, withHours(findTotals(catalog, year, tag), year, hours));
}

function withHours(totals: Totals | undefined, year: number, hours: Cells): Totals {
  const days = coarsen(hours, (hour) => Math.floor((hour * HOUR) / DAY));
  const months = coarsen(days, (day) => (startOf('month', year + day * DAY) - year) / DAY);
  const plus = (old: Buffer | undefined, change: Cells) =>
    copyOf(encodeCells(addCells(decodeCells(old && spanOf(old)), change)));
  return {
    uses: (totals?.uses ?? 0) + totalOf(months),
    months: plus(totals?.months, months),
    days: plus(totals?.days, days),
  };
}

function saveTotals(catalog: Catalog, year: number, tag: Buffer, { uses, months, days }: Totals): void {
  if (uses === 0) sql(catalog, 'DELETE FROM totals WHERE year = ? AND tag = ?').run(year, tag);
  else {
    sql(
      catalog,
      `INSERT INTO totals (year, tag, uses, months, days) VALUES (?, ?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET uses = excluded.uses, months = excluded.months, days = excluded.days`,
    ).run(year, tag, uses, months, days);
  }
}
