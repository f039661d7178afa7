// The tiers: hashtag counts kept in the catalog. docs/counts.md describes the format.
//
//   recent   the newest hours, as plain rows, so that adding a minute rewrites nothing
//   hours    everything else: a chunk of cells for each month and tag, neighbouring tags sharing a block
//   totals   for each year and frequent tag, what `hours` holds summed by day, month and year
//
// A count is that of `recent` plus that of `hours`, or of `totals` in its place.

export const TIERS_SCHEMA = `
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

/** Tweets collected are counted as one more tag, which every tweet uses once. No UTF-8 holds this byte. */
export const EVERY_TWEET = Buffer.of(0xff);
