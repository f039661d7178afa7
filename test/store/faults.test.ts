// Whatever stops a command, the store opens, and running it again ends where an unbroken run does.
import { spawn, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  watch,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { Random } from '../../dist/generate/random.js';
import { compact, ingest, merge, verify } from '../../dist/index.js';
import { isStore } from '../../dist/store/store.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { bin, ended, fixture, scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';
import {
  addDeletes,
  contentsOf,
  parquetFiles,
  storedCounts,
  storedTweets,
  totalsOf,
} from '../support/upkeep.js';

const work = scratch();
const random = new Random(Number(process.env.OLDNEWS_SEED ?? 2011));
const ARCHIVE = fixture('archive.tar');

/** The second repeats the start of the first, and is cut short. */
const INPUTS = [ARCHIVE, work.write('cut.tar', readFileSync(ARCHIVE).subarray(0, 50_000))];

/** A commit for every member or two. */
const INGEST = ['ingest', ...INPUTS, '--part-size', '100', '--allow-damage'];
const ingestAgain = (store) => ingest(INPUTS, { store, jobs: 1 });

/** Half of a short run's processor time goes on optimising code that will not run again. */
const SHORT_LIVED = ['--liftoff-only', '--no-opt'];

async function outcomeOf(store) {
  const outcome = { ...(await contentsOf(store)), totals: await totalsOf(store) };
  return { ...outcome, faults: (await verify({ store })).faults };
}

const unbroken = work.path('unbroken');
let expected = {};
beforeAll(async () => {
  await ingest(INPUTS, { store: unbroken, jobs: 1, partSize: 100 << 10 });
  expected = await outcomeOf(unbroken);
  expect(expected).toMatchObject({ totals: { tweets: 2160, unfinished: 0 }, faults: [] });
});

/** Verifies a store, if it was begun, and gives the number of its tweets. */
async function soundTweets(store) {
  if (!isStore(store)) return 0;
  const { tweets, faults } = await verify({ store });
  expect(faults).toEqual([]);
  return tweets;
}

/**
 * Runs a command, and kills it `delay` ms after its `fatal`th change to the store's folder. Going by changes and not
 * by the clock puts the kills among the commits, however busy the machine.
 */
async function runUntil(args, store, fatal, delay) {
  let changes = 0;
  const watcher = watch(store, () => {
    if (++changes === fatal) setTimeout(() => child.kill('SIGKILL'), delay);
  });
  const child = spawn(process.execPath, [...SHORT_LIVED, bin, ...args, '--store', store]);
  const { status, signal, stderr } = await ended(child).finally(() => watcher.close());
  if (signal !== 'SIGKILL') expect(status, stderr).toBe(0);
  return { changes, wasKilled: signal === 'SIGKILL' };
}

/**
 * Each kill is followed by a `verify` and a rerun, which may be killed in its turn, while it tidies up too. A run that
 * ends must leave what an unbroken one does, and the next starts afresh. Gives the tweets that each kill left.
 */
async function killRepeatedly(kills, args, prepare = mkdirSync) {
  const store = work.path('killed');
  const reset = () => {
    rmSync(store, { recursive: true, force: true });
    prepare(store);
  };
  reset();
  let { changes } = await runUntil(args, store);
  const wanted = await outcomeOf(store);
  const left = [];
  while (left.length < kills) {
    reset();
    const before = left.length;
    for (;;) {
      const fatal = left.length < kills ? 1 + random.below(Math.ceil(changes / 3)) : undefined;
      if (!(await runUntil(args, store, fatal, 20 * random.next() ** 3)).wasKilled) break;
      left.push(await soundTweets(store));
    }
    expect(await outcomeOf(store), `after kills that left ${left.slice(before)}`).toEqual(wanted);
    if (left.length === before) changes /= 2;
  }
  return { wanted, left };
}

describe('kill -9', () => {
  it('at 50 moments of an ingest', { timeout: 600_000 }, async () => {
    const { wanted, left } = await killRepeatedly(50, [...INGEST, '--jobs', '1']);
    expect(wanted).toEqual(expected);
    expect(new Set(left).size).toBeGreaterThan(4);
  });

  it('during a merge', async () => {
    await ingest([INPUTS[1]], { store: work.path('start'), jobs: 1 });
    const { wanted } = await killRepeatedly(4, ['merge', work.path('start'), unbroken]);
    expect(wanted).toMatchObject({ counts: expected.counts, totals: { tweets: 2160 }, faults: [] });
  });

  it('during a compaction', async () => {
    const before = work.path('before');
    cpSync(unbroken, before, { recursive: true });
    addDeletes(
      before,
      (await storedTweets(before)).filter((_, at) => at % 9 === 0).map(([id]) => ({ id })),
    );
    const prepare = (store) => cpSync(before, store, { recursive: true });
    const { wanted } = await killRepeatedly(4, ['compact', '--drop-deleted'], prepare);
    expect(wanted.totals.tweets).toBeLessThanOrEqual(1920);
    expect(wanted.faults).toEqual([]);
  });
});

// A limit on the size of files makes writes fail part of the way through, as a full disk does, and needs no root.
describe.runIf(havePrograms('bash'))('a full disk', () => {
  const runWithin = (kilobytes, args) =>
    spawnSync(
      'bash',
      ['-c', `ulimit -f ${kilobytes}; exec "$@"`, 'bash', process.execPath, ...SHORT_LIVED, bin, ...args],
      {
        encoding: 'utf8',
      },
    );
  const refusal = { status: 1, stderr: expect.stringMatching(/^oldnews: .*run the command again\.$/m) };

  it.each([
    ['a new catalog', 8, () => {}],
    ['a file of tweets', 40, (store) => openWritableStore({ store }).close()],
  ])('stops ingest at %s', async (_, kilobytes, prepare) => {
    const store = work.path(`full-${kilobytes}`);
    prepare(store);
    expect(runWithin(kilobytes, ['ingest', ...INPUTS, '--store', store])).toMatchObject(refusal);
    await soundTweets(store);
    await ingestAgain(store);
    expect(await outcomeOf(store)).toEqual(expected);
  });

  it('stops a commit to the catalog, and leaves no file that it does not list', async () => {
    const store = work.path('full-commit');
    openWritableStore({ store }).close();
    expect(runWithin(40, ['merge', unbroken, '--store', store])).toMatchObject(refusal);
    expect(parquetFiles(store)).toEqual([]);
    await merge([unbroken], { store });
    expect(await outcomeOf(store)).toEqual(expected);
  });
});

it('a dead worker fails the run and loses nothing', async () => {
  const poison = work.write(
    'poison.cjs',
    `const { parentPort } = require('node:worker_threads');
     const post = parentPort?.postMessage.bind(parentPort);
     let replies = 0;
     if (post) parentPort.postMessage = (...args) => (++replies > 8 ? process.exit(9) : post(...args));`,
  );
  const store = work.path('poisoned');
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(poison)}` };
  expect(work.run([...INGEST, '--jobs', '1', '--store', store], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('a worker thread died'),
  });
  await soundTweets(store);
  await ingestAgain(store);
  expect(await outcomeOf(store)).toEqual(expected);
});

it('during an ingest a second writer is told who holds the store, and readers work', async () => {
  const store = work.path('shared');
  const writer = work.start(['ingest', '-', '--part-size', '1', '--store', store]);
  const outcome = ended(writer);
  await vi.waitUntil(() => existsSync(join(store, 'staging')), { timeout: 120_000 });
  await expect(compact({ store })).rejects.toThrow(`is being written by process ${writer.pid} on`);

  const seen = new Set();
  const read = async () => {
    await storedCounts(store);
    seen.add(await soundTweets(store));
  };
  // The pipe is held open until a reader has seen some of the tweets, so that one surely met a store half made.
  const bytes = readFileSync(ARCHIVE);
  writer.stdin.write(bytes.subarray(0, -30_000));
  await vi.waitUntil(() => read().then(() => [...seen].at(-1) > 0), { timeout: 120_000, interval: 200 });
  writer.stdin.end(bytes.subarray(-30_000));
  while (writer.exitCode === null) await read().then(() => sleep(50));
  expect(await outcome).toMatchObject({ status: 0 });
  await read();
  expect([...seen].at(-1)).toBe(2160);
  expect(await storedCounts(store)).toEqual(expected.counts);
});

it('a lock that is refused with no writer in sight is put down to the file system', () => {
  const store = work.path('unlockable');
  mkdirSync(store);
  const lock = new Database(join(store, 'writer.lock')).exec('BEGIN EXCLUSIVE');
  expect(() => openWritableStore({ store })).toThrow(/cannot be locked.*has locks turned off/);
  lock.close();
});

it('the lock of a writer that was killed clears itself', async () => {
  const store = work.path('stale');
  const writer = work.start(['ingest', '-', '--store', store]);
  await vi.waitUntil(() => existsSync(join(store, 'staging')), { timeout: 120_000 });
  writer.kill('SIGKILL');
  await ended(writer);
  expect(readFileSync(join(store, 'writer.txt'), 'utf8')).toContain(`process ${writer.pid} on`);

  // Its number may since have gone to a process that is alive.
  writeFileSync(join(store, 'writer.txt'), `process ${process.pid} on ${hostname()}`);
  await compact({ store });
  expect(readdirSync(store).sort()).toEqual(['catalog.sqlite', 'writer.lock']);
});
