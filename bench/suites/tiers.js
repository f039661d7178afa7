// Questions across ten years, answered from the tiers and by DuckDB from the same store's Parquet.
import { deepStrictEqual, ok } from 'node:assert';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { coinedWord } from '../../dist/generate/vocabulary.js';
import { series, top } from '../../dist/index.js';
import { openStore } from '../../dist/store/store.js';
import { formatBytes, formatCount } from '../../dist/words.js';
import { figure, median, oldnews, quote, race, ratio, run as timed } from '../measure.js';
import { writeYears } from '../years.js';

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
  const bytes = catalogBytes(store);
  figure('Size of the tiers, for each (hour, tag) pair', bytes / Number(pairs), {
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

  const { command, node } = race(
    { command: `${oldnews} series ${TAG} --store years`, node: `${quote(process.execPath)} -e 0` },
    { folder, rounds: 4 * rounds },
  );
  ratio('The whole `series` command, against `node -e 0`', command, node, { atMost: 3 });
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

/** The whole catalog, free pages and the list of files included. */
function catalogBytes(folder) {
  const store = openStore({ store: folder });
  const pragma = (name) => store.catalog.pragma(name, { simple: true });
  const bytes = pragma('page_count') * pragma('page_size');
  store.close();
  return bytes;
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

  const [oldnewsTimes, duckdbTimes] = [[], []];
  for (let round = 0; round < 2 * rounds; round++) {
    oldnewsTimes.push(await millisOf(collect));
    duckdbTimes.push(await millisOf(theirs));
  }
  const [fast, slow] = [median(oldnewsTimes), median(duckdbTimes)];
  figure(`${what}: times as fast as DuckDB`, slow / fast, {
    unit: '×',
    atLeast: 20,
    detail: `${fast.toFixed(1)} ms against ${slow.toFixed(0)} ms`,
  });
}

async function millisOf(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}
