// What the catalog alone can say of a store's size and history.
import { formatTime } from '../time.js';
import type { Catalog } from './catalog.js';
import { versionOf } from './migrations.js';

/** Totals for a whole store. */
export interface Totals {
  /** Rows stored. */
  tweets: number;
  duplicates: number;
  deletes: number;
  notices: number;
  /** Entries of damage that no good copy has cleared. */
  damaged: number;
  /** The times of the earliest and the latest tweet. Null in an empty store. */
  first: string | null;
  last: string | null;
  inputs: number;
  /** Inputs that an interrupted ingest has left part read. */
  unfinished: number;
  /** Parquet files, and their size. */
  files: number;
  bytes: number;
  formatVersion: number;
}

const TOTALS = `SELECT * FROM
  (SELECT total(rows) AS tweets FROM files WHERE kind = 'tweets'),
  (SELECT total(duplicates) AS duplicates, total(deletes) AS deletes, total(notices) AS notices FROM pieces),
  (SELECT count(*) AS damaged FROM damage),
  (SELECT min(min_time) AS first, max(max_time) AS last FROM files),
  (SELECT count(DISTINCT nullif(path, '')) AS inputs, total(NOT complete AND stamp != '') AS unfinished FROM inputs),
  (SELECT count(*) AS files, total(bytes) AS bytes FROM files)`;

type Row = Omit<Totals, 'first' | 'last'> & Record<'first' | 'last', number | null>;

export function totalsOf(catalog: Catalog): Totals {
  const row = catalog.prepare<[], Row>(TOTALS).get() as Row;
  const [first, last] = [row.first, row.last].map((time) => (time === null ? null : formatTime(time)));
  return { ...row, first, last, formatVersion: versionOf(catalog) };
}
