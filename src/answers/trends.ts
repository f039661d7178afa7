// Verdicts and forecasts, from a store's series or from a file of counts.
import { type Prospect, prospectOf } from '../analysis/trend/prospect.js';
import {
  type Term,
  type Trend,
  termsOfFile,
  termsOfSeries,
  trendBounds,
  trendOf,
} from '../analysis/trend/trends.js';
import { UsageError } from '../errors.js';
import { DATE_ORDERS, type DateOrder } from '../formats/dates.js';
import { type TimeLike, toTime } from '../time.js';
import { checkChoice } from './common.js';
import { readSeries, type SeriesOptions } from './series.js';

export interface TrendOptions extends Omit<SeriesOptions, 'until' | 'by'> {
  /** Where the windows end: nothing from this time on is looked at. By default, the end of the last hour collected. */
  at?: TimeLike;
  /** A file of counts to read in place of the store: CSV or JSON, as Google Trends or `twarc2 counts` saves it. */
  counts?: string;
  /** With `counts`: the column that the others are a share of, by name or by number from 1. */
  total?: string;
  /** With `counts`: settles dates such as 1/2/2018. */
  dateOrder?: DateOrder;
}

export interface ForecastOptions extends TrendOptions {
  /** The last day to forecast. By default, 30 days on. */
  to?: TimeLike;
}

export async function readProspects(
  terms: string | readonly string[],
  options: ForecastOptions,
): Promise<Prospect[]> {
  const to = options.to === undefined ? undefined : toTime(options.to);
  return (await readTrends(terms, options)).map((trend) => prospectOf(trend, to));
}

export async function readTrends(terms: string | readonly string[], options: TrendOptions): Promise<Trend[]> {
  const bounds = trendBounds(options);
  const read = options.counts === undefined ? fromStore : fromFile;
  return (await read([terms].flat(), options)).map((term) => trendOf(term, bounds));
}

async function fromStore(terms: string[], options: TrendOptions): Promise<Term[]> {
  if (options.total !== undefined || options.dateOrder !== undefined)
    throw new UsageError('--total and --date-order are for --counts. Name a file, or leave them out.');
  return termsOfSeries(await readSeries(terms, { ...options, by: 'hour', since: undefined }));
}

async function fromFile(terms: string[], options: TrendOptions): Promise<Term[]> {
  const { counts: path = '', lang, query = [], dateOrder } = options;
  if (lang !== undefined) throw new UsageError('--lang is for the store, not for --counts. Leave it out.');
  if (dateOrder !== undefined) checkChoice('--date-order', dateOrder, DATE_ORDERS);
  const { readCountsFile } = await import('../formats/counts/file.js');
  const found = await readCountsFile(path, { ...options, until: trendBounds(options).at });
  return termsOfFile(path, found, terms, [query].flat());
}
