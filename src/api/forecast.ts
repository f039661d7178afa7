import type { RecordBatch } from 'apache-arrow';
import { forecastBatch } from '../analysis/trend/prospect.js';
import { type ForecastOptions, readProspects } from '../answers/trends.js';
import { noForecastOf } from '../output/trend-words.js';

export type { ForecastOptions };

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
