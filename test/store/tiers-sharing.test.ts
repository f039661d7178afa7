// Counts from a store that is being written, or that cannot be.
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { DAY } from '../../dist/time.js';
import { scratch } from '../support/cli.js';
import { csvLines, linesOf, plainRollup, streamOf, tweetsAt } from '../support/counts.js';
import { addTweets } from '../support/store.js';

const day = (number, length) =>
  tweetsAt(Date.UTC(2019, 6, 30) + number * DAY, length, (at) => ['rain', `tag${at % 700}`]);

/** Root ignores permissions, but not a header whose "write version" SQLite does not know. */
function makeReadOnly(catalog) {
  if (process.getuid?.() === 0) writeFileSync(catalog, readFileSync(catalog).fill(3, 18, 19));
  chmodSync(catalog, 0o444);
}

test('a read-only store answers in full, whether or not its counts are up to date', () => {
  const { ok, run, path } = scratch();
  const [counted, uncounted] = [
    [...day(0, 60), ...day(2, 5)],
    [...day(0, 7), ...day(4, 60)],
  ];
  for (const store of ['current', 'stale']) {
    addTweets(path(store), counted);
    ok(['top', '--store', store]);
  }
  addTweets(path('stale'), uncounted);
  for (const store of ['current', 'stale']) makeReadOnly(path(store, 'catalog.sqlite'));
  const before = readFileSync(path('stale', 'catalog.sqlite'));

  expect(run(['top', '--top', '1', '--store', 'current'])).toMatchObject({
    stdout: 'hashtag,count\nrain,65\n',
    stderr: '',
  });
  expect(run(['top', '--top', '1', '--store', 'stale'])).toMatchObject({
    status: 0,
    stdout: 'hashtag,count\nrain,132\n',
    stderr: expect.stringContaining('stale is read-only, so every run counts the hashtags of 2 files anew'),
  });
  expect(linesOf(ok(['series', 'rain', '--by', 'month', '--store', 'stale']))).toEqual([
    '2019-07-01T00:00:00Z,rain,67,67,1000000',
    '2019-08-01T00:00:00Z,rain,65,65,1000000',
  ]);
  expect(linesOf(ok(['rollup', '--store', 'stale']))).toEqual(
    csvLines(plainRollup([...counted, ...uncounted])),
  );
  expect(readFileSync(path('stale', 'catalog.sqlite')).equals(before)).toBe(true);
});

test('readers beside an ingest, and beside each other, see whole files and count each once', async () => {
  const { ok, start, path } = scratch();
  const days = [2, 0, 5, 1].map((number) => day(number, 3000));
  addTweets(path('oldnews-store'), days[0]);
  const answer = async (...args) => {
    const child = start(args);
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    expect([status, stderr]).toEqual([0, '']);
    return linesOf(stdout);
  };

  const ingest = start(['ingest', '-']);
  onTestFinished(() => ingest.kill('SIGKILL'));
  const ingested = once(ingest, 'close');
  await expect.poll(() => existsSync(path('oldnews-store', 'staging')), { timeout: 60_000 }).toBe(true);
  for (const tweets of days.slice(1)) {
    ingest.stdin.write(streamOf(tweets));
    if (tweets === days.at(-1)) ingest.stdin.end();
    const [[year], [leader]] = await Promise.all([answer('series', 'rain', '--by', 'year'), answer('top')]);
    // Every tweet has the tag, so its uses and the tweets collected can only differ in a torn read.
    expect(year).toMatch(/,rain,(\d{4,}),\1,1000000$/);
    expect(leader).toMatch(/^rain,\d{4,}$/);
  }
  expect(await ingested).toEqual([0, null]);
  expect(linesOf(ok(['rollup']))).toEqual(csvLines(plainRollup(days.flat())));
});
