// Questions across ten years, answered from the index and by DuckDB from the same store's Parquet.
import { deepStrictEqual, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { coinedWord } from '../../dist/generate/vocabulary.js';
import { series, stats, top } from '../../dist/index.js';
import { formatBytes, formatCount } from '../../dist/words.js';
import { figure, median, oldnews, quote, race, ratio, run as timed } from '../measure.js';
import { writeYears } from '../years.js';

const BIN = fileURLToPath(new URL('../../bin/oldnews.js', import.meta.url));

/** Used on nearly every day, which makes for the longest answer. */
const TAG = coinedWord(10);

export async function run({ archive, folder, rounds }) {
  if (archive) afterIngest(archive, { folder, rounds });

  const store = join(folder, 'years');
  writeYears(store);
  const counting = timed(`${oldnews} top --store years`, folder);
  const duckdb = await (await DuckDBInstance.create()).connect();
  const ask = async (sql) => (await duckdb.runAndReadAll(sql)).getRows();
  const tweets = `read_parquet('${store}/tweets/**/*.parquet', hive_partitioning = true)`;
  const uses = `(SELECT epoch_ms(created_at) AS ms, month, unnest(hashtags) AS tag FROM ${tweets})`;

  const [[pairs]] = await ask(`SELECT count(*) FROM (SELECT DISTINCT ms // 3600000, tag FROM ${uses})`);
  ok(pairs >= 5_000_000, `only ${pairs} pairs`);
  const { indexBytes: bytes } = await stats({ store });
  figure('Size of the index, for each (hour, tag) pair', bytes / Number(pairs), {
    unit: ' bytes',
    atMost: 16,
    detail: `${formatBytes(bytes)} for ${formatCount(pairs)} pairs`,
  });
  figure('Counting the ten years from nothing', counting.seconds, {
    unit: ' s',
    detail: `${Math.round(counting.megabytes)} MB at peak`,
  });

  await againstDuckdb("One tag's daily series", rounds, ['time', 'count', 'tweets'], {
    ours: () => series(TAG, { store, by: 'day' }),
    theirs: () =>
      ask(`SELECT epoch_ms(created_at) // 86400000 * 86400000 AS day,
                  sum(len(list_filter(hashtags, tag -> tag = '${TAG}'))), count(*)
           FROM ${tweets} GROUP BY day ORDER BY day`),
  });
  await againstDuckdb("A year's top 20", rounds, ['hashtag', 'count'], {
    ours: () => top({ store, since: '2019', until: '2020' }),
    theirs: () =>
      ask(`SELECT tag, count(*) AS n FROM ${uses} WHERE month BETWEEN '2019-01' AND '2019-12'
           GROUP BY tag ORDER BY n DESC, tag LIMIT 20`),
  });
  duckdb.closeSync();
  await startUp(store, rounds);
}

/** With no shell and no environment: either would add its time to both sides, and flatter the ratio. */
async function startUp(store, rounds) {
  const node =
    (...args) =>
    () =>
      execFileSync(process.execPath, args, { env: {} });
  const contenders = [node(BIN, 'series', TAG, '--store', store), node('-e', '0')];
  const [command, bare] = await medianTimes(contenders, 4 * rounds);
  ratio('The whole `series` command, against `node -e 0`', command, bare, { atMost: 3 });
}

/** The first `top` is a whole command: start-up, counting every new file, and the answer. */
function afterIngest(archive, settings) {
  const ingest = `${oldnews} ingest ${quote(archive)} --quiet`;
  const times = race(
    {
      ingest: { prepare: 'rm -rf oldnews-store fresh', command: `${ingest} --store oldnews-store` },
      update: { prepare: 'cp -r oldnews-store fresh', command: `${oldnews} top --store fresh` },
      rollup: `${oldnews} rollup --store oldnews-store >/dev/null`,
    },
    settings,
  );
  ratio('Bringing the counts up to date, against the `ingest`', times.update, times.ingest, { atMost: 0.15 });
  ratio('The first `rollup`, against the `ingest`', times.rollup, times.ingest);
}

/** Each of our answers opens the store afresh, while DuckDB stays open. Both must give the same rows. */
async function againstDuckdb(what, rounds, columns, { ours, theirs }) {
  const collect = async () => {
    const batches = [];
    for await (const batch of ours()) batches.push(batch);
    return batches;
  };
  const rows = (await collect()).flatMap((batch) =>
    [...batch].map((row) => columns.map((name) => row[name])),
  );
  deepStrictEqual(rows.map(String), (await theirs()).map(String));

  const [fast, slow] = await medianTimes([collect, theirs], 4 * rounds);
  figure(`${what}: times as fast as DuckDB`, slow.seconds / fast.seconds, {
    unit: '×',
    atLeast: 20,
    detail: `${(1000 * fast.seconds).toFixed(1)} ms against ${(1000 * slow.seconds).toFixed(0)} ms`,
  });
}

/** Runs the functions in turn, round after round. */
async function medianTimes(contenders, rounds) {
  const times = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, work] of contenders.entries()) {
      const started = performance.now();
      await work();
      times[at].push((performance.now() - started) / 1000);
    }
  }
  return times.map((all) => ({ seconds: median(all) }));
}
