import { copyFileSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { verify } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import { plainRollup } from '../support/counts.js';
import { addTweets } from '../support/store.js';
import {
  addDeletes,
  parquetFiles,
  range,
  storedCounts,
  tweetsNumbered,
  withCatalog,
} from '../support/upkeep.js';

const TWEETS = tweetsNumbered(range(1, 90));

async function soundStore() {
  const work = scratch();
  const store = work.path('oldnews-store');
  addTweets(store, TWEETS);
  addDeletes(store, TWEETS.slice(0, 3));
  await storedCounts(store);
  return { ...work, store, file: parquetFiles(store)[0] };
}

function flipByte(path, at) {
  const bytes = readFileSync(path);
  bytes[at] ^= 1;
  writeFileSync(path, bytes);
}

const indexFiles = (store) =>
  readdirSync(join(store, 'index', 'hashtag')).map((name) => join(store, 'index', 'hashtag', name));

const change =
  (text) =>
  ({ store }) =>
    withCatalog(store, (catalog) => catalog.exec(text));

describe('verify', () => {
  it('passes a sound store, and changes nothing', async () => {
    const { run, ok, store } = await soundStore();
    addTweets(store, tweetsNumbered([91]));
    const before = readFileSync(join(store, 'catalog.sqlite'));
    expect(run(['verify'])).toMatchObject({
      status: 0,
      stderr: 'Checked 91 tweets and 4 files: all is well.\n',
    });
    expect(JSON.parse(ok(['verify', '--format', 'json']))).toEqual({ files: 4, tweets: 91, faults: [] });
    expect(readFileSync(join(store, 'catalog.sqlite')).equals(before)).toBe(true);
  });

  it.each([
    ['a missing file', ({ file }) => rmSync(file), /it is missing/],
    ['a cut file', ({ file }) => truncateSync(file, 100), /it has 100 bytes, not the/],
    ['a flipped bit', ({ file }) => flipByte(file, 200), /it fails its checksum/],
    ['a bad file of deletes', ({ store }) => flipByte(parquetFiles(store, 'deletes')[0], 9), /its checksum/],
    [
      'a wrong row count',
      change('UPDATE files SET rows = 5 WHERE id = 1'),
      /23 rows, and the catalog says 5/,
    ],
    ['a wrong range of IDs', change('UPDATE files SET max_id = max_id - 1 WHERE id = 1'), /other IDs/],
    ['a wrong range of times', change('UPDATE files SET max_time = 0 WHERE id = 1'), /other times/],
    [
      'an ID in two files',
      ({ store }) => addTweets(store, tweetsNumbered([5, 7])),
      /repeats 2 IDs of tweets/,
    ],
    ['an ID twice in a file', ({ store }) => addTweets(store, tweetsNumbered([99, 99])), /the ID \d+ twice/],
    ['a damaged index', ({ store }) => flipByte(indexFiles(store)[0], 20), /it fails its checksum/],
  ])('finds %s, and repairs it', async (_, damage, cause) => {
    const work = await soundStore();
    const { store } = work;
    damage(work);
    expect((await verify({ store })).faults[0]).toMatchObject({
      cause: expect.stringMatching(cause),
      repaired: false,
    });
    expect((await verify({ store, repair: true })).faults[0]).toMatchObject({ repaired: true });
    await storedCounts(store);
    expect((await verify({ store })).faults).toEqual([]);
  });

  it('names the file and the remedy, exits with 1, and keeps a file that it sets aside', async () => {
    const { run, store, file, path } = await soundStore();
    flipByte(file, 200);
    const { status, stderr } = run(['verify']);
    expect(status).toBe(1);
    expect(stderr).toContain(
      `oldnews-store/tweets/month=2019-07/${basename(file)}: it fails its checksum. Restore`,
    );

    const bytes = readFileSync(file);
    expect(run(['verify', '--repair'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('1 repaired'),
    });
    expect(readFileSync(path('oldnews-store/damaged', basename(file)))).toEqual(bytes);
    expect(await storedCounts(store)).toEqual(plainRollup(TWEETS.slice(23)));
  });

  it("reports a stranger's file, and leaves it where it is", async () => {
    const { store, file } = await soundStore();
    copyFileSync(file, join(dirname(file), 'copy.parquet'));
    const { faults } = await verify({ store, repair: true });
    expect(faults).toMatchObject([{ path: 'tweets/month=2019-07/copy.parquet', repaired: false }]);
    expect(parquetFiles(store)).toHaveLength(3);
  });

  it('reports a damaged catalog', async () => {
    const { run, store } = await soundStore();
    const page = withCatalog(store, (catalog) =>
      catalog.prepare(`SELECT rootpage FROM sqlite_schema WHERE name = 'files'`).pluck().get(),
    );
    flipByte(join(store, 'catalog.sqlite'), (page - 1) * 4096);
    expect(run(['verify'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('SQLite finds it damaged'),
    });
  });

  it('makes no store where there is none', async () => {
    const { path } = scratch();
    await expect(verify({ store: path('none'), repair: true })).rejects.toThrow(/there is no store at/);
  });
});
