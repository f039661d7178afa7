// What the functions that count hashtags share: their options, and a store whose tiers are up to date.
import { UsageError } from '../errors.js';
import type { InputOptions } from '../input/options.js';
import type { Catalog } from '../store/catalog.js';
import { atOnce } from '../store/sql.js';
import { openStore, type StoreOptions } from '../store/store.js';
import { findLanguage } from '../store/tiers/languages.js';
import { collectedSpan } from '../store/tiers/read.js';
import { updateRollups } from '../store/tiers/update.js';
import {
  boundsOf,
  endOf,
  formatTime,
  HOUR,
  PERIODS,
  type Period,
  startOf,
  type TimeWindow,
} from '../time.js';
import { languagesOf } from '../tweet/language.js';

export interface CountOptions
  extends StoreOptions,
    TimeWindow,
    Pick<InputOptions, 'onProgress' | 'onWarning'> {
  /** Count only tweets in this language, or these: `en`, `['pt', 'es']`. */
  lang?: string | readonly string[];
}

/** Brings the tiers up to date, and asks a question of one state of them. */
export async function askTiers<T>(options: CountOptions, ask: (catalog: Catalog) => T): Promise<T> {
  const store = openStore(options);
  try {
    await updateRollups(store, options);
    warnOfEmptySelection(store.catalog, options);
    return atOnce(store.catalog, () => ask(store.catalog));
  } finally {
    store.close();
  }
}

/** Says why an answer will be empty, where the options miss all that the store holds. */
export function warnOfEmptySelection(catalog: Catalog, options: CountOptions): void {
  const span = collectedSpan(catalog);
  const { since, until } = boundsOf(options);
  if (!span) options.onWarning?.('this store holds no tweets. Add some with "oldnews ingest <archives>".');
  else if (since >= span.last + HOUR || until <= span.first) {
    options.onWarning?.(
      `nothing was collected in that window. The store runs from ${formatTime(span.first)} up to ${formatTime(span.last + HOUR)}.`,
    );
  }
  for (const code of languagesOf(options) ?? []) {
    if (findLanguage(catalog, code) !== undefined) continue;
    options.onWarning?.(`no tweet in this store has the language "${code}". Codes look like en, ja or pt.`);
  }
}

/** The window widened to whole hours, which are the least that the tiers hold. An open end is infinite. */
export function hourBounds(options: CountOptions): { since: number; until: number } {
  const asked = boundsOf(options);
  const bounds = { since: startOf('hour', asked.since), until: endOf('hour', asked.until - 1) };
  for (const end of ['since', 'until'] as const) {
    if (bounds[end] === asked[end]) continue;
    options.onWarning?.(`counts are kept by the hour, so --${end} is taken as ${formatTime(bounds[end])}.`);
  }
  return bounds;
}

export function checkPeriod(by: Period): Period {
  if (PERIODS.includes(by)) return by;
  throw new UsageError(`--by must be one of ${PERIODS.join(', ')}, not "${by}".`);
}

export function checkPositive(flag: string, value: number | undefined): void {
  if (value === undefined || (Number.isInteger(value) && value >= 1)) return;
  throw new UsageError(`${flag} must be a whole number, 1 or more, not ${value}.`);
}
