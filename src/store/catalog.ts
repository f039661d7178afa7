// catalog.sqlite: the one record of what a store holds. A file that it does not list is not part of the store.
import Database from 'better-sqlite3';
import { codeOf, OldnewsError } from '../errors.js';
import { TIERS_SCHEMA } from './tiers/schema.js';

export type Catalog = Database.Database;

export const FORMAT_VERSION = 1;

/** "oldn", which marks the SQLite file as ours. */
const APPLICATION_ID = 0x6f6c646e;

/** Longer than any one transaction, so that readers and the writer wait for each other and never fail. */
const BUSY_TIMEOUT = 10 * 60_000;

const SCHEMA = `
  CREATE TABLE files (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    kind     TEXT NOT NULL CHECK (kind IN ('tweets', 'deletes', 'dropped')),
    path     TEXT NOT NULL UNIQUE,       -- from the store's folder, with forward slashes
    rows     INTEGER NOT NULL,
    bytes    INTEGER NOT NULL,
    crc32    INTEGER NOT NULL,
    min_id   INTEGER NOT NULL,
    max_id   INTEGER NOT NULL,
    min_time INTEGER,                    -- of created_at, in ms; null but for tweets
    max_time INTEGER,
    counted  INTEGER NOT NULL DEFAULT 0  -- whether the rollups include this file
  );
  CREATE INDEX files_by_id ON files (kind, max_id, min_id);
  CREATE INDEX files_uncounted ON files (min_time) WHERE kind = 'tweets' AND counted = 0;

  CREATE TABLE inputs (
    id        INTEGER PRIMARY KEY,
    path      TEXT NOT NULL,               -- absolute, or '-'
    share     TEXT NOT NULL,               -- '' for all of it, or the range of bytes that a shard took
    stamp     TEXT NOT NULL,               -- size and times, to notice a change
    size      INTEGER,                     -- null for a pipe
    head      BLOB,                        -- its first bytes, to know another copy of it
    resume_at INTEGER NOT NULL DEFAULT 0,  -- the members that start before this byte are wholly stored
    complete  INTEGER NOT NULL DEFAULT 0,
    UNIQUE (path, share)
  );

  -- A piece is the unit of work: a member, or a few megabytes of a large one.
  CREATE TABLE pieces (
    id          INTEGER PRIMARY KEY,
    input_id    INTEGER NOT NULL REFERENCES inputs (id) ON DELETE CASCADE,
    member      TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    tweets      INTEGER NOT NULL,        -- read, repeats included
    duplicates  INTEGER NOT NULL,
    deletes     INTEGER NOT NULL,
    notices     INTEGER NOT NULL,
    blank_lines INTEGER NOT NULL,
    line_feeds  INTEGER NOT NULL,
    min_id      INTEGER,                 -- of its tweets
    max_id      INTEGER
  );
  CREATE INDEX pieces_by_input ON pieces (input_id, fingerprint);

  CREATE TABLE damage (
    id       INTEGER PRIMARY KEY,
    piece_id INTEGER NOT NULL REFERENCES pieces (id) ON DELETE CASCADE,
    member   TEXT,
    line     INTEGER,
    cause    TEXT NOT NULL,
    remedy   TEXT NOT NULL
  );
  CREATE INDEX damage_by_piece ON damage (piece_id);

  -- The shards that were ingested or merged here.
  CREATE TABLE shards (
    plan     TEXT NOT NULL,              -- the same for all the shards of one list of inputs
    number   INTEGER NOT NULL,           -- from 1 to total
    total    INTEGER NOT NULL,
    finished INTEGER NOT NULL,
    PRIMARY KEY (total, number, plan)
  );

  -- Other stores' files that a merge has taken in, whatever has become of their rows since.
  CREATE TABLE merged (path TEXT PRIMARY KEY) WITHOUT ROWID;
`;

/**
 * Opens a catalog, making it if `create` is set. Integers come back as numbers, so a statement that reads
 * tweet IDs must turn on `safeIntegers()`.
 *
 * The journal is SQLite's rollback journal, never WAL, which needs shared memory and so is unsafe on a network
 * file system. A reader therefore holds up a commit: do not keep a statement open while waiting on output.
 */
export function openCatalog(path: string, { create = false } = {}): Catalog {
  const catalog = new Database(path, { fileMustExist: !create, timeout: BUSY_TIMEOUT });
  try {
    if (isBlank(catalog)) initialise(catalog);
    checkFormat(catalog, path);
    return catalog;
  } catch (error) {
    catalog.close();
    if (codeOf(error) !== 'SQLITE_NOTADB' && codeOf(error) !== 'SQLITE_CORRUPT') throw error;
    throw new OldnewsError(`${path} is damaged. Restore it from a copy, or ingest into a new store.`);
  }
}

function isBlank(catalog: Catalog): boolean {
  return catalog.pragma('schema_version', { simple: true }) === 0;
}

function initialise(catalog: Catalog): void {
  const setUp = catalog.transaction(() => {
    // Another process may have got here first.
    if (!isBlank(catalog)) return;
    catalog.exec(SCHEMA + TIERS_SCHEMA);
    catalog.pragma(`application_id = ${APPLICATION_ID}`);
    catalog.pragma(`user_version = ${FORMAT_VERSION}`);
  });
  setUp.immediate();
}

function checkFormat(catalog: Catalog, path: string): void {
  if (catalog.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new OldnewsError(`${path} is not an oldnews catalog. Choose another folder with --store.`);
  }
  const version = catalog.pragma('user_version', { simple: true }) as number;
  if (version > FORMAT_VERSION) {
    throw new OldnewsError(
      `${path} has format version ${version}, and this oldnews reads up to ${FORMAT_VERSION}. Upgrade oldnews.`,
    );
  }
}
