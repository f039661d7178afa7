import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cpuQuota } from '../../dist/workers/cores.js';
import { free } from '../../dist/workers/heap.js';
import { inOrder } from '../../dist/workers/in-order.js';
import { Workers } from '../../dist/workers/pool.js';
import { scratch } from '../support/cli.js';

test('results come in order, with no more under way than the window', async () => {
  const delays = fc.array(fc.nat(3), { maxLength: 12 });
  const property = fc.asyncProperty(delays, fc.integer({ min: 1, max: 4 }), async (delays, window) => {
    let started = 0;
    const items = async function* () {
      yield* delays.keys();
    };
    const results = [];
    for await (const result of inOrder(items(), window, (at) => setTimeout(delays[started++], at))) {
      results.push(result);
      expect(started - results.length).toBeLessThanOrEqual(window);
    }
    expect(results).toEqual([...delays.keys()]);
  });
  await fc.assert(property, { numRuns: 30 });
});

test('a result does not wait for a source that has fallen silent', async () => {
  const items = async function* () {
    yield 1;
    await new Promise(() => {});
  };
  const results = inOrder(items(), 4, (item) => 2 * item);
  expect((await results.next()).value).toBe(2);
  expect((await results.return()).done).toBe(true);
});

test("a task's error keeps its code, and the thread goes on", async () => {
  const workers = new Workers(1);
  const { deletes } = await workers.run('parse', { bytes: Buffer.from('{"delete":{"status":{"id":1}}}') });
  const staging = workers.run('stage', {
    staging: 'no such folder',
    tweets: [],
    parts: [],
    deletes: [deletes],
  });
  await expect(staging).rejects.toMatchObject({ code: 'ENOENT' });
  expect((await workers.run('parse', { bytes: Buffer.from('{"limit":{}}') })).notices).toBe(1);
  await workers.close();
});

test('free empties every array in a value, though some share a buffer or have gone already', () => {
  const [shared, alone] = [new Uint8Array(16), new Int32Array(4)];
  const value = { parts: [shared, shared.subarray(8)], inner: { alone, name: 'text', nothing: null } };
  free(alone);
  free(value);
  expect([shared.length, alone.length]).toEqual([0, 0]);
});

test.each([
  [Infinity, '', {}],
  [Infinity, '0::/\n', { 'cpu.max': 'max 100000\n' }],
  [1.5, '0::/\n', { 'cpu.max': '150000 100000\n' }],
  [2, '0::/pod/box\n', { 'pod/cpu.max': '200000 100000\n', 'pod/box/cpu.max': '800000 100000\n' }],
  [Infinity, '1:cpu:/\n', { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' }],
  [
    0.5,
    '5:cpuset:/\n4:cpu,cpuacct:/docker/1f\n',
    { 'cpu,cpuacct/cpu.cfs_quota_us': '50000\n', 'cpu,cpuacct/cpu.cfs_period_us': '100000\n' },
  ],
])('a CPU quota of %d cores is read from %j', (cores, groups, files) => {
  const { dir, write } = scratch();
  write('proc/self/cgroup', groups);
  for (const [name, text] of Object.entries(files)) write(`sys/fs/cgroup/${name}`, text);
  expect(cpuQuota(dir)).toBe(cores);
});
