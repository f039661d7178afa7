import { RecordBatch } from 'apache-arrow';
import { select } from '../arrow/batch.js';
import { UsageError } from '../errors.js';
import type { InputOptions } from '../input/options.js';
import type { Selection } from '../pipeline/portion.js';
import { lineRenderer } from '../pipeline/render.js';
import { atTriggers, type TriggerOptions } from '../pipeline/triggers.js';
import { readTweetPortions } from '../pipeline/tweets.js';
import type { TweetColumn } from '../tweet/columns.js';
import { tweetSchema } from '../tweet/schema.js';
import { filterOf, selectedColumns, type TweetConditions, warnOfMissingLanguage } from './filter-options.js';

export interface FilterTotals {
  kept: number;
  dropped: number;
}

export interface FilterOptions extends TweetConditions, InputOptions, TriggerOptions {
  /** Called once the input has ended. */
  onTotals?: (totals: FilterTotals) => void;
}

type Inputs = string | readonly string[];

/** The inputs' tweets that meet the conditions, in the store's columns. */
export async function* filter(
  inputs: Inputs = '-',
  options: FilterOptions = {},
): AsyncGenerator<RecordBatch> {
  const columns = selectedColumns(options);
  let isEmpty = true;
  for await (const { portion, rows } of selections(inputs, options, columns)) {
    isEmpty = false;
    yield select(await portion.batch(rows), columns);
  }
  if (isEmpty) yield select(new RecordBatch(tweetSchema, undefined), columns);
}

/** The same tweets as the lines that they came in, byte for byte. */
export async function* filterLines(
  inputs: Inputs = '-',
  options: FilterOptions = {},
): AsyncGenerator<Uint8Array> {
  if (options.select) throw new UsageError('lines are passed whole. To select columns, use filter().');
  const render = lineRenderer({});
  for await (const selection of selections(inputs, options)) yield* await render(selection);
}

/** With no columns asked for, the portions have their lines. */
async function* selections(
  inputs: Inputs,
  options: FilterOptions,
  selected?: TweetColumn[],
): AsyncGenerator<Selection> {
  const conditions = await filterOf(options);
  const columns = [...new Set<TweetColumn>(['id', ...conditions.columns, ...(selected ?? [])])];
  const portions = atTriggers(
    (pace) => readTweetPortions([inputs].flat(), { ...options, ...pace, columns, records: !selected }),
    options,
  );
  const totals = { kept: 0, dropped: 0 };
  for await (const portion of portions) {
    const rows = conditions.rowsOf(portion.tweets);
    totals.kept += rows.length;
    totals.dropped += portion.tweets.numRows - rows.length;
    if (rows.length > 0) yield { portion, rows, withNotices: false };
  }
  warnOfMissingLanguage(conditions, options);
  options.onTotals?.(totals);
}
