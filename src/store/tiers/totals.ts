// Day, month and year totals. They are kept for a tag from the moment it is frequent in any month of the year.
// For the rest, which are nearly all, totals would only repeat the one or two cells in the packed hours.
import { copyOf, type Span, spanOf } from '../../arrow/span.js';
import { TermTable } from '../../arrow/term-table.js';
import { DAY, endOf, HOUR, startOf } from '../../time.js';
import type { Catalog } from '../catalog.js';
import { sql } from '../sql.js';
import {
  ALL_LANGUAGES,
  addCells,
  type Cells,
  coarsen,
  decodeCells,
  encodeCells,
  keyOf,
  totalOf,
} from './cells.js';
import { findChunk, packedMonths } from './hours.js';
import { packMonth } from './pack.js';
import type { Changes } from './tally.js';

/** Part of the format: a tag with no totals for a year has fewer uses than this in each of its months. */
export const FREQUENT = 50;

/** Most questions name no language, and the real stream has about sixty, so the sums over them are kept too. */
export interface Totals {
  uses: number;
  months: Buffer;
  days: Buffer;
  months_by_language: Buffer;
  days_by_language: Buffer;
}

export function findTotals(catalog: Catalog, year: number, tag: Buffer): Totals | undefined {
  return sql<Totals>(
    catalog,
    'SELECT uses, months, days, months_by_language, days_by_language FROM totals WHERE year = ? AND tag = ?',
  ).get(year, tag);
}

export function frequentTags(catalog: Catalog, year: number): TermTable {
  const tags = new TermTable();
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
  const days = coarsen(hours, (hour, language) => keyOf(Math.floor((hour * HOUR) / DAY), language));
  const months = coarsen(days, (day, language) =>
    keyOf((startOf('month', year + day * DAY) - year) / DAY, language),
  );
  const summed = (cells: Cells) => coarsen(cells, (slot) => keyOf(slot, ALL_LANGUAGES));
  const plus = (old: Buffer | undefined, change: Cells) =>
    copyOf(encodeCells(addCells(decodeCells(old && spanOf(old)), change)));
  return {
    uses: (totals?.uses ?? 0) + totalOf(months),
    months: plus(totals?.months, summed(months)),
    days: plus(totals?.days, summed(days)),
    months_by_language: plus(totals?.months_by_language, months),
    days_by_language: plus(totals?.days_by_language, days),
  };
}

function saveTotals(catalog: Catalog, year: number, tag: Buffer, totals: Totals): void {
  if (totals.uses === 0) sql(catalog, 'DELETE FROM totals WHERE year = ? AND tag = ?').run(year, tag);
  else {
    sql(
      catalog,
      `REPLACE INTO totals (year, tag, uses, months, days, months_by_language, days_by_language)
       VALUES (?, ?, @uses, @months, @days, @months_by_language, @days_by_language)`,
    ).run(year, tag, totals);
  }
}
