// The store's tweets that meet a condition.
import { gather } from '../arrow/gather.js';
import { IdSet } from '../arrow/id-set.js';
import { nullColumn, type PlainBatch, type PlainResult } from '../arrow/plain.js';
import { UsageError } from '../errors.js';
import type { Condition } from '../query/condition.js';
import { choiceOf, selectedColumns, type TweetConditions, warnOfMissingLanguage } from '../query/options.js';
import { filesWhere, type StoredFile, tweetFiles } from '../store/files.js';
import { readIds, scan, type WorkOptions } from '../store/scan.js';
import type { Store, StoreOptions } from '../store/store.js';
import { TWEET_COLUMNS, type TweetColumn } from '../tweet/columns.js';
import { plural } from '../words.js';
import { checkPositive, Inquiry } from './common.js';

export interface ExportOptions extends StoreOptions, TweetConditions, WorkOptions {
  /** Give the `id` column alone, and leave out the tweets whose ID was made by oldnews. */
  ids?: boolean;
  /** Leave out the tweets for which the store holds a delete notice. */
  excludeDeleted?: boolean;
  /** Stop after this many tweets. */
  limit?: number;
}

/** Delete notices are loaded for this many tweets at a time, which bounds memory on a store of any size. */
const TWEETS_A_PASS = 50_000_000;

/** The first result is empty, so that the columns are known at once. `onCondition` is told what is looked for. */
export async function* readStoredTweets(
  options: ExportOptions,
  onCondition?: (where: Condition) => void,
): AsyncGenerator<PlainResult> {
  if (options.ids && options.select) throw new UsageError('--ids gives only IDs. Leave out it or --select.');
  checkPositive('--limit', options.limit);
  const selected: TweetColumn[] = options.ids ? ['id'] : selectedColumns(options);
  const layout = Object.fromEntries(selected.map((name) => [name, TWEET_COLUMNS[name]]));
  const isSifted = options.ids || options.excludeDeleted;
  const columns = isSifted ? [...new Set<TweetColumn>([...selected, 'id'])] : selected;
  const limit = options.limit ?? Infinity;
  const totals = { tweets: 0, withoutLanguage: 0, made: 0 };
  const inquiry = new Inquiry(options);
  try {
    const { store } = inquiry;
    const { where, listed } = await choiceOf(options, inquiry.parsing);
    const missing = listed && options.missing !== undefined && (await import('./missing.js'));
    const unfound = missing && new missing.MissingIds(listed.ids, options);
    onCondition?.(where);
    yield {
      layout,
      length: 0,
      columns: Object.fromEntries(selected.map((name) => [name, nullColumn(layout[name], 0)])),
    };

    const all = tweetFiles(store.catalog);
    for (const files of options.excludeDeleted ? passesOver(all) : [all]) {
      if (totals.tweets === limit) break;
      const deleted = options.excludeDeleted ? await deletedAmong(store, files) : undefined;
      const isKept = (id: bigint) => (options.ids && id < 0n ? !++totals.made : !deleted?.has(id));
      const { jobs, onProgress } = options;
      for await (const found of scan(store, {
        jobs,
        onProgress,
        where,
        columns,
        files,
        limit: isSifted ? undefined : limit,
      })) {
        const rows = isSifted ? sifted(found, isKept, limit - totals.tweets) : found;
        totals.withoutLanguage += found.withoutLanguage;
        totals.tweets += rows.length;
        if (rows.length > 0) yield { layout, length: rows.length, columns: rows.columns };
        if (totals.tweets === limit) break;
      }
    }

    if (unfound) {
      for await (const { columns } of scan(store, { jobs: options.jobs, where: listed, columns: ['id'] }))
        unfound.see(columns.id.values as BigInt64Array);
      await unfound.write();
    }
    if (totals.tweets === 0) await inquiry.warnOfEmptyColumns();
  } finally {
    inquiry.close();
  }
  warnOfMissingLanguage(totals.withoutLanguage, options);
  if (totals.made > 0)
    options.onWarning?.(
      `--ids left out ${plural(totals.made, 'tweet')} whose ID was made by oldnews, and is not Twitter's.`,
    );
}

function sifted(batch: PlainBatch, isKept: (id: bigint) => boolean, most: number): PlainBatch {
  const ids = batch.columns.id.values as BigInt64Array;
  const kept: number[] = [];
  for (let row = 0; row < batch.length && kept.length < most; row++) if (isKept(ids[row])) kept.push(row);
  if (kept.length === batch.length) return batch;
  return gather([batch], { sources: new Uint32Array(kept.length), rows: Uint32Array.from(kept) });
}

function* passesOver(files: StoredFile[]): Generator<StoredFile[]> {
  for (let start = 0, end = 0; start < files.length; start = end) {
    for (let rows = 0; end < files.length && rows < TWEETS_A_PASS; end++) rows += files[end].rows;
    yield files.slice(start, end);
  }
}

/** The deleted IDs in the range of `files`, which are in order of their lowest ID. */
async function deletedAmong(store: Store, files: StoredFile[]): Promise<IdSet> {
  const { minId } = files[0];
  const { maxId } = files.reduce((highest, file) => (file.maxId > highest.maxId ? file : highest));
  const deleted = new IdSet();
  for (const file of filesWhere(
    store.catalog,
    `kind = 'deletes' AND max_id >= ? AND min_id <= ?`,
    minId,
    maxId,
  )) {
    for (const id of await readIds(store, file)) if (id >= minId && id <= maxId) deleted.add(id);
  }
  return deleted;
}
