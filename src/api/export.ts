import type { RecordBatch } from 'apache-arrow';
import { type ExportOptions, readStoredTweets } from '../answers/export.js';
import { toBatches } from '../arrow/batch.js';

export type { ExportOptions };

/** The store's tweets that meet the conditions. Only the files and columns that matter are read. */
export function exportTweets(options: ExportOptions = {}): AsyncGenerator<RecordBatch> {
  return toBatches(() => readStoredTweets(options));
}

/** The store's tweets that match a query in the language of Twitter's search. */
export function search(query: string, options: ExportOptions = {}): AsyncGenerator<RecordBatch> {
  return exportTweets({ ...options, query: [query, options.query ?? []].flat() });
}
