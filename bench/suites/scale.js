// Whether the costs stay in proportion as the work grows: merging shards, a tenfold input, a large store, and tiny
// members.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { batchOf, toPlain } from '../../dist/arrow/batch.js';
import { readMembers } from '../../dist/input/members.js';
import { stagePart } from '../../dist/store/part.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { formatTime, MINUTE } from '../../dist/time.js';
import { TWEET_COLUMNS } from '../../dist/tweet/columns.js';
import { formatCount } from '../../dist/words.js';
import { figure, oldnews, quote, race, ratio, run as shell } from '../measure.js';

export const needsArchive = true;

export async function run(setting) {
  const tweets = merging(setting);
  tenfold(setting, tweets);
  oneMoreMinute(setting);
  await tinyMembers(setting);
}

const ingest = (input, store, options = '') =>
  `${oldnews} ingest ${input} --store ${store} --format json ${options}`;
const tweetsOf = ({ stdout }) => JSON.parse(stdout).tweets;

function expectSame(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what}: ${actual} tweets, not ${expected}`);
}

/** Gives the number of tweets in the archive. */
function merging({ archive, folder, rounds }) {
  const shards = [1, 2, 3].map((number) => ingest(quote(archive), `shards/${number}`, `--shard ${number}/3`));
  const times = race(
    {
      plain: { prepare: 'rm -rf plain', command: ingest(quote(archive), 'plain') },
      shards: { prepare: 'rm -rf shards', command: shards.join(' && ') },
      merge: { prepare: 'rm -rf merged', command: `${oldnews} merge shards/* --store merged --format json` },
    },
    { folder, rounds: Math.min(rounds, 3) },
  );
  expectSame('the merged store', tweetsOf(times.merge), tweetsOf(times.plain));
  ratio('Merging three shards, against ingesting them in turn', times.merge, times.shards, { atMost: 0.15 });
  ratio('The same, against one plain ingest', times.merge, times.plain);
  const { linked, rewritten } = JSON.parse(times.merge.stdout);
  figure('Files that the merge had to rewrite', rewritten, { detail: `${linked} were linked` });
  return tweetsOf(times.plain);
}

/** As many as the real stream has. */
const TWEETS_A_MINUTE = 3000;
const START = Date.UTC(2019, 7, 1);

function generate(folder, name, tweets, since) {
  const until = since + Math.ceil(tweets / TWEETS_A_MINUTE) * MINUTE;
  const window = `--since ${formatTime(since)} --until ${formatTime(until)}`;
  shell(`${oldnews} generate archive ${name} --tweets ${tweets} ${window}`, folder);
}

/** Both inputs are synthetic, since compressing ten times the archive with bzip2 would take a quarter of an hour. */
function tenfold({ folder, rounds }, tweets) {
  generate(folder, 'small', tweets, START);
  generate(folder, 'large', 10 * tweets, START);
  const contender = (name) => ({ prepare: 'rm -rf store', command: ingest(name, 'store') });
  const { small, large } = race(
    { small: contender('small'), large: contender('large') },
    { folder, rounds: Math.min(rounds, 3) },
  );
  expectSame('the tenfold store', tweetsOf(large), 10 * tweets);
  const detail = (field, unit) =>
    `${large[field].toPrecision(3)} ${unit} for ${formatCount(10 * tweets)} tweets, ${small[field].toPrecision(3)} ${unit} for ${formatCount(tweets)}`;
  figure('Time per tweet at ten times the size', large.seconds / 10 / small.seconds, {
    unit: '×',
    atMost: 1.15,
    detail: detail('seconds', 's'),
  });
  figure('Peak memory at ten times the size', large.megabytes / small.megabytes, {
    unit: '×',
    atMost: 1.15,
    detail: detail('megabytes', 'MB'),
  });
  shell('rm -r small large store', folder);
}

const [FILES, ROWS_A_FILE] = [250, 80_000];
const TWITTER_EPOCH = 1_288_834_974_657;

/**
 * 20 million tweets and the catalog's record of their minutes. Only `id` and `created_at` are filled: ingest reads
 * no other column of what is stored, and full rows would take minutes to write. Gives the number of minutes.
 */
