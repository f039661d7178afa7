import type { RecordBatch } from 'apache-arrow';
import {
  type Term,
  type Trend,
  termsOfFile,
  termsOfSeries,
  trendBatch,
  trendBounds,
  trendOf,
} from '../analysis/trend/trends.js';
import { UsageError } from '../errors.js';
import { DATE_ORDERS, type DateOrder } from '../formats/dates.js';
import type { TimeLike } from '../time.js';
import type { SeriesOptions } from './series.js';

export interface TrendOptions extends Omit<SeriesOptions, 'until' | 'by' | 'query'> {
  /** Queries to judge beside the terms, each on its own. */
  query?: string | readonly string[];
  /** Where the windows end: nothing from this time on is looked at. By default, the end of the last hour collected. */
  at?: TimeLike;
  /** A file of counts to read in place of the store: CSV or JSON, as Google Trends or `twarc2 counts` saves it. */
  counts?: string;
  /** With `counts`: the column that the others are a share of, by name or by number from 1. */
  total?: string;
  /** With `counts`: settles dates such as 1/2/2018. */
  dateOrder?: DateOrder;
}

/**
 * `hashtag,scale,direction,change,uses,verdict,peak_time,share_of_peak,cycle,next_peak,half_life`, a row for each
 * term and scale. With `counts`, the terms choose among the file's series or name its only one, and may be left out.
 */
export async function* trend(
  terms: string | readonly string[] = [],
  options: TrendOptions = {},
): AsyncGenerator<RecordBatch> {
  yield trendBatch(await readTrends(terms, options));
}

export async function readTrends(terms: string | readonly string[], options: TrendOptions): Promise<Trend[]> {
  const bounds = trendBounds(options);
  const read = options.counts === undefined ? fromStore : fromFile;
  return (await read([terms].flat(), options)).map((term) => trendOf(term, bounds));
}

async function fromStore(terms: string[], options: TrendOptions): Promise<Term[]> {
  if (options.total !== undefined || options.dateOrder !== undefined)
    throw new UsageError('--total and --date-order are for --counts. Name a file, or leave them out.');
  const { readSeries } = await import('./series.js');
  return termsOfSeries(await readSeries(terms, { ...options, by: 'hour', since: undefined }));
}

async function fromFile(terms: string[], options: TrendOptions): Promise<Term[]> {
  const { counts: path = '', lang, query = [], dateOrder } = options;
  if (lang !== undefined) throw new UsageError('--lang is for the store, not for --counts. Leave it out.');
  if (dateOrder !== undefined && !DATE_ORDERS.includes(dateOrder))
    throw new UsageError(`--date-order must be one of ${DATE_ORDERS.join(', ')}, not "${dateOrder}".`);
  const { readCountsFile } = await import('../formats/counts/file.js');
  const found = await readCountsFile(path, { ...options, until: trendBounds(options).at });
  return termsOfFile(path, found, terms, [query].flat());
}
