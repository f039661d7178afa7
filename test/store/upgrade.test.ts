// Stores of format 1 beside stores of format 2, and the way from one to the other.
import { describe, expect, it } from 'vitest';
import { compact, ingest, merge, stats, verify } from '../../dist/index.js';
import { connect, initialise } from '../../dist/store/catalog.js';
import { FIRST_WIDTH, migrate } from '../../dist/store/migrations.js';
import { startUpgrade } from '../../dist/store/upgrade.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { TWEET_COLUMN_NAMES } from '../../dist/tweet/columns.js';
import { fixture } from '../support/cli.js';
import { query, tweetsIn } from '../support/duckdb.js';
import {
  copyOfFixture,
  killedAt,
  storedCounts,
  storedTweets,
  widthsOf,
  withCatalog,
} from '../support/upkeep.js';

const WIDTH = TWEET_COLUMN_NAMES.length;
const [OLD, NEW] = [TWEET_COLUMN_NAMES.slice(0, FIRST_WIDTH), TWEET_COLUMN_NAMES.slice(FIRST_WIDTH)];
const TWEET = '{"id_str":"1146200000000000000","text":"new","user":{"id_str":"1","location":"Porto"}}';
const NOT_KEPT = /has format 1, so these columns are not kept: reply_to_screen_name, .*compact --upgrade/g;

const oldCells = (store) => query(`SELECT ${OLD} FROM ${tweetsIn(store)} ORDER BY id`);
const places = async (store) =>
  (await query(`SELECT user_location FROM ${tweetsIn(store)} WHERE user_location = 'Porto'`)).length;

async function expectSound(store, formatVersion, tweets) {
  expect(await stats({ store })).toMatchObject({ formatVersion, tweets });
  expect(await widthsOf(store)).toEqual([formatVersion === 1 ? FIRST_WIDTH : WIDTH]);
  expect((await verify({ store })).faults).toEqual([]);
}

it('the steps give a released catalog the tables of a new one', () => {
  const tables = (catalog) => catalog.prepare('SELECT sql FROM sqlite_schema ORDER BY name').pluck().all();
  const { store } = copyOfFixture('store-v1');
  expect(withCatalog(store, tables)).toEqual(tables(initialise(connect(':memory:'), FIRST_WIDTH)));
  withCatalog(store, (catalog) => migrate(catalog));
  expect(withCatalog(store, tables)).toEqual(tables(initialise(connect(':memory:'))));
});

describe('a store of format 1', () => {
  it('keeps its columns through ingest and compact, and says so once', async () => {
    const { run, store } = copyOfFixture('store-v1');
    const { stderr } = run(['ingest', fixture('archive.tar'), '--part-size', '100']);
    expect(stderr.match(NOT_KEPT)).toHaveLength(1);
    await expectSound(store, 1, 491 + 2160);
    await compact({ store, dropDeleted: true });
    await expectSound(store, 1, expect.any(Number));
  });

  it("clears the first release's counts when a file that they include goes", async () => {
    const { store } = copyOfFixture('store-v1');
    const counts = `SELECT (SELECT count(*) FROM hours) + (SELECT count(*) FROM files WHERE counted)`;
    const left = () => withCatalog(store, (catalog) => catalog.prepare(counts).pluck().get());
    expect(left()).toBeGreaterThan(0);
    await compact({ store });
    expect(left()).toBe(0);
  });

  it('takes a store of format 2 without the new columns, and says so', async () => {
    const { run, store } = copyOfFixture('store-v1');
    const { stderr, status } = run(['merge', fixture('store-v2')]);
    expect([status, stderr.match(NOT_KEPT)?.length]).toEqual([0, 1]);
    await expectSound(store, 1, 491 + (await stats({ store: fixture('store-v2') })).tweets);
  });

  it('is linked into another of its format, and widened for one of format 2', async () => {
    const { store, path, write } = copyOfFixture('store-v1');
    const other = copyOfFixture('store-v1').store;
    await ingest([write('a.json', TWEET)], { store: other, jobs: 1 });
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    expect(await merge([other], { store, onWarning })).toMatchObject({ tweets: 1, linked: 1, rewritten: 0 });

    await merge([store], { store: path('new'), onWarning });
    await expectSound(path('new'), 2, 492);
    expect(await oldCells(path('new'))).toEqual(await oldCells(store));
    expect(warnings).toEqual([]);
  });
});

describe('compact --upgrade', () => {
  it('adds null columns, changes no answer, and lets new tweets fill them', async () => {
    const { run, ok, store } = copyOfFixture('store-v1');
    const answers = async () => [
      await oldCells(store),
      await storedCounts(store),
      ok(['export']).split('\n').sort(),
    ];
    const before = await answers();
    expect(run(['compact', '--upgrade']).stderr).toMatch(/^Upgraded 1 file\. Compacted 7 files/);
    await expectSound(store, 2, 491);
    expect(await answers()).toEqual(before);
    const filled = NEW.map((name) => `${name} IS NOT NULL`).join(' OR ');
    expect(await query(`SELECT id FROM ${tweetsIn(store)} WHERE ${filled}`)).toEqual([]);

    expect(run(['ingest', '-'], { input: TWEET }).stderr).not.toContain('not kept');
    expect(await places(store)).toBe(1);
    expect(await compact({ store, upgrade: true })).toMatchObject({ upgraded: 0 });
  });

  it('survives a kill before each of its renames, removals and syncs', { timeout: 300_000 }, async () => {
    const tweets = await storedTweets(fixture('store-v1'));
    const cells = await oldCells(fixture('store-v1'));
    const seen = new Set();
    for (let step = 1; ; step++) {
      const work = copyOfFixture('store-v1');
      const { store } = work;
      if (!killedAt(step, work, ['compact', '--upgrade'])) break;
      seen.add(`${await widthsOf(store)}`);
      expect(await storedTweets(store), `step ${step}`).toEqual(tweets);
      expect((await verify({ store })).faults).toEqual([]);
      await compact({ store, upgrade: true });
      await expectSound(store, 2, 491);
      expect(await oldCells(store)).toEqual(cells);
    }
    expect([...seen]).toEqual([`${FIRST_WIDTH}`, `${FIRST_WIDTH},${WIDTH}`, `${WIDTH}`]);
  });

  function halfUpgraded() {
    const work = copyOfFixture('store-v1');
    const store = openWritableStore(work);
    startUpgrade(store);
    store.close();
    return work;
  }

  it.each([
    ['ingest', ({ store, write }) => ingest([write('a.json', TWEET)], { store, jobs: 1 })],
    ['merge', ({ store }) => merge([fixture('store-v2')], { store })],
    ['compact', ({ store }) => compact({ store })],
    ['repair', ({ store }) => verify({ store, repair: true })],
  ])('is finished by %s if it was cut short', async (_, command) => {
    const work = halfUpgraded();
    await command(work);
    await expectSound(work.store, 2, expect.any(Number));
  });

  it('that was cut short leaves a store that can be merged from', async () => {
    const { store, path } = halfUpgraded();
    await merge([store], { store: path('new') });
    await expectSound(path('new'), 2, 491);
  });
});

it('a store with columns that only a later oldnews knows is refused, even by repair', async () => {
  const { store } = copyOfFixture('store-v2');
  withCatalog(store, (catalog) => catalog.exec(`UPDATE layout SET width = ${WIDTH + 1}`));
  for (const command of [stats, compact, verify]) {
    await expect(command({ store, repair: true })).rejects.toThrow(`has ${WIDTH + 1} columns of tweets`);
  }
});
