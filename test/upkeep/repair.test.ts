// Slips with a store's catalog and folder. test/upkeep/mishaps.test.ts tries every file at random.
import {
  chmodSync,
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compact, ingest, merge, openState, stats, verify } from '../../dist/index.js';
import { fixture, scratch } from '../support/cli.js';
import { plainRollup } from '../support/counts.js';
import { addTweets } from '../support/store.js';
import {
  addDeletes,
  contentsOf,
  copyOfFixture,
  idsAndTexts,
  killedAt,
  parquetFiles,
  range,
  storedCounts,
  storedTweets,
  tweetsNumbered,
  widthsOf,
} from '../support/upkeep.js';

const TWEETS = tweetsNumbered(range(1, 60));
const REPAIR = /Run "oldnews verify --repair"/;

/** Three interleaved files a month. The catalog is copied when the store has two of each. */
async function storeWithBackup() {
  const work = scratch();
  const store = work.path('oldnews-store');
  const catalog = join(store, 'catalog.sqlite');
  const third = (turn) => TWEETS.filter((_, at) => at % 3 === turn);
  addTweets(store, third(0));
  addTweets(store, third(1));
  await storedCounts(store);
  cpSync(store, work.path('backup'), { recursive: true });
  addTweets(store, third(2));
  addDeletes(store, tweetsNumbered([1, 3, 40]));
  const restore = () => copyFileSync(work.path('backup', 'catalog.sqlite'), catalog);
  return { ...work, store, catalog, restore };
}

async function expectRepairTo(store, tweets) {
  const { faults } = await verify({ store, repair: true });
  expect(faults.length).toBeGreaterThan(0);
  expect(faults.filter(({ repaired }) => !repaired)).toEqual([]);
  expect(await storedTweets(store)).toEqual(idsAndTexts(tweets));
  expect(await storedCounts(store)).toEqual(plainRollup(tweets));
  expect(await verify({ store })).toMatchObject({ tweets: tweets.length, faults: [] });
}

describe('a lost catalog', () => {
  it.each([
    ['missing', (path) => rmSync(path)],
    ['empty', (path) => writeFileSync(path, '')],
    ['damaged', (path) => writeFileSync(path, 'x'.repeat(5000))],
  ])('that is %s stops every command but the repair, which rebuilds it', async (word, spoil) => {
    const { store, catalog, path, run } = await storeWithBackup();
    const [before, files] = [await contentsOf(store), parquetFiles(store)];
    spoil(catalog);
    const writers = [
      () => ingest([fixture('archive.tar')], { store }),
      () => compact({ store }),
      () => merge([path('backup')], { store }),
      () => merge([store], { store: path('backup') }),
    ];
    for (const command of [() => stats({ store }), () => storedCounts(store), ...writers]) {
      await expect(command()).rejects.toThrow(new RegExp(`catalog.sqlite .*${word}.*${REPAIR.source}`));
    }
    expect((await verify({ store })).faults).toMatchObject([{ path: 'catalog.sqlite', repaired: false }]);

    expect(run(['verify', '--repair'])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(
        /rebuilt from 7 files.*\nChecked 60 tweets and 7 files: 1 fault, 1 repaired/,
      ),
    });
    expect([await contentsOf(store), parquetFiles(store)]).toEqual([before, files]);
    expect(await stats({ store })).toMatchObject({ tweets: 60, deletes: 3, inputs: 0, formatVersion: 2 });
    expect(existsSync(join(store, 'damaged', 'catalog.sqlite'))).toBe(word === 'damaged');
  });

  it('of a released store comes back in format 1, with a word on the files that have no seal', async () => {
    const { store, run } = copyOfFixture('store-v1');
    rmSync(join(store, 'catalog.sqlite'));
    expect(run(['verify', '--repair']).stderr).toContain('7 files had no seal');
    expect(await stats({ store })).toMatchObject({ tweets: 491, deletes: 58, files: 7, formatVersion: 1 });
  });

  it('does not let a damaged file pass, or a misplaced one stay', async () => {
    const { store, catalog } = await storeWithBackup();
    const [bad, misplaced] = parquetFiles(store);
    const bytes = readFileSync(bad);
    bytes[300] ^= 1;
    writeFileSync(bad, bytes);
    renameSync(misplaced, join(store, 'deletes', basename(misplaced)));
    rmSync(catalog);
    await expectRepairTo(
      store,
      TWEETS.filter((_, at) => at >= 23 || at % 3 > 0),
    );
    expect(readFileSync(join(store, 'damaged', basename(bad)))).toEqual(bytes);
    expect(parquetFiles(store, 'deletes')).toHaveLength(1);
  });
});

