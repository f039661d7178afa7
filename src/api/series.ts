import type { RecordBatch } from 'apache-arrow';
import { SERIES_COLUMNS, type Series, seriesRows } from '../analysis/series.js';
import { UsageError } from '../errors.js';
import { neverSeen } from '../store/tiers/near.js';
import { collectedSpan, tweetsByPeriod, usesByPeriod } from '../store/tiers/read.js';
import { endOf, type Period, periodsOf, startOf } from '../time.js';
import { typedHashtagKey } from '../tweet/hashtag-key.js';
import { languagesOf } from '../tweet/language.js';
import { askTiers, type CountOptions, checkPeriod, hourBounds } from './counts.js';

export interface SeriesOptions extends CountOptions {
  /** By default `day`. */
  by?: Period;
}

/**
 * `time,hashtag,count,tweets,per_million` for every period of the window, which by default is all that was
 * collected. Tags are taken in any case, with or without `#`; one that was never seen gets a warning.
 */
export async function* series(
  tags: string | readonly string[],
  options: SeriesOptions = {},
): AsyncGenerator<RecordBatch> {
  const rows = seriesRows(await readSeries(tags, options));
  // Not imported above, so that the command can print text without waiting for Arrow to load.
  const { fromPlain, schemaOf } = await import('../arrow/batch.js');
  yield fromPlain(schemaOf(SERIES_COLUMNS), rows);
}

export async function readSeries(tags: string | readonly string[], options: SeriesOptions): Promise<Series> {
  const keys = [...new Set([tags].flat().map(typedHashtagKey))];
  if (keys.length === 0 || keys.includes(''))
    throw new UsageError(`name a hashtag, such as rain or '#rain'.`);
  const by = checkPeriod(options.by ?? 'day');
  const lang = languagesOf(options);
  const bounds = hourBounds(options);

  return askTiers(options, (catalog) => {
    const span = collectedSpan(catalog);
    const since = Number.isFinite(bounds.since) ? bounds.since : span && startOf(by, span.first);
    const until = Number.isFinite(bounds.until) ? bounds.until : span && endOf(by, span.last);
    const selection =
      since === undefined || until === undefined ? { since: 0, until: 0 } : { since, until, lang };
    const usesOf = (key: string) => {
      const uses = usesByPeriod(catalog, key, by, selection);
      const warning = options.onWarning && !uses.some(Boolean) && neverSeen(catalog, key);
      if (warning) options.onWarning?.(warning);
      return { key, uses };
    };
    return {
      by,
      times: periodsOf(by, selection.since, selection.until),
      tweets: tweetsByPeriod(catalog, by, selection),
      tags: keys.map(usesOf),
    };
  });
}
