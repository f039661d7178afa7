import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { free } from '../../dist/workers/heap.js';
import { inOrder } from '../../dist/workers/in-order.js';
import { Workers } from '../../dist/workers/pool.js';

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
