// Every tag's counts in a window.
import { type Span, spanOf } from '../../arrow/span.js';
import { endOf, HOUR, type Period, periodsOf, startOf } from '../../time.js';
import type { Catalog } from '../catalog.js';
import { atOnce, sql } from '../sql.js';
import { forEachCell, languageOf, slotOf } from './cells.js';
import { countBlocks, forEachChunk, packedMonths } from './hours.js';
import { languageFilter } from './languages.js';
import type { Selection } from './read.js';
import { EVERY_TWEET } from './schema.js';

export type CountVisitor = (tag: Span, hour: number, count: number) => void;

/** Visits the counts in no useful order. A tag and hour may come more than once, to be added up. */
export function sweepCounts(catalog: Catalog, { since, until, lang }: Selection, visit: CountVisitor): void {
  const recent = sql<[Buffer, number, number, number]>(
    catalog,
    'SELECT tag, hour, language, uses FROM recent WHERE hour >= ? AND hour < ? AND tag < ?',
  ).raw();
  atOnce(catalog, () => {
    const wanted = languageFilter(catalog, lang);
    for (const month of packedMonths(catalog, since, until)) {
      const year = startOf('year', month);
      forEachChunk(catalog, month, (tag, chunk) => {
        if (tag.end > 0 && tag.bytes[0] === EVERY_TWEET[0]) return;
        forEachCell(chunk, (key, count) => {
          const hour = year + slotOf(key) * HOUR;
          if (hour >= since && hour < until && wanted(languageOf(key))) visit(tag, hour, count);
        });
      });
    }
    for (const [tag, hour, language, uses] of recent.iterate(since, until, EVERY_TWEET)) {
      if (wanted(language)) visit(spanOf(tag), hour, uses);
    }
  });
}

/** About two million (hour, tag) pairs. */
const BLOCKS_A_SLICE = 15_000;

/**
 * Cuts a window into months, and a large month into runs of hours, so that a rollup by short periods holds only
 * one slice's counts at a time. The price is a sweep of the month for each.
 */
export function* slicesOf(catalog: Catalog, window: Selection, by: Period): Generator<Selection> {
  for (const month of periodsOf('month', window.since, window.until)) {
    const end = endOf('month', month);
    const cuts =
      by === 'month' || by === 'year' ? 0 : Math.floor(countBlocks(catalog, month, end) / BLOCKS_A_SLICE);
    const step = Math.ceil((end - month) / HOUR / (cuts + 1)) * HOUR;
    const until = Math.min(end, window.until);
    for (let since = Math.max(month, window.since); since < until; since += step) {
      yield { since, until: Math.min(since + step, until) };
    }
  }
}
