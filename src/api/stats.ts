import type { Damage } from '../errors.js';
import { FORMAT_VERSION } from '../store/catalog.js';
import { listDamage } from '../store/damage.js';
import { openStore, type StoreOptions } from '../store/store.js';
import { formatTime } from '../time.js';

/** Totals for a whole store. */
export interface Stats {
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
  (SELECT count(DISTINCT path) AS inputs, total(NOT complete AND stamp != '') AS unfinished FROM inputs),
  (SELECT count(*) AS files, total(bytes) AS bytes FROM files)`;

type Row = Omit<Stats, 'first' | 'last'> & Record<'first' | 'last', number | null>;

export async function stats(options: StoreOptions = {}): Promise<Stats> {
  const store = openStore(options);
  try {
    const row = store.catalog.prepare<[], Row>(TOTALS).get() as Row;
    const [first, last] = [row.first, row.last].map((time) => (time === null ? null : formatTime(time)));
    return { ...row, first, last, formatVersion: FORMAT_VERSION };
  } finally {
    store.close();
  }
}

/** The input that was skipped on its way into the store, and that no good copy has replaced. */
export async function storedDamage(options: StoreOptions = {}): Promise<Damage[]> {
  const store = openStore(options);
  try {
    return listDamage(store.catalog);
  } finally {
    store.close();
  }
}
