// The catalog's list of Parquet files.
import { boundsOf, type TimeWindow } from '../time.js';
import type { Catalog } from './catalog.js';
import { forgetOldCounts } from './migrations.js';

/** A `dropped` file holds the bare IDs of tweets that `compact --drop-deleted` removed. */
export type FileKind = 'tweets' | 'deletes' | 'dropped';

export interface FileFacts {
  kind: FileKind;
  /** From the store's folder, with forward slashes. */
  path: string;
  rows: number;
  bytes: number;
  crc32: number;
  minId: bigint;
  maxId: bigint;
  minTime: number | null;
  maxTime: number | null;
}

export interface StoredFile extends FileFacts {
  id: number;
}

type FileRow = Omit<StoredFile, 'minId' | 'maxId'> & {
  minId: string;
  maxId: string;
};

/** The files that satisfy an SQL condition, by their lowest ID. */
export function filesWhere(catalog: Catalog, condition: string, ...values: unknown[]): StoredFile[] {
  const select = catalog.prepare<unknown[], FileRow>(
    `SELECT id, kind, path, rows, bytes, crc32, CAST(min_id AS TEXT) AS minId, CAST(max_id AS TEXT) AS maxId,
            min_time AS minTime, max_time AS maxTime
     FROM files WHERE ${condition} ORDER BY min_id, id`,
  );
  return select.all(...values).map((row) => ({
    ...row,
    minId: BigInt(row.minId),
    maxId: BigInt(row.maxId),
  }));
}

/** The files that may hold a tweet of the window. */
export function tweetFiles(catalog: Catalog, window: TimeWindow = {}): StoredFile[] {
  const { since, until } = boundsOf(window);
  return filesWhere(catalog, `kind = 'tweets' AND max_time >= ? AND min_time < ?`, since, until);
}

export function deleteFiles(catalog: Catalog): StoredFile[] {
  return filesWhere(catalog, `kind = 'deletes'`);
}

/**
 * The files whose `id` column may have an ID from `minId` to `maxId` that must not be stored again: those of
 * tweets, and those of dropped tweets, which have no other column.
 */
export function filesCovering(catalog: Catalog, minId: bigint, maxId: bigint): StoredFile[] {
  return filesWhere(catalog, `kind IN ('tweets', 'dropped') AND max_id >= ? AND min_id <= ?`, minId, maxId);
}

export function recordFile(catalog: Catalog, file: FileFacts): number {
  const insert = catalog.prepare(
    `INSERT INTO files (kind, path, rows, bytes, crc32, min_id, max_id, min_time, max_time)
     VALUES (@kind, @path, @rows, @bytes, @crc32, @minId, @maxId, @minTime, @maxTime)`,
  );
  return Number(insert.run(file).lastInsertRowid);
}

export function unlistFile(catalog: Catalog, file: StoredFile): void {
  forgetOldCounts(catalog, file.id);
  catalog.prepare('DELETE FROM files WHERE id = ?').run(file.id);
}

export function isListed(catalog: Catalog, file: { path: string }): boolean {
  return catalog.prepare('SELECT 1 FROM files WHERE path = ?').get(file.path) !== undefined;
}

export function rowsIn(files: FileFacts[]): number {
  return files.reduce((sum, file) => sum + file.rows, 0);
}

/** Cuts the files into runs of at most so many rows. A larger file is a run by itself. */
export function runsOf(files: StoredFile[], mostRows: number): StoredFile[][] {
  const runs: StoredFile[][] = [];
  let rows = Infinity;
  for (const file of files) {
    if (rows + file.rows > mostRows) {
      runs.push([]);
      rows = 0;
    }
    runs[runs.length - 1].push(file);
    rows += file.rows;
  }
  return runs;
}
