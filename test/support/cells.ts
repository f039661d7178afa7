// Random cells of each kind of column, and the cells that a column holds.
import fc from 'fast-check';

const text = fc.oneof(fc.constantFrom('', 'en'), fc.string({ unit: 'grapheme', maxLength: 40, size: 'max' }));

export const CELLS = {
  bool: fc.boolean(),
  int32: fc.integer(),
  int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  float64: fc.double({ noNaN: true }),
  time: fc.integer({ min: 0, max: 2 ** 42 }),
  text,
  texts: fc.array(text, { maxLength: 3 }),
};

/** Those of the column named `one`, in a batch or a table. */
export const cellsOf = (batch) =>
  [...batch.getChild('one')].map((cell) => (cell?.toArray ? [...cell] : cell));
