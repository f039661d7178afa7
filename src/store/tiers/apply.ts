// Changing the tiers. Every function here runs inside its caller's immediate transaction.
import { copyOf, spanOf } from '../../arrow/span.js';
import { DAY } from '../../time.js';
import type { Catalog } from '../catalog.js';
import { sql } from '../sql.js';
import { registerLanguage } from './languages.js';
import { collectedSpan } from './read.js';
import type { Tally } from './tally.js';
import { packWithTotals } from './totals.js';

/** About three hours of the real stream. Every query reads the recent rows, so they stay few. */
const MOST_RECENT_ROWS = 50_000;

/** Adds a tally, whose counts may be negative, to the tiers. The tally is used up. */
export function applyTally(catalog: Catalog, tally: Tally): void {
  if (tally.size === 0) return;
  if (staysRecent(catalog, tally)) addRecent(catalog, tally);
  else pack(catalog, tally);
}

/** Empties the tiers, so that the next update counts every file afresh. */
export function clearTiers(catalog: Catalog): void {
  catalog.exec('DELETE FROM recent; DELETE FROM hours; DELETE FROM totals; UPDATE files SET counted = 0');
}

/** An hour is closed once the store has one a day newer. */
function staysRecent(catalog: Catalog, tally: Tally): boolean {
  const { rows, first } = sql(catalog, 'SELECT count(*) AS rows, min(hour) AS first FROM recent').get() as {
    rows: number;
    first: number | null;
  };
  if (tally.subtracts || rows + tally.size > MOST_RECENT_ROWS) return false;
  const newest = Math.max(tally.lastHour, collectedSpan(catalog)?.last ?? -Infinity);
  return newest - Math.min(tally.firstHour, first ?? Infinity) < DAY;
}

function addRecent(catalog: Catalog, tally: Tally): void {
  const languages = tally.languages.map((code) => registerLanguage(catalog, code));
  const upsert = sql(
    catalog,
    'INSERT INTO recent VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET uses = uses + excluded.uses',
  );
  tally.forEach(languages, (tag, hour, language, count) => {
    upsert.run(copyOf(tag), hour, language, count);
  });
}

/** Packs the tally, and the recent rows with it. */
function pack(catalog: Catalog, tally: Tally): void {
  const recent = sql<{ tag: Buffer; hour: number; code: string; uses: number }>(
    catalog,
    'SELECT tag, hour, code, uses FROM recent JOIN languages ON id = language',
  );
  for (const { tag, hour, code, uses } of recent.iterate()) {
    tally.add(spanOf(tag), hour, tally.placeOf(code), uses);
  }
  sql(catalog, 'DELETE FROM recent').run();
  const languages = tally.languages.map((code) => registerLanguage(catalog, code));
  for (const month of tally.months.values()) packWithTotals(catalog, month.start, month.changes(languages));
}
