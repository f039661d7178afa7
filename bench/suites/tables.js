// Ingest of a large CSV against DuckDB's copy of it to Parquet. The rows are the archive's tweets, over and over at
// later times. OLDNEWS_BENCH_CSV_MB sets the size of each file, by default 1000.
import { strictEqual } from 'node:assert';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { figure, ingestOf, oldnews, quote, race, ratio, script, run as shell } from '../measure.js';

export const needsArchive = true;

const MEGABYTES = Number(process.env.OLDNEWS_BENCH_CSV_MB ?? 1000);

const words = (list) => `nullif(array_to_string(${list}, ' '), '')`;

/** The columns of two common kinds of file. The first leaves hashtags, mentions and links to be found in the text. */
const SHAPES = {
  'four columns': `id, strftime(time, '%Y-%m-%d %H:%M:%S+00:00') AS created_at, user_screen_name AS username, text`,
  "twarc's columns": `id, 'https://twitter.com/' || user_screen_name || '/status/' || id AS tweet_url,
    strftime(time, '%a %b %d %H:%M:%S +0000 %Y') AS created_at, user_screen_name, text,
    CASE WHEN retweet_of_id NOT NULL THEN 'retweet' WHEN quote_of_id NOT NULL THEN 'quote' ELSE 'original' END AS tweet_type,
    ${words('hashtags')} AS hashtags, ${words('urls')} AS urls, like_count AS favorite_count,
    reply_to_screen_name AS in_reply_to_screen_name, reply_to_id AS in_reply_to_status_id,
    reply_to_user_id AS in_reply_to_user_id, lang, place, retweet_count,
    coalesce(retweet_of_id, quote_of_id) AS retweet_or_quote_id,
    coalesce(retweet_of_screen_name, quote_of_screen_name) AS retweet_or_quote_screen_name,
    coalesce(retweet_of_user_id, quote_of_user_id) AS retweet_or_quote_user_id,
    '<a href="https://twitter.com" rel="nofollow">' || source || '</a>' AS source, user_id,
    user_followers AS user_followers_count, user_location, user_name, user_verified`,
};

/** A row every 20 ms, which is the Stream Grab's rate. */
async function writeCsv(store, columns, path, megabytes) {
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(
    `CREATE TABLE seed AS FROM read_parquet('${store}/tweets/**/*.parquet', hive_partitioning = false)`,
  );
  const [[count]] = (await connection.runAndReadAll('SELECT count(*) FROM seed')).getRows();
  const write = (rows) =>
    connection.run(`COPY (SELECT ${columns} FROM (
      SELECT seed.* EXCLUDE (id), ((1564617600000 + 20 * row - 1288834974657) << 22) + (seed.id & 4194303) AS id,
        epoch_ms(1564617600000 + 20 * row) AS time
      FROM range(${rows}) AS numbers(row) JOIN seed ON seed.rowid = row % ${count} ORDER BY row
    )) TO '${path}' (HEADER)`);
  await write(50_000);
  await write(Math.round((50_000 * megabytes * 1e6) / statSync(path).size));
  connection.closeSync();
}

export async function run({ archive, folder, rounds }) {
  shell(`${oldnews} ingest ${quote(archive)} --store seed -q --allow-damage`, folder);
  for (const [name, columns] of Object.entries(SHAPES)) {
    await writeCsv(join(folder, 'seed'), columns, join(folder, 'tweets.csv'), MEGABYTES);
    const contenders = {
      ours: ingestOf('tweets.csv'),
      duckdb: `${script('rivals/duckdb-csv.js')} tweets.csv rival.parquet`,
    };
    const { ours, duckdb } = race(contenders, { folder, rounds });
    const { tweets } = JSON.parse(ours.stdout);
    strictEqual(tweets, JSON.parse(duckdb.stdout).tweets);
    ratio(`${MEGABYTES} MB of CSV with ${name}, against DuckDB`, ours, duckdb, { atMost: 2 });
    figure('Peak memory', ours.megabytes, {
      unit: ' MB',
      detail: `${tweets} tweets; DuckDB took ${Math.round(duckdb.megabytes)} MB`,
    });
  }
}
