import type { RecordBatch } from 'apache-arrow';
import { fromPlain, schemaOf, select, toPlain } from '../arrow/batch.js';
import { joinIds } from '../arrow/ids.js';
import { readParquet, readParquetSchema } from '../arrow/parquet.js';
import { type Layout, nullColumn } from '../arrow/plain.js';
import { int64s, times } from '../arrow/read.js';
import { takeWhere } from '../arrow/take.js';
import { OldnewsError } from '../errors.js';
import { boundsOf, type TimeWindow } from '../time.js';
import { DELETE_COLUMNS, TWEET_COLUMN_NAMES, TWEET_COLUMNS, type TweetColumn } from '../tweet/columns.js';
import { isListed, tweetFiles } from './files.js';
import type { Store } from './store.js';

export interface ScanOptions extends TimeWindow {
  columns?: readonly TweetColumn[];
}

/** The store's tweets in the window, a file at a time. Other files and other columns are never read. */
export async function* scanTweets(store: Store, options: ScanOptions = {}): AsyncGenerator<RecordBatch> {
  const { since, until } = boundsOf(options);
  const columns = options.columns ?? TWEET_COLUMN_NAMES;
  for (const file of tweetFiles(store.catalog, options)) {
    if ((file.minTime as number) >= since && (file.maxTime as number) < until) {
      yield* readStoredFile(store, file, columns);
      continue;
    }
    for await (const batch of readStoredFile(store, file, [...new Set([...columns, 'created_at'])])) {
      const time = times(batch, 'created_at');
      yield takeWhere(select(batch, columns), (row) => time[row] >= since && time[row] < until);
    }
  }
}

export async function* readStoredFile(
  store: Store,
  file: { path: string },
  columns?: readonly string[],
): AsyncGenerator<RecordBatch> {
  try {
    const held = (await readParquetSchema(store.pathOf(file))).names as string[];
    const names = columns ?? (held.includes('text') ? TWEET_COLUMN_NAMES : held);
    const kinds: Layout = { ...DELETE_COLUMNS, ...TWEET_COLUMNS };
    const schema = schemaOf(Object.fromEntries(names.map((name) => [name, kinds[name]])));
    for await (const batch of readParquet(
      store.pathOf(file),
      [...new Set(['id', ...names])].filter((name) => held.includes(name)),
    )) {
      const plain = toPlain(batch);
      for (const name of names) plain.columns[name] ??= nullColumn(kinds[name], plain.length);
      yield fromPlain(schema, plain);
    }
  } catch (error) {
    if (!(error instanceof OldnewsError)) throw error;
    if (!isListed(store.catalog, file)) {
      throw new OldnewsError(`${store.folder} was compacted while it was being read. Run the command again.`);
    }
    throw new OldnewsError(`${error.message} Run "oldnews verify" to check the store.`, { cause: error });
  }
}

export async function readIds(store: Store, file: { path: string }): Promise<BigInt64Array> {
  const parts: BigInt64Array[] = [];
  for await (const batch of readStoredFile(store, file, ['id'])) parts.push(int64s(batch, 'id'));
  return joinIds(parts);
}
