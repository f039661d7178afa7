// What one would do without oldnews: DuckDB from stream JSON to Parquet with the store's columns, one row an ID.
//
//   node duckdb.js <NDJSON files> <out.parquet> [--rollup]
import { DuckDBInstance } from '@duckdb/node-api';

const [input, output, rollup] = process.argv.slice(2);

const ENTITIES =
  'STRUCT(hashtags STRUCT(text TEXT)[], user_mentions STRUCT(screen_name TEXT)[], urls STRUCT(expanded_url TEXT)[])';
const USER = 'STRUCT(id BIGINT, screen_name TEXT, name TEXT, followers_count INT)';
const EXTENDED = `STRUCT(full_text TEXT, entities ${ENTITIES})`;
const QUOTED = `STRUCT(text TEXT, extended_tweet STRUCT(full_text TEXT), "user" ${USER})`;
const POST = {
  id: 'BIGINT',
  text: 'TEXT',
  user: USER,
  entities: ENTITIES,
  extended_tweet: EXTENDED,
  quoted_status_id: 'BIGINT',
  quoted_status: QUOTED,
};
const COLUMNS = {
  ...POST,
  retweeted_status: `STRUCT(${Object.entries(POST).map(([name, type]) => `"${name}" ${type}`)})`,
  created_at: 'TEXT',
  lang: 'TEXT',
  source: 'TEXT',
  in_reply_to_status_id: 'BIGINT',
  in_reply_to_user_id: 'BIGINT',
  retweet_count: 'INT',
  favorite_count: 'INT',
  place: 'STRUCT(country_code TEXT)',
  coordinates: 'STRUCT(coordinates DOUBLE[])',
};

const decoded = (text) => `replace(replace(replace(${text}, '&lt;', '<'), '&gt;', '>'), '&amp;', '&')`;
const listOf = (entities, field) => `coalesce(list_transform(${entities}, lambda e: e.${field}), [])`;

const TO_PARQUET = `
  COPY (
    SELECT DISTINCT ON (id) id, "user".id AS user_id,
      strptime(created_at, '%a %b %d %H:%M:%S +0000 %Y') AS created_at, lang,
      ${decoded(`coalesce('RT @' || rt."user".screen_name || ': ' || coalesce(rt.extended_tweet.full_text, rt.text), extended_tweet.full_text, text)`)} AS text,
      ${listOf('whole.hashtags', 'text')} AS hashtags, ${listOf('entities.hashtags', 'text')} AS top_level_hashtags,
      ${listOf('whole.user_mentions', 'screen_name')} AS mentions, ${listOf('whole.urls', 'expanded_url')} AS urls,
      "user".screen_name AS user_screen_name, "user".name AS user_name, "user".followers_count AS user_followers,
      in_reply_to_status_id AS reply_to_id, in_reply_to_user_id AS reply_to_user_id,
      rt.id AS retweet_of_id, rt."user".id AS retweet_of_user_id, rt."user".screen_name AS retweet_of_screen_name,
      coalesce(rt.quoted_status_id, quoted_status_id) AS quote_of_id,
      quoted."user".id AS quote_of_user_id, quoted."user".screen_name AS quote_of_screen_name,
      ${decoded('coalesce(quoted.extended_tweet.full_text, quoted.text)')} AS quote_of_text,
      retweet_count, favorite_count AS like_count, regexp_replace(source, '<[^>]*>', '', 'g') AS source,
      place.country_code AS country, coordinates.coordinates[1] AS longitude, coordinates.coordinates[2] AS latitude
    FROM (
      SELECT *, coalesce(rt.quoted_status, quoted_status) AS quoted,
        coalesce(rt.extended_tweet.entities, rt.entities, extended_tweet.entities, entities) AS whole
      FROM (SELECT *, retweeted_status AS rt FROM read_ndjson($input, ignore_errors = true,
        columns = {${Object.entries(COLUMNS).map(([name, type]) => `'${name}': '${type}'`)}}))
      WHERE id IS NOT NULL
    )
  ) TO '${output}' (COMPRESSION zstd)`;

// DuckDB has no NFKC, so it counts spellings. The benchmark folds them afterwards, off the clock.
const ROLLUP = `
  COPY (
    SELECT strftime(date_trunc('hour', created_at), '%Y-%m-%dT%H:00:00Z') AS time, hashtag, count(*) AS count
    FROM (SELECT created_at, unnest(hashtags) AS hashtag FROM '${output}')
    GROUP BY ALL ORDER BY time, count DESC, hashtag
  ) TO '${output}.csv'`;

const connection = await (await DuckDBInstance.create()).connect();
await connection.run('SET preserve_insertion_order = false');
const tweets = (await connection.run(TO_PARQUET, { input })).rowsChanged;
if (rollup) await connection.run(ROLLUP);
console.log(JSON.stringify({ tweets }));
