// Chooses the tweets of some inputs that meet the conditions.

import { MissingIds } from '../answers/missing.js';
import { toPlain } from '../arrow/batch.js';
import { int64s } from '../arrow/read.js';
import { columnsOf, pack } from '../query/condition.js';
import { choiceOf, type TweetConditions, warnOfMissingLanguage } from '../query/options.js';
import { matchesIn } from '../read/matching.js';
import type { TweetInputOptions } from '../read/parcel.js';
import type { TweetColumn } from '../tweet/columns.js';
import type { LineOptions } from './line-format.js';
import type { Selection } from './parcels.js';
import { atTriggers, type TriggerOptions } from './triggers.js';
import { readTweetParcels } from './tweets.js';

export interface FilterTotals {
  kept: number;
  dropped: number;
}

export interface FilterOptions extends TweetConditions, TweetInputOptions, TriggerOptions, LineOptions {
  /** Called once the input has ended. */
  onTotals?: (totals: FilterTotals) => void;
}

/** `shown` are the columns to read besides the conditions' own. With `records`, the selections have their lines. */
export async function* matchingTweets(
  inputs: readonly string[],
  options: FilterOptions,
  shown: readonly TweetColumn[],
  records: boolean,
): AsyncGenerator<Selection> {
  const { where: condition, listed } = await choiceOf(options);
  const where = pack(condition);
  const missing = listed && options.missing !== undefined ? new MissingIds(listed.ids, options) : undefined;
  const columns = [...new Set<TweetColumn>([...shown, 'id', ...columnsOf(condition)])];
  const parcels = atTriggers(
    (pace) => readTweetParcels(inputs, { ...options, ...pace, columns, records, where }),
    options,
  );
  const totals = { kept: 0, dropped: 0 };
  let withoutLanguage = 0;
  for await (const parcel of parcels) {
    const { tweets } = parcel;
    const matches = parcel.matches ?? matchesIn(toPlain(tweets), where);
    const { rows } = matches;
    missing?.see(int64s(tweets, 'id'));
    withoutLanguage += matches.withoutLanguage;
    totals.kept += rows.length;
    totals.dropped += tweets.numRows - rows.length;
    // A CSV's header passes even if none of its rows does.
    if (rows.length > 0 || parcel.lines?.header) yield { parcel, rows, withNotices: false };
  }
  await missing?.write();
  warnOfMissingLanguage(withoutLanguage, options);
  options.onTotals?.(totals);
}
