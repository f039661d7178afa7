import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IdSet } from '../../dist/arrow/id-set.js';

test('agrees with Set', () => {
  const id = fc.oneof(
    fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    fc.bigInt({ min: -3n, max: 3n }),
    fc.bigInt({ min: -3n, max: 3n }).map((high) => high << 32n),
  );
  const property = fc.property(fc.array(id, { size: 'large' }), (ids) => {
    const ours = new IdSet();
    const plain = new Set();
    for (const one of ids) {
      expect([ours.has(one), ours.add(one)]).toEqual([plain.has(one), !plain.has(one)]);
      plain.add(one);
    }
    expect(ours.size).toBe(plain.size);
  });
  fc.assert(property);
});

test('loses nothing as it grows', () => {
  const ids = BigInt64Array.from({ length: 300_000 }, (_, at) => (1n << 60n) + (BigInt(at) << 22n));
  const set = new IdSet();
  expect(set.addAll(ids.subarray(0, 299_998)).length).toBe(299_998);
  expect([...set.addAll(ids)]).toEqual([299_998, 299_999]);
  expect(set.has(ids[7] + 1n)).toBe(false);
});
