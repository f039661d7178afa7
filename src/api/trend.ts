import type { RecordBatch } from 'apache-arrow';
import { trendBatch } from '../analysis/trend/trends.js';
import { readTrends, type TrendOptions } from '../answers/trends.js';

export type { TrendOptions };

/**
 * `hashtag,scale,direction,change,uses,verdict,peak_time,share_of_peak,cycle,next_peak,half_life`, a row for each
 * term and scale. With any query, the first column is named `query`.
 * With `counts`, the terms choose among the file's series or name its only one, and may be left out.
 */
export async function* trend(
  terms: string | readonly string[] = [],
  options: TrendOptions = {},
): AsyncGenerator<RecordBatch> {
  yield trendBatch(await readTrends(terms, options));
}
