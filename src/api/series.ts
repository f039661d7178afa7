import type { RecordBatch } from 'apache-arrow';
import { seriesRows } from '../analysis/series.js';
import { readSeries, type SeriesOptions } from '../answers/series.js';
import { toBatches } from '../arrow/batch.js';

export { readSeries, type SeriesOptions };

/**
 * `time,hashtag,count,tweets,per_million` for every period of the window, which by default is all that was
 * collected. Tags are taken in any case, with or without `#`. A term that can be no hashtag is a query, and with any
 * query the second column is named `query`.
 */
export function series(
  terms: string | readonly string[] = [],
  options: SeriesOptions = {},
): AsyncGenerator<RecordBatch> {
  return toBatches(() => [readSeries(terms, options).then(seriesRows)]);
}
