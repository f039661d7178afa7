// The scan and the index on a day's worth of tweets, as whole commands against DuckDB on the same files.
import { deepStrictEqual, ok } from 'node:assert';
import { linkSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { exportTweets, stats } from '../../dist/index.js';
import { recordFile, tweetFiles } from '../../dist/store/files.js';
import { askCatalog } from '../../dist/store/store.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { formatBytes, formatCount } from '../../dist/words.js';
import { RARE, writeDay } from '../day.js';
import {
  figure,
  ingestOf,
  madeFrom,
  mainThreadShare,
  oldnews,
  quote,
  race,
  ratio,
  script,
  run as timed,
} from '../measure.js';

export const needsArchive = true;

/** What the tokeniser takes for the edge of a word, as nearly as a regular expression can say it. */
const wordIn = (word) => `regexp_matches(text, '(?i)(^|[^\\pL\\pN@/])${word}($|[^\\pL\\pN])')`;

export async function run({ archive, folder, rounds }) {
  const ingested = race({ ingest: ingestOf(quote(archive)) }, { folder, rounds: 1 }).ingest;
  const day = await madeFrom({ archive, folder }, 'day', (to) => writeDay(join(folder, 'oldnews-store'), to));
  const ours = (args, store = day) => `${oldnews} ${args} --store ${quote(store)} --quiet`;
  const unindex = `rm -rf ${quote(day)}/index`;
  const settings = { folder, rounds };

  /** Both sides write CSV, whose first columns must be the same. */
  function againstDuckdb(what, args, sql, atMost) {
    const times = race(
      {
        ours: `${ours(args)} > ours.csv`,
        duckdb: `${script('rivals/duckdb-ask.js')} ${quote(day)} ${quote(sql)} theirs.csv`,
      },
      settings,
    );
    const [found, expected] = ['ours.csv', 'theirs.csv'].map((name) => idsIn(join(folder, name)));
    ok(found.length > 0);
    deepStrictEqual(found, expected);
    ratio(`${what} (${formatCount(found.length)} tweets)`, times.ours, times.duckdb, { atMost });
    return times.ours;
  }
  const exporting = (what, args, where, atMost) =>
    againstDuckdb(what, `${args} --format csv`, `FROM tweets WHERE ${where}`, atMost);
  const byAuthor = `lower(user_screen_name) = '${RARE.user}'`;
  const withTag = (tag) => `list_contains(list_transform(hashtags, lambda tag: lower(tag)), '${tag}')`;

  timed(unindex, folder);
  const match = exporting(
    '`export --match`',
    `export --match '(?i)${RARE.word}'`,
    `regexp_matches(text, '(?i)${RARE.word}')`,
    3,
  );
  exporting(
    '`export --match`, common',
    `export --match 'heat ?wave|[Ee]clipse'`,
    `regexp_matches(text, 'heat ?wave|[Ee]clipse')`,
    3,
  );
  exporting('`export --user`', `export --user ${RARE.user}`, byAuthor, 2);
  exporting('`export --hashtag`', `export --hashtag ${RARE.tag}`, withTag(RARE.tag), 1.5);
  exporting('`export --hashtag`, common', 'export --hashtag nowplaying', withTag('nowplaying'), 1.5);
  const { unhelped } = race({ unhelped: `${ours(`search ${RARE.word}`)} >/dev/null` }, settings);
  ratio('`search` with no index, against `export --match`', unhelped, match, { atMost: 1 });
  await longLists(day, ours, settings);

  mainThreadShare('indexing', ours('index'), folder);
  const { indexing } = race(
    { indexing: { prepare: unindex, command: ours('index') } },
    { folder, rounds: Math.min(rounds, 3) },
  );
  const { tweets, bytes, indexBytes } = await stats({ store: day });
  const ingesting = { seconds: (ingested.seconds * tweets) / JSON.parse(ingested.stdout).tweets };
  ratio('Indexing all kinds, against ingesting as many tweets from bzip2', indexing, ingesting, {
    atMost: 0.35,
  });
  figure('Its size, as a share of the Parquet', (100 * indexBytes) / bytes, {
    unit: '%',
    atMost: 20,
    detail: `${formatBytes(indexBytes)} for ${formatBytes(bytes)}`,
  });
  figure('Its peak memory', indexing.megabytes, { unit: ' MB', atMost: 1000 });

  exporting('`search` for a rare word', `search ${RARE.word}`, wordIn(RARE.word), 0.33);
  exporting('`search` for an author', `search from:${RARE.user}`, byAuthor, 0.33);
  const hourly = `SELECT count(*) FILTER (${wordIn('tomorrow')}) AS count FROM tweets GROUP BY date_trunc('hour', created_at) ORDER BY min(created_at)`;
  const series = race(
    {
      ours: `${ours('series --query tomorrow --by hour')} | cut -d, -f3`,
      duckdb: `${script('rivals/duckdb-ask.js')} ${quote(day)} ${quote(hourly)} theirs.csv && cat theirs.csv`,
    },
    settings,
  );
  deepStrictEqual(series.ours.stdout, series.duckdb.stdout);
  ratio("A word's hourly `series`", series.ours, series.duckdb, { atMost: 0.2 });

  const tenfold = join(folder, 'tenfold');
  await linkTenfold(day, tenfold);
  mainThreadShare('a scan of ten days', `${ours(`search ${RARE.word}`, tenfold)} >/dev/null`, folder);
  const large = timed(ours('index --of word,user', tenfold), folder);
  figure('Peak memory of indexing words and users at ten times the tweets', large.megabytes, {
    unit: ' MB',
    atMost: 1000,
  });
  for (const args of [
    'series --query tomorrow --by hour',
    `search ${RARE.word}`,
    `search from:${RARE.user}`,
  ]) {
    const times = race(
      { one: `${ours(args)} >/dev/null`, ten: `${ours(args, tenfold)} >/dev/null` },
      settings,
    );
    ratio(`\`${args}\` at ten times the tweets`, times.ten, times.one, { atMost: 2 });
  }
}

/** A row starts with a tweet's ID, and no line inside a text does. */
const idsIn = (path) => (readFileSync(path, 'utf8').match(/^\d{19}(?=,)/gm) ?? []).sort();

/** Each list finds the same few tweets, among entries that the store does not have. */
async function longLists(day, ours, settings) {
  const wanted = [];
  for await (const batch of exportTweets({ store: day, user: RARE.user, ids: true }))
    wanted.push(...batch.getChild('id'));
  const step = (wanted.at(-1) - wanted[0]) / 10_000_000n;
  const lists = {
    tweets: [10_000_000, wanted, (at) => wanted[0] + 1n + BigInt((at * 7919) % 10_000_000) * step],
    users: [100_000, [RARE.user], (at) => `no_one_${at}`],
    words: [100_000, [RARE.word], (at) => `noword${at}`],
  };
  for (const [name, [length, found, absent]] of Object.entries(lists)) {
    const commandFor = (size) => {
      const path = join(settings.folder, `${name}-${size}.txt`);
      writeFileSync(
        path,
        [...found, ...Array.from({ length: size - found.length }, (_, at) => absent(at))].join('\n'),
      );
      return ours(`export --${name} ${quote(path)} --ids`);
    };
    const times = race({ short: commandFor(10), long: commandFor(length) }, settings);
    deepStrictEqual(times.long.stdout, times.short.stdout);
    ratio(`\`--${name}\` with ${formatCount(length)} entries, against ten`, times.long, times.short);
  }
}

/**
 * The day's files, and links to those without the rare terms under new names until there are ten times the tweets.
 * IDs repeat, which no search minds.
 */
async function linkTenfold(day, folder) {
  const rare = [];
  for await (const batch of exportTweets({ store: day, user: RARE.user, ids: true }))
    rare.push(...batch.getChild('id'));
  const files = askCatalog({ store: day }, (catalog) => tweetFiles(catalog));
  const plain = files.filter(({ minId, maxId }) => !rare.some((id) => id >= minId && id <= maxId));
  const store = openWritableStore({ store: folder });
  for (let at = 0; at < 10 * files.length; at++) {
    const file = files[at] ?? plain[at % plain.length];
    const path = file.path.replace(/\w{8}\.parquet$/, `${at.toString(16).padStart(8, '0')}.parquet`);
    mkdirSync(dirname(store.pathOf({ path })), { recursive: true });
    linkSync(join(day, file.path), store.pathOf({ path }));
    recordFile(store.catalog, { ...file, path });
  }
  store.close();
}
