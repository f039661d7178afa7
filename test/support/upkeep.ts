// Small stores to merge, compact and break, and what is in them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { batchOf, toPlain } from '../../dist/arrow/batch.js';
import { rollup, stats } from '../../dist/index.js';
import { stagePart } from '../../dist/store/part.js';
import { scanTweets } from '../../dist/store/scan.js';
import { openStore } from '../../dist/store/store.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { DELETE_COLUMNS } from '../../dist/tweet/columns.js';
import { rowsOf } from './counts.js';
import { query, tweetsIn } from './duckdb.js';

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);

/** Tweet `n` is `n` hours into 31 July 2019, so that from 24 on they are of August. */
export const tweetsNumbered = (numbers, text = 'first') =>
  numbers.map((n) => ({
    id: 2n ** 62n + BigInt(n),
    created_at: Date.UTC(2019, 6, 31, n),
    lang: ['en', 'ja', null][n % 3],
    hashtags: ['rain', `tag${n % 5}`],
    text,
  }));

export function addDeletes(folder, tweets) {
  const id = tweets.map((tweet) => tweet.id);
  const rows = batchOf(DELETE_COLUMNS, { id, user_id: id.map(() => 1n), deleted_at: id.map(() => null) });
  const store = openWritableStore({ store: folder });
  store.commit({ add: [stagePart(store.staging, 'deletes', toPlain(rows))] });
  store.close();
}

export function withCatalog(folder, use) {
  const store = openStore({ store: folder });
  try {
    return use(store.catalog);
  } finally {
    store.close();
  }
}

/** `[id, text]` of each tweet, by ID. */
export async function storedTweets(folder) {
  const store = openStore({ store: folder });
  const rows = [];
  for await (const batch of scanTweets(store, { columns: ['id', 'text'] })) {
    for (const { id, text } of batch) rows.push([id, text]);
  }
  store.close();
  return rows.sort(([a], [b]) => Number(a - b));
}

export const idsAndTexts = (tweets) =>
  tweets.map(({ id, text }) => [id, text]).sort(([a], [b]) => Number(a - b));

export const storedCounts = (folder, options = {}) => rowsOf(rollup([], { store: folder, ...options }));

export const parquetFiles = (folder, kind = 'tweets') =>
  readdirSync(join(folder, kind), { recursive: true })
    .filter((path) => path.endsWith('.parquet'))
    .map((path) => join(folder, kind, path))
    .sort();

/** Every cell of every tweet and delete, as DuckDB finds them on disk, and the hourly counts. */
export async function contentsOf(folder) {
  const inSql = folder.replaceAll("'", "''");
  const digest = (table) => `(SELECT [count(*), count(DISTINCT id), sum(hash(t))] FROM ${table} t)`;
  const [files] = await query(
    `SELECT ${digest(tweetsIn(inSql))} AS tweets, ${digest(`'${inSql}/deletes/**/*.parquet'`)} AS deletes`,
  );
  return { ...files, counts: await storedCounts(folder) };
}

/** What `stats` says, but for how the rows are cut into files. */
export async function totalsOf(store) {
  return { ...(await stats({ store })), files: undefined, bytes: undefined };
}
