import fc from 'fast-check';
import { expect, it } from 'vitest';
import { firstsInOrder } from '../../dist/arrow/ids.js';
import { rangeOf } from '../../dist/arrow/plain.js';

// Values that repeat, that differ in one word alone, and that lie on both sides of each word's sign.
const word = fc.constantFrom(0n, 1n, 2n ** 31n - 1n, 2n ** 31n, 2n ** 32n - 1n);
const id = fc.oneof(
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  fc.tuple(word, word).map(([high, low]) => BigInt.asIntN(64, (high << 32n) | low)),
);

it('gives the first row of each ID, in the order of the engine’s own sort', () => {
  fc.assert(
    fc.property(fc.array(id, { maxLength: 200, size: 'max' }), (ids) => {
      const expected = [...BigInt64Array.from(new Set(ids)).sort()].map((one) => ids.indexOf(one));
      expect([...firstsInOrder(BigInt64Array.from(ids))]).toEqual(expected);
    }),
  );
});

it('finds the lowest and the highest ID', () => {
  fc.assert(
    fc.property(fc.array(id, { minLength: 1 }), (ids) => {
      const sorted = BigInt64Array.from(ids).sort();
      expect(rangeOf(BigInt64Array.from(ids))).toEqual([sorted[0], sorted.at(-1)]);
    }),
  );
});