describe('an older catalog', () => {
  const UNDELETED = TWEETS.filter((_, at) => ![1, 3, 40].includes(at + 1));

  it('stops the writers, and the repair takes the newer files back', async () => {
    const { store, restore, path } = await storeWithBackup();
    const files = parquetFiles(store);
    restore();
    await expect(compact({ store })).rejects.toThrow(/3 files that its catalog does not list/);
    await expect(ingest([fixture('archive.tar')], { store })).rejects.toThrow(REPAIR);
    await expect(merge([store], { store: path('new') })).rejects.toThrow(REPAIR);
    expect((await verify({ store })).faults).toHaveLength(3);
    await expectRepairTo(store, TWEETS);
    expect(parquetFiles(store)).toEqual(files);
  });

  it.each([
    ['a compaction', {}, TWEETS],
    ['dropping deleted tweets', { dropDeleted: true }, UNDELETED],
  ])(
    'from before %s gives each tweet once, with or without the files of its day',
    async (_, options, kept) => {
      for (const withFiles of [false, true]) {
        const { store, restore, path } = await storeWithBackup();
        await compact({ store, ...options });
        restore();
        if (withFiles) cpSync(path('backup', 'tweets'), join(store, 'tweets'), { recursive: true });
        await expectRepairTo(store, kept);
        expect(await merge([path('backup')], { store })).toMatchObject({ tweets: 0 });
      }
    },
  );

  it('from before an upgrade ends in format 2', async () => {
    const { store } = copyOfFixture('store-v1');
    await compact({ store, upgrade: true });
    cpSync(fixture('store-v1'), store, { recursive: true });
    await verify({ store, repair: true });
    expect(await stats({ store })).toMatchObject({ tweets: 491, formatVersion: 2 });
    expect(await widthsOf(store)).toHaveLength(1);
    expect((await verify({ store })).faults).toEqual([]);
  });

  it('is not taken for an unfinished commit after a kill, and a repair survives kills too', {
    timeout: 300_000,
  }, async () => {
    for (let step = 1, wasKilled = true; wasKilled; step += 3) {
      const work = await storeWithBackup();
      wasKilled = killedAt(step, work, ['compact']);
      work.restore();
      await expect(compact(work)).rejects.toThrow(REPAIR);
      killedAt(1 + (step % 5), work, ['verify', '--repair']);
      await verify({ store: work.store, repair: true });
      expect(await storedTweets(work.store), `step ${step}`).toEqual(idsAndTexts(TWEETS));
    }
  });
});

