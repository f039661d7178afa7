import { RecordBatch } from 'apache-arrow';
import { select } from '../arrow/batch.js';
import { IdSet } from '../arrow/id-set.js';
import { int64s } from '../arrow/read.js';
import { take } from '../arrow/take.js';
import { UsageError } from '../errors.js';
import { filesWhere, type StoredFile, tweetFiles } from '../store/files.js';
import { readStoredFile } from '../store/scan.js';
import { openStore, type Store, type StoreOptions } from '../store/store.js';
import type { TweetColumn } from '../tweet/columns.js';
import { tweetSchema } from '../tweet/schema.js';
import { filterOf, selectedColumns, type TweetConditions, warnOfMissingLanguage } from './filter-options.js';

export interface ExportOptions extends StoreOptions, TweetConditions {
  /** Give the `id` column alone. */
  ids?: boolean;
  /** Leave out the tweets for which the store holds a delete notice. */
  excludeDeleted?: boolean;
}

/** Delete notices are loaded for this many tweets at a time, which bounds memory on a store of any size. */
const TWEETS_A_PASS = 50_000_000;

/** The store's tweets that meet the conditions. Only the files and columns that matter are read. */
export async function* exportTweets(options: ExportOptions = {}): AsyncGenerator<RecordBatch> {
  if (options.ids && options.select) throw new UsageError('--ids gives only IDs. Leave out it or --select.');
  const selected: TweetColumn[] = options.ids ? ['id'] : selectedColumns(options);
  const filter = await filterOf(options);
  const columns = [...new Set<TweetColumn>([...selected, ...filter.columns, 'id'])];
  const store = openStore(options);
  try {
    yield select(new RecordBatch(tweetSchema, undefined), selected);
    for (const files of passesOver(tweetFiles(store.catalog, options.invert ? {} : options))) {
      const deleted = options.excludeDeleted ? await deletedAmong(store, files) : undefined;
      for (const file of files) {
        for await (const batch of readStoredFile(store, file, columns)) {
          const ids = int64s(batch, 'id');
          const rows = filter.rowsOf(batch).filter((row) => !deleted?.has(ids[row]));
          if (rows.length > 0) yield take(select(batch, selected), rows);
        }
      }
    }
  } finally {
    store.close();
  }
  warnOfMissingLanguage(filter, options);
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
  const overlapping = `kind = 'deletes' AND max_id >= ? AND min_id <= ?`;
  for (const file of filesWhere(store.catalog, overlapping, minId, maxId)) {
    for await (const batch of readStoredFile(store, file, ['id'])) {
      for (const id of int64s(batch, 'id')) if (id >= minId && id <= maxId) deleted.add(id);
    }
  }
  return deleted;
}
