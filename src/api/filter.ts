import type { RecordBatch } from 'apache-arrow';
import { select } from '../arrow/batch.js';
import { UsageError } from '../errors.js';
import { type FilterOptions, type FilterTotals, matchingTweets } from '../pipeline/filter.js';
import { emptyBatch } from '../pipeline/parcels.js';
import { renderLines } from '../pipeline/render.js';
import { selectedColumns } from '../query/options.js';
import { TWEET_COLUMN_NAMES } from '../tweet/columns.js';
import { tweetSchema } from '../tweet/schema.js';

export type { FilterOptions, FilterTotals };

type Inputs = string | readonly string[];

/** The inputs' tweets that meet the conditions, in the store's columns. */
export async function* filter(
  inputs: Inputs = '-',
  options: FilterOptions = {},
): AsyncGenerator<RecordBatch> {
  const columns = selectedColumns(options);
  let isEmpty = true;
  for await (const { parcel, rows } of matchingTweets([inputs].flat(), options, columns, false)) {
    isEmpty = false;
    yield select(await parcel.batch(rows), columns);
  }
  if (isEmpty) yield select(emptyBatch(tweetSchema), columns);
}

/** The same tweets as the lines that they came in, byte for byte. */
export async function* filterLines(
  inputs: Inputs = '-',
  options: FilterOptions = {},
): AsyncGenerator<Uint8Array> {
  if (options.select) throw new UsageError('lines are passed whole. To select columns, use filter().');
  // Lines of another format than the one asked for are written from their columns.
  const shown = (options.lineFormat ?? 'ndjson') === 'ndjson' ? [] : TWEET_COLUMN_NAMES;
  const selections = matchingTweets([inputs].flat(), options, shown, true);
  for await (const chunks of renderLines(selections, options, tweetSchema)) yield* chunks;
}
