// Writes one Parquet file of the store into the staging folder. A commit then moves it into place.
import { allRows } from '../arrow/gather.js';
import { writeParquet } from '../arrow/parquet-writer.js';
import type { Layout, PlainBatch } from '../arrow/plain.js';
import { createFile } from '../owned-files.js';
import { DELETE_COLUMNS, TWEET_COLUMNS } from '../tweet/columns.js';
import type { FileFacts, FileKind } from './files.js';
import { newPath } from './folder.js';
import { sealFor } from './seal.js';
import { stagedPath } from './staging.js';

export const LAYOUTS: Record<FileKind, Layout> = {
  tweets: TWEET_COLUMNS,
  deletes: DELETE_COLUMNS,
  dropped: { id: 'int64' },
};

/**
 * `picks` must not be empty. Tweets must be of one month, and picked in order of ID. `width` is the number of tweet
 * columns that the store holds, by default all.
 */
export function stagePart(
  staging: string,
  kind: FileKind,
  batches: PlainBatch[],
  { picks = allRows(batches), width = Infinity } = {},
): FileFacts {
  const layout = Object.fromEntries(Object.entries(LAYOUTS[kind]).slice(0, width));
  const { body, end, ranges } = writeParquet(layout, batches, picks);
  const { seal, crc32 } = sealFor(body, end);
  const [minId, maxId] = ranges.id;
  const [minTime, maxTime] = kind === 'tweets' ? ranges.created_at.map(Number) : [null, null];
  const path = newPath({ kind, minId, minTime });
  createFile(stagedPath(staging, { path }), body, seal, end);
  const bytes = body.length + seal.length + end.length;
  return { kind, path, rows: picks.rows.length, bytes, crc32, minId, maxId, minTime, maxTime };
}