function buildLargeStore(folder) {
  const nulls = Array(ROWS_A_FILE).fill(null);
  const rows = toPlain(
    batchOf(TWEET_COLUMNS, Object.fromEntries(Object.keys(TWEET_COLUMNS).map((name) => [name, nulls]))),
  );
  const [ids, times] = [new BigInt64Array(ROWS_A_FILE), new BigInt64Array(ROWS_A_FILE)];
  rows.columns.id = { length: ROWS_A_FILE, values: ids };
  rows.columns.created_at = { length: ROWS_A_FILE, values: times };

  const store = openWritableStore({ store: folder });
  let time = START;
  for (let file = 0; file < FILES; file++) {
    for (let row = 0; row < ROWS_A_FILE; row++, time += MINUTE / TWEETS_A_MINUTE) {
      times[row] = BigInt(time);
      ids[row] = BigInt(time - TWITTER_EPOCH) << 22n;
    }
    store.commit({ add: [stagePart(store.staging, 'tweets', [rows])] });
  }
  const minutes = Math.ceil((time - START) / MINUTE);
  store.catalog.exec(`
    INSERT INTO inputs (id, path, share, stamp, complete) VALUES (1, 'earlier.tar', '', '0 0 0', 1);
    WITH RECURSIVE minutes (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM minutes WHERE n < ${minutes})
    INSERT INTO pieces (input_id, member, fingerprint, tweets, duplicates, deletes, notices, blank_lines, line_feeds)
    SELECT 1, n, n, ${TWEETS_A_MINUTE}, 0, 0, 0, 0, ${TWEETS_A_MINUTE} FROM minutes`);
  store.close();
  return minutes;
}

function oneMoreMinute({ folder, rounds }) {
  const minutes = buildLargeStore(join(folder, 'large'));
  generate(folder, 'next', TWEETS_A_MINUTE, START + minutes * MINUTE);
  generate(folder, 'late', TWEETS_A_MINUTE, START + (minutes >> 1) * MINUTE);
  const copy = 'rm -rf store && cp -al large store && cp --remove-destination large/catalog.sqlite store/';
  const { empty, next, late } = race(
    {
      empty: { prepare: 'rm -rf store', command: ingest('next', 'store') },
      next: { prepare: copy, command: ingest('next', 'store') },
      late: { prepare: copy, command: ingest('late', 'store') },
    },
    { folder, rounds },
  );
  for (const one of [empty, next, late]) expectSame('a minute', tweetsOf(one), TWEETS_A_MINUTE);
  const stored = formatCount(FILES * ROWS_A_FILE);
  ratio(`The next minute into ${stored} tweets, against an empty store`, next, empty, { atMost: 1.25 });
  ratio('A minute from their midst, checked against the IDs there', late, empty);
}

const TINY_MEMBERS = 20_000;

async function tinyMembers({ archive, folder, rounds }) {
  const lines = [];
  for await (const { bytes } of readMembers([archive])) {
    const text = (await buffer(bytes)).toString();
    lines.push(...text.split('\n').filter((line) => line.includes('"text":')));
    if (lines.length >= TINY_MEMBERS) break;
  }
  const contenders = {};
  for (const [name, size] of Object.entries({ tiny: 1, minutes: TWEETS_A_MINUTE })) {
    const tar = pack();
    const tweets = lines.slice(0, TINY_MEMBERS);
    for (let at = 0; at < tweets.length; at += size)
      tar.entry({ name: `${at}.json.gz` }, gzipSync(`${tweets.slice(at, at + size).join('\n')}\n`));
    tar.finalize();
    writeFileSync(join(folder, `${name}.tar`), await buffer(tar));
    contenders[name] = { prepare: 'rm -rf store', command: ingest(`${name}.tar`, 'store') };
  }
  const { tiny, minutes } = race(contenders, { folder, rounds: Math.min(rounds, 3) });
  expectSame('the tiny members', tweetsOf(tiny), tweetsOf(minutes));
  ratio('A tar with a member for each tweet, against minute files', tiny, minutes, { atMost: 1.5 });
}
