import { Field, FixedSizeList, Int8, LargeUtf8, Table, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchOf } from '../../dist/arrow/batch.js';
import { take } from '../../dist/arrow/take.js';
import { scratch } from '../support/cli.js';
import { foreignBatches, textOf } from '../support/results.js';

const layout = { id: 'int64', n: 'int32', x: 'float64', text: 'text', tags: 'texts' };
const text = fc.string({ unit: 'grapheme', maxLength: 30 });
const row = fc.record({
  id: fc.option(fc.bigInt(0n, 2n ** 63n - 1n)),
  n: fc.option(fc.integer()),
  x: fc.option(fc.double({ noNaN: true })),
  text: fc.option(text),
  tags: fc.array(text, { maxLength: 3 }),
});
const rowsOf = (batch) => batch.toArray().map((one) => ({ ...one.toJSON(), tags: [...one.tags] }));

test('take on a slice equals indexing the rows', () => {
  fc.assert(
    fc.property(fc.array(row, { minLength: 4 }), fc.nat(3), fc.array(fc.nat()), (rows, skip, picks) => {
      const cells = Object.keys(layout).map((name) => [name, rows.map((one) => one[name])]);
      const batch = batchOf(layout, Object.fromEntries(cells)).slice(skip);
      const chosen = picks.map((pick) => pick % batch.numRows);
      expect(rowsOf(take(batch, chosen))).toEqual(chosen.map((at) => ({ ...rows[skip + at] })));
    }),
  );
});

test('take copies any other type exactly', async () => {
  const [foreign] = await foreignBatches(scratch().path('foreign.parquet'));
  const others = new Table({
    dictionary: vectorFromArray(['a', 'b']),
    large: vectorFromArray(['', 'long'], new LargeUtf8()),
    nothing: vectorFromArray([null, null]),
    pair: vectorFromArray(
      [
        [1, 2],
        [3, null],
      ],
      new FixedSizeList(2, new Field('item', new Int8(), true)),
    ),
  });
  const lines = async (batch) => (await textOf([batch], { format: 'ndjson' })).trim().split('\n');
  for (const batch of [foreign, ...others.batches]) {
    const [first, second] = await lines(batch);
    expect(await lines(take(batch, [1, 0, 1]))).toEqual([second, first, second]);
    expect(await lines(take(batch.slice(1), [0, 0]))).toEqual([second, second]);
  }
});
