// A signal ends a command whatever it is doing, and leaves nothing half written.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root, scratch } from '../support/cli.js';
import { tweetLine, watch } from '../support/pipes.js';
import { rowBatch, save } from '../support/results.js';

/** What a command may be doing when the signal comes. Only the first ever lets the event loop turn. */
const STATES = {
  writing: 'for (;;) yield await setImmediate(batch);',
  matching: String.raw`/^(\w+\s?|.)+\0/.test('word '.repeat(50));`,
  blocked: 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);',
};

/** Runs a command that writes one batch, says so, and goes on with `rest`. */
async function started(dir, flags, rest, { live = false } = {}) {
  const from = (path) => JSON.stringify(`${pathToFileURL(root)}dist/${path}.js`);
  const script = `
    import { once } from 'node:events';
    import { writeSync } from 'node:fs';
    import { setImmediate, setTimeout } from 'node:timers/promises';
    import { batchOf } from ${from('arrow/batch')};
    import { writeResult } from ${from('cli/output')};
    import { clearUnfinishedOnSignals, stopSignal } from ${from('cli/signals')};
    clearUnfinishedOnSignals();
    const signal = ${live} && stopSignal();
    async function* batches() {
      const batch = batchOf({ a: 'int32', b: 'int32' }, { a: [1], b: [2] });
      yield batch;
      // The main thread gives up its own listeners once the watchdog has taken over.
      while (process.listenerCount('SIGTERM') > 0) await setTimeout(10);
      const alive = setInterval(() => {}, 1000);
      writeSync(1, 'ready');
      ${rest}
      clearInterval(alive);
    }
    await writeResult(batches(), ${JSON.stringify(flags)}, { name: 'rows' });`;
  const command = watch(spawn(process.execPath, ['--input-type=module', '-e', script], { cwd: dir }));
  await command.until((text) => text === 'ready');
  return command;
}

test.each([
  ['SIGINT', 'writing', { output: 'out.csv' }],
  ['SIGTERM', 'writing', { output: 'out.db' }],
  ['SIGHUP', 'writing', { output: 'out', partitionBy: 'a' }],
  ['SIGINT', 'matching', { output: 'out.parquet' }],
  ['SIGTERM', 'blocked', { output: 'out', partitionBy: 'a' }],
])('%s ends a command that is %s, and leaves nothing of %j', async (signal, state, flags) => {
  const { dir } = scratch();
  const { child, ended } = await started(dir, flags, STATES[state]);
  expect(readdirSync(dir)).toEqual([expect.stringMatching(/\.tmp$/)]);
  child.kill(signal);
  await ended;
  expect(child.signalCode).toBe(signal);
  expect(readdirSync(dir)).toEqual([]);
});

test('a signal leaves a database as it was, with no journal', async () => {
  const { dir, path } = scratch();
  await save(path('out.db'), [rowBatch([{ id: 1n }])]);
  const before = readFileSync(path('out.db'));
  const { child, ended } = await started(dir, { output: 'out.db' }, STATES.writing);
  child.kill('SIGINT');
  await ended;
  expect(readdirSync(dir)).toEqual(['out.db']);
  expect(readFileSync(path('out.db'))).toEqual(before);
});

test.each([
  ['matching', STATES.matching],
  ['waiting', 'await new Promise(() => {});'],
])('a live command that is stuck %s is given up, and says so', async (_, rest) => {
  const { dir } = scratch();
  const { child, ended } = await started(dir, { output: 'out.csv' }, rest, { live: true });
  child.kill('SIGTERM');
  expect((await ended).stderr).toMatch(/made no headway/);
  expect(child.signalCode).toBe('SIGTERM');
  expect(readdirSync(dir)).toEqual([]);
});

const FINISHING = `await once(signal, 'abort'); writeSync(2, 'finishing');
  for (let step = 0; step < 20; step++) yield await setTimeout(100, batch);`;

test('a live command may finish its result for as long as it makes headway', async () => {
  const { dir, path } = scratch();
  const { child, ended } = await started(dir, { output: 'out.csv' }, FINISHING, { live: true });
  child.kill('SIGINT');
  expect((await ended).status).toBe(0);
  expect(readFileSync(path('out.csv'), 'utf8')).toBe(`a,b\n${'1,2\n'.repeat(21)}`);
});

test('a second signal does not wait for that', async () => {
  const { dir } = scratch();
  const { child, ended, until } = await started(dir, { output: 'out.csv' }, FINISHING, { live: true });
  child.kill('SIGINT');
  await until((text) => text === 'finishing', 'stderr');
  const insisting = setInterval(() => child.kill('SIGINT'), 150);
  await ended.finally(() => clearInterval(insisting));
  expect(child.exitCode ?? child.signalCode).toBeOneOf([130, 'SIGINT']);
  expect(readdirSync(dir)).toEqual([]);
});

test.each([
  ['a file', ['slow.ndjson']],
  ['standard input', []],
])('filter stops in the midst of a pattern that never ends, on %s', async (_, inputs) => {
  const { dir, start, write } = scratch();
  const line = tweetLine(1, { text: 'word '.repeat(50) });
  write('slow.ndjson', line);
  const { child, ended, send } = watch(
    start(['filter', ...inputs, '--match', String.raw`^(\w+\s?|.)+\0`, '-o', 'out.csv']),
  );
  await send(line);
  await expect.poll(() => readdirSync(dir).length, { timeout: 60_000 }).toBe(2);
  // There is nothing to see when the pattern starts, and the command must stop before that too.
  await new Promise((resolve) => setTimeout(resolve, 1500));
  child.kill('SIGTERM');
  await ended;
  expect(readdirSync(dir).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});
