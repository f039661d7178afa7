// What one would do without oldnews: DuckDB from stream JSON to Parquet with the store's columns, one row an ID.
//
//   node duckdb.js <NDJSON files> <out.parquet> [--rollup | --seven]
//
// With --seven it writes only seven columns, as the JSON has them, and keeps repeated tweets.
import { DuckDBInstance } from '@duckdb/node-api';

const [input, output, flag] = process.argv.slice(2);

const ENTITIES =
  'STRUCT(hashtags STRUCT(text TEXT)[], user_mentions STRUCT(screen_name TEXT)[], urls STRUCT(expanded_url TEXT)[])';
const MEDIA = 'STRUCT(media STRUCT(type TEXT)[])';
const USER =
  'STRUCT(id BIGINT, screen_name TEXT, name TEXT, followers_count INT, location TEXT, verified BOOLEAN)';
const EXTENDED = `STRUCT(full_text TEXT, entities ${ENTITIES}, extended_entities ${MEDIA})`;
const QUOTED = `STRUCT(text TEXT, extended_tweet STRUCT(full_text TEXT), "user" ${USER})`;
const POST = {
  id: 'BIGINT',
  text: 'TEXT',
  user: USER,
  entities: ENTITIES,
  extended_entities: MEDIA,
  extended_tweet: EXTENDED,
  truncated: 'BOOLEAN',
  retweet_count: 'INT',
  favorite_count: 'INT',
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
  in_reply_to_screen_name: 'TEXT',
  conversation_id: 'BIGINT',
  edit_history: 'STRUCT(initial_tweet_id BIGINT)',
  place: 'STRUCT(country_code TEXT, full_name TEXT)',
  coordinates: 'STRUCT(coordinates DOUBLE[])',
};
const SEVEN_COLUMNS = {
  id: 'BIGINT',
  user: 'STRUCT(id BIGINT)',
  created_at: 'TEXT',
  lang: 'TEXT',
  text: 'TEXT',
  entities: 'STRUCT(hashtags STRUCT(text TEXT)[])',
  retweeted_status: 'STRUCT(id BIGINT)',
};

const tweetsWith = (columns) => `read_ndjson($input, ignore_errors = true,
  columns = {${Object.entries(columns).map(([name, type]) => `'${name}': '${type}'`)}})`;
const CREATED_AT = "strptime(created_at, '%a %b %d %H:%M:%S +0000 %Y') AS created_at";
const decoded = (text) => `replace(replace(replace(${text}, '&lt;', '<'), '&gt;', '>'), '&amp;', '&')`;
const listOf = (entities, field) => `coalesce(list_transform(${entities}, lambda e: e.${field}), [])`;

const TO_PARQUET = `
  COPY (
    SELECT DISTINCT ON (id) id, "user".id AS user_id, ${CREATED_AT}, lang,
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
      place.country_code AS country, coordinates.coordinates[1] AS longitude, coordinates.coordinates[2] AS latitude,
      in_reply_to_screen_name AS reply_to_screen_name, conversation_id, "user".location AS user_location,
      "user".verified AS user_verified, place.full_name AS place, ${listOf('attached.media', 'type')} AS media,
      rt.retweet_count AS original_retweet_count, rt.favorite_count AS original_like_count,
      nullif(edit_history.initial_tweet_id, id) AS edit_of_id,
      coalesce(rt.truncated, truncated) AND coalesce(rt.extended_tweet, extended_tweet) IS NULL AS truncated
    FROM (
      SELECT *, coalesce(rt.quoted_status, quoted_status) AS quoted,
        coalesce(rt.extended_tweet.entities, rt.entities, extended_tweet.entities, entities) AS whole,
        coalesce(rt.extended_tweet.extended_entities, rt.extended_entities, extended_tweet.extended_entities,
          extended_entities) AS attached
      FROM (SELECT *, retweeted_status AS rt FROM ${tweetsWith(COLUMNS)})
      WHERE id IS NOT NULL
    )
  ) TO '${output}' (COMPRESSION zstd)`;

const SEVEN_TO_PARQUET = `
  COPY (
    SELECT id, "user".id AS user_id, ${CREATED_AT}, lang, text, ${listOf('entities.hashtags', 'text')} AS hashtags,
      retweeted_status.id AS retweet_of_id
    FROM ${tweetsWith(SEVEN_COLUMNS)} WHERE id IS NOT NULL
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
const tweets = (await connection.run(flag === '--seven' ? SEVEN_TO_PARQUET : TO_PARQUET, { input }))
  .rowsChanged;
if (flag === '--rollup') await connection.run(ROLLUP);
console.log(JSON.stringify({ tweets }));
