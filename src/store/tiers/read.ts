// One tag's counts, and the tweets collected, from the coarsest tier that can give them. Call `updateRollups`
// first. Tags here are keys: see `typedHashtagKey`.
import { type Span, spanOf } from '../../arrow/span.js';
import { DAY, endOf, HOUR, LONGEST, type Period, periodsOf, startOf, wholePeriods } from '../../time.js';
import type { Catalog } from '../catalog.js';
import { atOnce, sql } from '../sql.js';
import { forEachCell, languageOf, slotOf } from './cells.js';
import { findChunk, packedMonths } from './hours.js';
import { languageFilter } from './languages.js';
import { EVERY_TWEET } from './schema.js';
import type { Totals } from './totals.js';

/** Whole hours, from `since` up to `until`, both finite. */
export interface Selection {
  since: number;
  until: number;
  /** By default every language. */
  lang?: readonly string[];
}

/** The starts of the first and last hours in which anything was collected. */
export function collectedSpan(catalog: Catalog): { first: number; last: number } | undefined {
  const edges = sql<[number | null, number]>(
    catalog,
    'SELECT (SELECT min(min_time) FROM files WHERE counted), (SELECT max(max_time) FROM files WHERE counted)',
  ).raw();
  const [first, last] = edges.get() as [number | null, number];
  return first === null ? undefined : { first: startOf('hour', first), last: startOf('hour', last) };
}

/** The tag's uses in each of `periodsOf(by, since, until)`. */
export function usesByPeriod(catalog: Catalog, tag: string, by: Period, selection: Selection): Float64Array {
  return sumByPeriod(catalog, Buffer.from(tag), by, selection);
}

/** The tweets collected in each of `periodsOf(by, since, until)`. */
export function tweetsByPeriod(catalog: Catalog, by: Period, selection: Selection): Float64Array {
  return sumByPeriod(catalog, EVERY_TWEET, by, selection);
}

export function totalUses(catalog: Catalog, tag: Buffer, selection: Selection): number {
  let total = 0;
  forEachCount(catalog, tag, 'year', selection, (_time, count) => {
    total += count;
  });
  return total;
}

/** Whether any tweet of the store has the tag. */
export function wasSeen(catalog: Catalog, key: string): boolean {
  const tag = Buffer.from(key);
  return atOnce(
    catalog,
    () =>
      sql(catalog, 'SELECT 1 FROM recent WHERE tag = ?').get(tag) !== undefined ||
      packedMonths(catalog).some((month) => findChunk(catalog, month, tag)),
  );
}

function sumByPeriod(catalog: Catalog, tag: Buffer, by: Period, selection: Selection): Float64Array {
  const starts = periodsOf(by, selection.since, selection.until);
  const sums = new Float64Array(starts.length);
  forEachCount(catalog, tag, by, selection, (time, count) => {
    let at = Math.floor((time - starts[0]) / LONGEST[by]);
    while (at + 1 < starts.length && starts[at + 1] <= time) at++;
    sums[at] += count;
  });
  return sums;
}

type Total = 'month' | 'day';

/** The totals that never straddle two periods, longest first. */
const TOTALS_WITHIN: Record<Period, Total[]> = {
  hour: [],
  day: ['day'],
  week: ['day'],
  month: ['month', 'day'],
  year: ['month', 'day'],
};

function forEachCount(
  catalog: Catalog,
  tag: Buffer,
  by: Period,
  { since, until, lang }: Selection,
  visit: (time: number, count: number) => void,
): void {
  const recent = sql<{ hour: number; language: number; uses: number }>(
    catalog,
    'SELECT hour, language, uses FROM recent WHERE tag = ? AND hour >= ? AND hour < ?',
  );
  atOnce(catalog, () => {
    const wanted = languageFilter(catalog, lang);
    for (const row of recent.all(tag, since, until)) if (wanted(row.language)) visit(row.hour, row.uses);

    for (const year of periodsOf('year', since, until)) {
      const read = (chunk: Span | undefined, unit: number, from: number, to: number) => {
        if (!chunk) return;
        forEachCell(chunk, (key, count) => {
          const time = year + slotOf(key) * unit;
          if (time >= from && time < to && wanted(languageOf(key))) visit(time, count);
        });
      };
      // Whole months, then whole days at either side of them, then hours at either side of those.
      const cover = (from: number, to: number, [total, ...shorter]: Total[]): void => {
        if (from >= to) return;
        const totals =
          total && findChunkOfTotals(catalog, year, tag, `${total}s${lang ? '_by_language' : ''}`);
        if (totals) {
          const whole = wholePeriods(total, from, to);
          read(spanOf(totals), DAY, whole.since, whole.until);
          cover(from, whole.since, shorter);
          cover(whole.until, to, shorter);
        } else {
          for (const month of periodsOf('month', from, to))
            read(findChunk(catalog, month, tag), HOUR, from, to);
        }
      };
      cover(Math.max(since, year), Math.min(until, endOf('year', year)), TOTALS_WITHIN[by]);
    }
  });
}

/** Undefined if the tag is not frequent that year. */
function findChunkOfTotals(
  catalog: Catalog,
  year: number,
  tag: Buffer,
  column: keyof Totals,
): Buffer | undefined {
  return sql<Buffer>(catalog, `SELECT ${column} FROM totals WHERE year = ? AND tag = ?`)
    .pluck()
    .get(year, tag);
}
