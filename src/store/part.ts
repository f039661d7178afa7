// Writes one Parquet file of the store into the staging folder. A commit then moves it into place.
import { fromPlain, schemaOf } from '../arrow/batch.js';
import { encodeParquet } from '../arrow/parquet-encoder.js';
import { type Layout, type PlainBatch, rangeOf } from '../arrow/plain.js';
import { createFile } from '../owned-files.js';
import { DELETE_COLUMNS, TWEET_COLUMNS } from '../tweet/columns.js';
import type { FileFacts, FileKind } from './files.js';
import { newPath } from './folder.js';
import { seal } from './seal.js';
import { stagedPath } from './staging.js';

export const LAYOUTS: Record<FileKind, Layout> = {
  tweets: TWEET_COLUMNS,
  deletes: DELETE_COLUMNS,
  dropped: { id: 'int64' },
};

/** On real tweets, dictionaries for these alone make a smaller file, and sooner, than one for every column. */
const FEW_VALUES = ['lang', 'source', 'country', 'retweet_count', 'like_count'];

/**
 * `rows` must not be empty. Tweets must be of one month, and sorted by ID. `width` is the number of tweet columns
 * that the store holds, by default all.
 */
export function stagePart(staging: string, kind: FileKind, rows: PlainBatch, width?: number): FileFacts {
  const schema = schemaOf(Object.fromEntries(Object.entries(LAYOUTS[kind]).slice(0, width)));
  const { bytes, crc32 } = seal(encodeParquet(schema, [fromPlain(schema, rows)], FEW_VALUES));
  const [minId, maxId] = rangeOf(rows, 'id');
  const [minTime, maxTime] = kind === 'tweets' ? rangeOf(rows, 'created_at').map(Number) : [null, null];
  const path = newPath({ kind, minId, minTime });
  createFile(stagedPath(staging, { path }), bytes);
  return { kind, path, rows: rows.length, bytes: bytes.length, crc32, minId, maxId, minTime, maxTime };
}