describe('files', () => {
  it('that have changed places or names are put right', async () => {
    const { store, path } = copyOfFixture('store-v1');
    const before = [await contentsOf(store), await stats({ store }), parquetFiles(store)];
    const [a, b, c] = parquetFiles(store);
    for (const [from, to] of [
      [a, path('a')],
      [b, a],
      [path('a'), b],
      [c, join(dirname(c), 'mine.parquet')],
    ])
      renameSync(from, to);
    const { faults } = await verify({ store, repair: true });
    expect(faults.map(({ remedy }) => remedy)).toEqual(Array(3).fill('It is back in its place.'));
    expect([await contentsOf(store), await stats({ store }), parquetFiles(store)]).toEqual(before);
  });

  it('that the first release left in the middle of a commit are taken back', async () => {
    const { store, write } = await storeWithBackup();
    const [file] = parquetFiles(store);
    copyFileSync(file, file.replace(/\w{8}\.parquet$/, '0123abcd.parquet'));
    write('oldnews-store/staging/part-1-0123abcd.parquet.tmp', 'half a file');
    write('oldnews-store/writer.txt', 'process 1 on host, since 2024-01-01T00:00:00Z');
    await expect(compact({ store })).rejects.toThrow(REPAIR);
    await expectRepairTo(store, TWEETS);
    expect(readdirSync(store)).not.toContain('staging');
  });

  it('are never set aside over one another', async () => {
    const { store, write } = await storeWithBackup();
    const [file] = parquetFiles(store);
    write(`oldnews-store/damaged/${basename(file)}`, 'first');
    writeFileSync(file, 'second');
    await verify({ store, repair: true });
    const aside = parquetFiles(store, 'damaged').map((path) => readFileSync(path, 'utf8'));
    expect(aside.sort()).toEqual(['first', 'second']);
  });
});

describe("the user's own things", () => {
  it("stay as they are in a store's folder", async () => {
    const { write, path } = scratch();
    const names = [
      'staging/notes.txt',
      'staging/a/part-1-0123abcd.parquet.tmp',
      'staging/notices-0',
      'writer.txt',
      'damaged/a',
      'shards/a',
    ];
    for (const name of names) write(`store/${name}`, name);
    mkdirSync(path('store', 'staging', 'empty'));
    const store = path('store');
    await ingest([fixture('archive.tar')], { store, jobs: 1 });
    await compact({ store, dropDeleted: true });
    await verify({ store, repair: true });
    expect(names.map((name) => readFileSync(join(store, name), 'utf8'))).toEqual(names);
    expect(readdirSync(join(store, 'staging')).sort()).toEqual(['a', 'empty', 'notes.txt', 'notices-0']);
  });

  it.each([
    ['writer.lock', 'x', /did not write this/],
    ['catalog.sqlite', 'my notes', /is not an oldnews catalog/],
    ['catalog.sqlite', '\n', /is not an oldnews catalog/],
    ['tweets/mine.json', '{}', /is not a store/],
  ])('are not written over: %s holding %j', async (name, content, refusal) => {
    const { write, path } = scratch();
    const [file, store] = [write(`store/${name}`, content), path('store')];
    await expect(ingest([fixture('archive.tar')], { store })).rejects.toThrow(refusal);
    await expect(verify({ store, repair: true })).rejects.toThrow();
    expect(readFileSync(file, 'utf8')).toBe(content);
  });

  it('are not taken for a state file, however short', async () => {
    const file = scratch().write('list.txt', '7');
    await expect(async () => openState(file)).rejects.toThrow(/not a state file/);
    expect(readFileSync(file, 'utf8')).toBe('7');
  });
});

describe.runIf(process.getuid)('a missing permission is named', () => {
  it.each([
    [
      'oldnews-store/catalog.sqlite',
      0o000,
      ['stats'],
      'oldnews-store/catalog.sqlite: permission denied: you may not read it',
    ],
    ['oldnews-store', 0o000, ['stats'], 'oldnews-store: permission denied: you may not open this folder'],
    ['oldnews-store', 0o000, ['stats', '--store', 'oldnews-store/a/b'], 'oldnews-store: permission denied'],
    [
      'oldnews-store/catalog.sqlite',
      0o444,
      ['compact'],
      'catalog.sqlite: permission denied: you may not write to it',
    ],
    ['oldnews-store/tweets', 0o000, ['verify', '--repair'], 'permission denied'],
  ])('%s with mode %i, in %j', (name, mode, args, message) => {
    const { dir, store, path, run } = copyOfFixture('store-v1');
    for (const entry of [dir, store, join(store, 'catalog.sqlite')]) chmodSync(entry, 0o777);
    chmodSync(path(name), mode);
    // Permissions do not hold for root, so it runs the command as nobody.
    const outcome = run(args, process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {});
    chmodSync(path(name), 0o777);
    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(parquetFiles(store)).toHaveLength(4);
  });
});
