import type { RecordBatch } from 'apache-arrow';
import { forecastBatch, type Prospect, prospectOf } from '../analysis/trend/prospect.js';
import { noForecastOf } from '../output/trend-words.js';
import { type TimeLike, toTime } from '../time.js';
import { readTrends, type TrendOptions } from './trend.js';

export interface ForecastOptions extends TrendOptions {
  /** The last day to forecast. By default, 30 days on. */
  to?: TimeLike;
}

/**
 * `time,hashtag,expected,low,high` for each day from `at` to `to`: per million tweets, or as a file without totals
 * has it. The truth lies from `low` to `high` four times in five. A term with too little record gets empty values
 * and a warning.
 */
export async function* forecast(
  terms: string | readonly string[] = [],
  options: ForecastOptions = {},
): AsyncGenerator<RecordBatch> {
  const prospects = await readProspects(terms, options);
  for (const { trend, outlooks } of prospects) if (!outlooks) options.onWarning?.(noForecastOf(trend));
  yield forecastBatch(prospects);
}

export async function readProspects(
  terms: string | readonly string[],
  options: ForecastOptions,
): Promise<Prospect[]> {
  const to = options.to === undefined ? undefined : toTime(options.to);
  return (await readTrends(terms, options)).map((trend) => prospectOf(trend, to));
}
