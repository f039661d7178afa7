// The catalog's tables, as the steps that made them. Step N turns format N - 1 into format N, and a new catalog takes
// them all, so it cannot differ from an upgraded one. A step that has been released is never changed.
//
// A new column of tweets needs no step. Columns are only ever appended to TWEET_COLUMNS, so from format 2 on a store
// says which it holds by their number, its width.
import type { Database } from 'better-sqlite3';

/** The columns of format 1, from `id` to `latitude`. */
export const FIRST_WIDTH = 27;

const FORMAT_1 = `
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

/** Format 1 kept hashtag counts in the catalog. Nothing here reads them, but the first release expects them. */
const OLD_COUNTS = `
  CREATE TABLE languages (
    id   INTEGER PRIMARY KEY,
    code TEXT NOT NULL UNIQUE  -- in lower case; '' for tweets that have none
  );

  CREATE TABLE recent (
    tag      BLOB NOT NULL,
    hour     INTEGER NOT NULL,  -- its start in ms, as for month and year below
    language INTEGER NOT NULL,
    uses     INTEGER NOT NULL,
    PRIMARY KEY (tag, hour, language)
  ) WITHOUT ROWID;

  CREATE TABLE hours (
    id        INTEGER PRIMARY KEY,
    month     INTEGER NOT NULL,
    first_tag BLOB NOT NULL,
    block     BLOB NOT NULL
  );
  CREATE UNIQUE INDEX hours_by_tag ON hours (month, first_tag);

  CREATE TABLE totals (
    id                 INTEGER PRIMARY KEY,
    year               INTEGER NOT NULL,
    tag                BLOB NOT NULL,
    uses               INTEGER NOT NULL,
    months             BLOB NOT NULL,
    days               BLOB NOT NULL,
    months_by_language BLOB NOT NULL,
    days_by_language   BLOB NOT NULL
  );
  CREATE UNIQUE INDEX totals_by_tag ON totals (year, tag);
  CREATE INDEX totals_by_uses ON totals (year, uses, tag);

  CREATE INDEX counted_by_first ON files (min_time) WHERE counted;
  CREATE INDEX counted_by_last ON files (max_time) WHERE counted;
`;

const FORMAT_2 = `
  DROP TABLE languages;
  DROP TABLE recent;
  DROP TABLE hours;
  DROP TABLE totals;
  DROP INDEX files_uncounted;
  DROP INDEX counted_by_first;
  DROP INDEX counted_by_last;
  -- The column files.counted stays, and is no longer used.

  CREATE TABLE layout (
    width     INTEGER NOT NULL,  -- how many of the tweet columns the store holds
    narrow_to INTEGER NOT NULL   -- during an upgrade, the last file that may hold fewer; otherwise 0
  );
  INSERT INTO layout VALUES (${FIRST_WIDTH}, 0);
`;

const STEPS = [FORMAT_1 + OLD_COUNTS, FORMAT_2];

export const FORMAT_VERSION = STEPS.length;

export function versionOf(catalog: Database): number {
  return catalog.pragma('user_version', { simple: true }) as number;
}

/** Takes the steps up to a version, all or none. */
export function migrate(catalog: Database, version = FORMAT_VERSION): void {
  const run = catalog.transaction(() => {
    for (let step = versionOf(catalog); step < version; step++) {
      catalog.exec(STEPS[step]);
      catalog.pragma(`user_version = ${step + 1}`);
    }
  });
  run.immediate();
}

/** Call it before a file leaves the catalog. Counts of format 1 that include it are cleared, for that release to redo. */
export function forgetOldCounts(catalog: Database, fileId: number): void {
  if (versionOf(catalog) > 1 || !catalog.prepare('SELECT 1 FROM files WHERE id = ? AND counted').get(fileId))
    return;
  catalog.exec('DELETE FROM recent; DELETE FROM hours; DELETE FROM totals; UPDATE files SET counted = 0');
}

export interface StoreLayout {
  width: number;
  narrowTo: number;
}

export function layoutOf(catalog: Database): StoreLayout {
  if (versionOf(catalog) === 1) return { width: FIRST_WIDTH, narrowTo: 0 };
  return catalog.prepare('SELECT width, narrow_to AS narrowTo FROM layout').get() as StoreLayout;
}

/** From here on new files have this width, and those that are listed already wait for `finishUpgrade`. */
export function beginUpgrade(catalog: Database, width: number): void {
  const begin = catalog.transaction(() => {
    migrate(catalog);
    catalog
      .prepare('UPDATE layout SET width = ?, narrow_to = (SELECT coalesce(max(id), 0) FROM files)')
      .run(width);
  });
  begin.immediate();
}
