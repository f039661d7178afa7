import { copyFileSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { planShards } from '../../dist/cluster/plan.js';
import { compact, generateArchive, ingest, merge, stats, verify } from '../../dist/index.js';
import { fixture, scratch } from '../support/cli.js';
import { addDeletes, contentsOf, range, storedTweets, totalsOf } from '../support/upkeep.js';

const ARCHIVE = fixture('archive.tar');

const sourcesOf = (sizes) => sizes.map((size, at) => ({ input: `${at}.tar`, argument: '.', size }));
const bytesOf = ({ size, share }) => Math.min(share?.until ?? size, size) - (share?.from ?? 0);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

describe('the plan', () => {
  const someSizes = fc.array(
    fc.oneof(
      fc.nat(3),
      fc.nat(2e9),
      fc.nat(50).map((size) => size * 1e9),
    ),
    { maxLength: 40 },
  );
  const aTotal = fc.integer({ min: 1, max: 12 });

  it('gives out every byte once, in order, and splits only what can be split', () => {
    fc.assert(
      fc.property(someSizes, aTotal, (sizes, total) => {
        const canSplit = ({ size }) => size % 3 !== 0;
        const { shards } = planShards(sourcesOf(sizes), total, canSplit);
        expect(shards).toHaveLength(total);
        const joined = [];
        let reached = Infinity;
        for (const { share = { from: 0, until: Infinity }, ...source } of shards.flat()) {
          expect(share.from).toBe(reached === Infinity ? 0 : reached);
          if (share.from === 0) joined.push(source);
          else expect([source, canSplit(source)]).toEqual([joined.at(-1), true]);
          reached = share.until;
        }
        expect([joined, reached]).toEqual([sourcesOf(sizes), Infinity]);
      }),
    );
  });

  it('is even to within a fifth, or to within the largest file that cannot be split', () => {
    fc.assert(
      fc.property(someSizes, aTotal, fc.boolean(), (sizes, total, splits) => {
        const { shards } = planShards(sourcesOf(sizes), total, () => splits);
        const fair = Math.ceil(sum(sizes) / total);
        const most = Math.max(...shards.map((shard) => sum(shard.map(bytesOf))));
        expect(most).toBeLessThanOrEqual(splits ? 1.2 * fair : fair + Math.max(0, ...sizes));
      }),
    );
  });
});

describe('ingest --shard', () => {
  const work = scratch();
  const shards = range(1, 3).map((number) => work.path(`shard-${number}`));
  const ingestShard = (inputs, number, total, store, options = {}) =>
    ingest(inputs, { shard: { number, total }, store, jobs: 1, ...options });

  beforeAll(async () => {
    await ingest([ARCHIVE], { store: work.path('plain') });
    for (const [at, store] of shards.entries()) await ingestShard([ARCHIVE], at + 1, 3, store);
  });

  it('shares one tar out by member, and merges to what one ingest gives', async () => {
    for (const store of shards) expect((await stats({ store })).tweets).toBeGreaterThan(500);
    const store = work.path('merged');
    await merge(shards.toReversed(), { store });
    expect(await contentsOf(store)).toEqual(await contentsOf(work.path('plain')));
    expect(await totalsOf(store)).toEqual(await totalsOf(work.path('plain')));
    expect((await verify({ store })).faults).toEqual([]);

    const bytesRead = [];
    const again = await ingest([ARCHIVE], { store, onProgress: ({ bytes }) => bytesRead.push(bytes) });
    expect([again.alreadyRead, bytesRead]).toEqual([1, []]);
  });

  it('keeps the first copy of a tweet, with more shards than members and files that cannot be split', async () => {
    const { path, write, ok } = scratch();
    const { files } = await generateArchive(path('in'), {
      tweets: 40,
      since: '2019-08-01',
      until: '2019-08-01T00:02',
    });
    write('in/z.tar.gz', gzipSync(readFileSync(files[0])));
    const [[id]] = await ingest([files[0]], { store: path('one') }).then(() => storedTweets(path('one')));
    write('in/zz.json', `{"id_str":"${id}","created_at":"Thu Aug 01 00:00:00 +0000 2019","text":"late"}\n`);
    await ingest([path('in')], { store: path('plain') });

    for (const number of range(1, 5)) await ingestShard([path('in')], number, 6, path(`${number}`));
    ok(['ingest', 'in', '--shard', '6/6', '--store', '6']);
    ok(['merge', '6', '5', '4', '3', '2', '1', '--store', 'merged']);
    expect(await storedTweets(path('merged'))).toEqual(await storedTweets(path('one')));
    expect(await totalsOf(path('merged'))).toEqual(await totalsOf(path('plain')));
  });

  it('has merge refuse a missing or unfinished shard by name, unless told otherwise', async () => {
    const missing = work.run(['merge', 'shard-1', 'shard-3', '--store', 'staged']);
    expect(missing).toMatchObject({ status: 1, stderr: expect.stringContaining('shard 2 of 3 is missing.') });

    const store = work.path('staged');
    await ingestShard([ARCHIVE], 2, 3, work.path('stopped'), { signal: AbortSignal.abort() });
    await expect(merge([shards[0], work.path('stopped'), shards[2]], { store })).rejects.toThrow(
      /stopped \(shard 2\/3\) is unfinished/,
    );
    await merge([shards[0]], { store, allowPartial: true });
    expect(await stats({ store })).toMatchObject({ unfinished: 1 });
    await merge(shards.slice(1), { store });
    expect(await totalsOf(store)).toEqual(await totalsOf(work.path('plain')));
  });

  it('has merge refuse shards of other inputs', async () => {
    const other = work.path('other');
    await ingestShard([work.write('other.json', '\n')], 2, 3, other);
    await expect(merge([shards[0], other, shards[2]], { store: work.path('mixed') })).rejects.toThrow(
      /shard 2 of 3 is missing for the inputs that .*shard-3 was given/,
    );
  });

  it.each([
    [['--shard', '0/3'], /I from 1 to N/],
    [['--shard', '4/3'], /I from 1 to N/],
    [['-', '--shard', '1/3'], /standard input is a pipe/],
    [['--wait'], /--wait goes only with --slurm/],
  ])('refuses %j', (args, message) => {
    expect(work.run(['ingest', ARCHIVE, ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  it('keeps dropped tweets out of later ingests and merges', async () => {
    const store = work.path('dropping');
    await merge(shards, { store });
    const doomed = (await storedTweets(store)).filter((_, at) => at % 7 === 0);
    addDeletes(
      store,
      doomed.map(([id]) => ({ id })),
    );
    expect((await compact({ store, dropDeleted: true })).dropped).toBeGreaterThanOrEqual(doomed.length);
    const kept = await storedTweets(store);

    copyFileSync(ARCHIVE, work.path('again.tar'));
    expect(await ingest([work.path('again.tar')], { store })).toMatchObject({ tweets: 0, alreadyRead: 0 });
    await merge([work.path('plain')], { store });
    expect(await storedTweets(store)).toEqual(kept);
  });
});

describe('merging what was read', () => {
  it('brings damage along, and clears it when a good copy follows', async () => {
    const { path, write } = scratch();
    const [input, store] = [write('a.tar', readFileSync(ARCHIVE).subarray(0, 100_000)), path('merged')];
    await ingest([input], { store: path('cut') });
    await merge([path('cut')], { store });
    expect((await stats({ store })).damaged).toBeGreaterThan(0);

    copyFileSync(ARCHIVE, input);
    await ingest([input], { store: path('good') });
    await merge([path('good'), path('cut')], { store });
    expect(await stats({ store })).toMatchObject({ tweets: 2160, damaged: 0, inputs: 1, unfinished: 0 });
  });
});
