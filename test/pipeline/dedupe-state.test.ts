import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Deduper, keyOf, MemoryKeys } from '../../dist/analysis/dedupe.js';
import { dedupeLines, openState } from '../../dist/index.js';
import { fixture, scratch } from '../support/cli.js';
import { tweetLine, watch } from '../support/pipes.js';

const { ok, run, start, write, path } = scratch();
const argsOf = (flags) => [
  'dedupe',
  '--columns',
  'name,id',
  '--key',
  'id',
  ...flags.split(' ').filter(Boolean),
];
const dedupe = (flags, input) => ok(argsOf(flags), { input });

const FIRST = 'juil,11\nram,12\nghy,21\nfinch,34\nghy,21\njuil,11\n';
const SECOND = 'finch,34\nrini,8\nghy,21\n';
const FOUR = 'juil,11\nram,12\nghy,21\nfinch,34\n';

test('keys are remembered within a run, and across runs until --reset', () => {
  expect(dedupe('', FIRST + SECOND)).toBe(`${FOUR}rini,8\n`);
  expect(dedupe('--state seen.db', FIRST)).toBe(FOUR);
  expect(dedupe('--state seen.db', SECOND)).toBe('rini,8\n');
  expect(dedupe('--state seen.db --reset', SECOND)).toBe(SECOND);
  expect(run(argsOf('--state seen.db --key name'), { input: '' }).stderr).toContain('holds keys of "id"');
});

test('a caller may commit its state after any chunk of lines, and stop there, and lose no record', async () => {
  const lines = Array.from({ length: 300 }, (_, serial) => tweetLine(serial, { text: 'x'.repeat(2000) }));
  const input = write('runs.json', lines.toSpliced(150, 0, lines[0]).join(''));
  const state = await openState();
  let written = '';
  for (const stopsEarly of [true, false]) {
    for await (const chunk of dedupeLines(input, { state })) {
      written += Buffer.from(chunk);
      state.commit();
      if (stopsEarly) break;
    }
  }
  state.close();
  expect(written).toBe(lines.join(''));
  expect(ok(['dedupe', input])).toBe(written);
});

test('--seen goes into the state', () => {
  dedupe(`--state loaded.db --seen ${write('ids.txt', '34\n21\n')}`, '');
  expect(dedupe('--state loaded.db', SECOND)).toBe('rini,8\n');
});

test('a result that never appears records no key', () => {
  write('good.csv', 'name,id\nram,12\n');
  write('other.csv', 'name\nghy\n');
  const args = ['dedupe', '--key', 'id', '--state', 'failed.db', 'good.csv'];
  expect(run([...args, 'other.csv', '-o', 'out.csv']).status).toBe(1);
  expect(run([...args, 'other.csv', '--format', 'parquet']).status).toBe(1);
  expect(ok(args)).toBe('name,id\nram,12\n');
});

test('the library records a batch only once the next is asked for', async () => {
  const lines = () =>
    dedupeLines('-', { stdin: Readable.from([FIRST]), columns: ['a', 'b'], state: path('lib.db') });
  const drained = async () => Buffer.concat(await Readable.from(lines()).toArray()).toString();
  for await (const _ of lines()) break;
  expect([await drained(), await drained()]).toEqual([FOUR, '']);
});

test('a state file of format version 1 still opens', () => {
  copyFileSync(fixture('state-v1.db'), path('v1.db'));
  const args = ['dedupe', '--columns', 'id,ts', '--key', 'id', '--time', 'ts', '--watermark', '10m'];
  const rows = ['1156800000000000001', 'ram', '11', 'finch'].map((id) => `${id},2019-08-01T06:30Z\n`);
  expect(
    run([...args, '--state', 'v1.db'], { input: `late,2019-08-01T06:19Z\n${rows.join('')}` }),
  ).toMatchObject({
    stdout: rows[3],
    stderr: 'Kept 1 record; dropped 3 duplicates and 1 late record.\n',
  });
});

test('a newer file, or one that is no state file, is refused and left alone', () => {
  copyFileSync(fixture('state-v1.db'), path('newer.db'));
  new Database(path('newer.db')).exec('PRAGMA user_version = 2').close();
  new Database(path('theirs.db')).exec('CREATE TABLE ids (id); INSERT INTO ids VALUES (1)').close();
  write('list.txt', '11\n12\n');
  const refusals = {
    'newer.db': 'has format version 2',
    'theirs.db': 'not a state file',
    'list.txt': '--seen',
  };
  for (const [name, message] of Object.entries(refusals)) {
    const before = readFileSync(path(name));
    expect(run(argsOf(`--state ${name} --reset`), { input: FIRST })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(readFileSync(path(name)).equals(before)).toBe(true);
  }
});

test('two runs cannot share a state file', async () => {
  const first = watch(start(argsOf('--state held.db')));
  await first.send(FIRST);
  await first.until((text) => text === FOUR);
  expect(run(argsOf('--state held.db'), { input: SECOND }).stderr).toContain('another process is using it');
});

test('with a watermark the state stays small', () => {
  const rows = Array.from({ length: 50_000 }, (_, at) => `${1564639200 + at},${at}\n`).join('');
  expect(dedupe('--state small.db --time name --watermark 1m', rows)).toBe(rows);
  expect(statSync(path('small.db')).size).toBeLessThan(64 << 10);
});

test('every key set agrees with a Map, however the rows are batched', async () => {
  const text = fc.constantFrom(
    '0',
    '-0',
    '1',
    '01',
    '-1',
    'a',
    '\ud800',
    '\ud801',
    `${2n ** 63n}`,
    `${-(2n ** 63n)}`,
  );
  const batches = fc.array(fc.array(fc.tuple(text, fc.nat(20))));
  const property = fc.asyncProperty(batches, fc.option(fc.nat(10), { freq: 3 }), async (rows, watermark) => {
    const firstSeen = new Map();
    let horizon = -Infinity;
    const expected = rows.flat().filter(([key, time]) => {
      horizon = Math.max(horizon, time - (watermark ?? Infinity));
      return time >= horizon && !(firstSeen.get(key) >= horizon) && firstSeen.set(key, time);
    });
    const state = await openState();
    for (const seen of watermark === null ? [state, new MemoryKeys()] : [state]) {
      const deduper = new Deduper(seen, watermark ?? undefined);
      const kept = rows.flatMap((batch) => {
        const times = watermark === null ? undefined : batch.map(([, time]) => time);
        const split = deduper.split({ keys: batch.map(([key]) => keyOf([key])), times });
        state.commit();
        return split.kept.map((row) => batch[row]);
      });
      expect(kept).toEqual(expected);
    }
    state.close();
  });
  await fc.assert(property, { numRuns: 200 });
});
