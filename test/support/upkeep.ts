// Small stores to merge, compact and break, and what is in them.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { batchOf, toPlain } from '../../dist/arrow/batch.js';
import { exportTweets, rollup, stats } from '../../dist/index.js';
import { stagePart } from '../../dist/store/part.js';
import { openStore } from '../../dist/store/store.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { DELETE_COLUMNS } from '../../dist/tweet/columns.js';
import { fixture, scratch } from './cli.js';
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
  store.commit({ add: [stagePart(store.staging, 'deletes', [toPlain(rows)])] });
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
  const rows = [];
  for await (const batch of exportTweets({ store: folder, columns: ['id', 'text'], jobs: 1 })) {
    for (const { id, text } of batch) rows.push([id, text]);
  }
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

/** What `stats` says, but for how the rows are cut into files and what is indexed. */
export async function totalsOf(store) {
  return {
    ...(await stats({ store })),
    files: undefined,
    bytes: undefined,
    indexed: undefined,
    indexBytes: undefined,
  };
}

/** The number of columns in each file of tweets, as DuckDB finds them, each number once. */
export async function widthsOf(folder) {
  const rows = await query(
    `SELECT DISTINCT num_children::INTEGER AS width FROM parquet_schema('${folder}/tweets/**/*.parquet')
     WHERE num_children > 1 ORDER BY 1`,
  );
  return rows.map(({ width }) => width);
}

/** A scratch folder whose default store is a copy of a fixture. */
export function copyOfFixture(name) {
  const work = scratch();
  const store = work.path('oldnews-store');
  cpSync(fixture(name), store, { recursive: true });
  return { ...work, store };
}

const TRAP = `
  const fs = require('node:fs');
  let left = Number(process.env.FATAL_STEP);
  const step = () => --left === 0 && process.kill(process.pid, 'SIGKILL');
  for (const name of ['renameSync', 'unlinkSync', 'fsyncSync']) {
    const real = fs[name];
    fs[name] = (...args) => (step(), real(...args));
  }
  require('node:module').syncBuiltinESMExports();`;

/** Runs a command, and kills it just before its `step`th rename, removal or sync. False if it ended before that. */
export function killedAt(step, { write, run }, args) {
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(write('trap.cjs', TRAP))}`, FATAL_STEP: `${step}` };
  const { status, signal, stderr } = run(args, { env });
  if (signal !== 'SIGKILL' && status !== 0) throw new Error(stderr);
  return signal === 'SIGKILL';
}
