import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchOf, toPlain } from '../../dist/arrow/batch.js';
import { compile } from '../../dist/query/evaluate.js';
import { parseQuery } from '../../dist/query/parse.js';
import { Rows } from '../../dist/query/rows.js';
import { keyTest, patternTest, phraseTest } from '../../dist/query/text-search.js';
import { foldColumn, tokensOf } from '../../dist/tweet/tokens.js';

const columnOf = (text) => toPlain(batchOf({ text: 'text' }, { text })).columns.text;

test('a pattern finds the same rows through its fixed letters as by itself', () => {
  const atom = fc.constantFrom(
    ...String.raw`a b k S é ラ . | ( ) (?: (?= (?! ? * + {2} {0,1} [ab] [^\]|] \b \d \u{61} \x62 \p{L} \. \( \| ^ $`.split(
      ' ',
    ),
    ' ',
  );
  const text = fc.string({ unit: fc.constantFrom(...'abABkK\u212asſéÉラ1 .(|]'), maxLength: 6 });
  const isValid = ([source, flags]) => {
    try {
      return Boolean(new RegExp(source, flags));
    } catch {
      return false;
    }
  };
  const pattern = fc
    .tuple(fc.string({ unit: atom, maxLength: 6 }), fc.constantFrom('u', 'iu', 'gu', 'i'))
    .filter(isValid);
  fc.assert(
    fc.property(pattern, fc.array(text, { minLength: 20, maxLength: 40 }), ([source, flags], texts) => {
      const expected = texts.map((one) => Number(one.search(new RegExp(source, flags)) >= 0));
      expect([...patternTest(source, flags)(columnOf(texts))]).toEqual(expected);
    }),
    { numRuns: 1500 },
  );
});

test('phrases are found within a row, in a short list or a long one', () => {
  const tokens = (maxLength) => fc.array(fc.constantFrom('a', 'aa', 'ba', 'ラ', '😂'), { maxLength });
  const phrases = fc.array(
    tokens(4).filter(({ length }) => length > 0),
    { maxLength: 3 },
  );
  fc.assert(
    fc.property(phrases, fc.boolean(), fc.array(tokens(5)), (wanted, isLong, rows) => {
      const texts = rows.map((row) => row.join(' '));
      const padding = Array.from({ length: isLong ? 20 : 0 }, (_, at) => ['a', `x${at}`]);
      const expected = texts.map((text) =>
        Number(wanted.some((one) => ` ${tokensOf(text).join(' ')} `.includes(` ${one.join(' ')} `))),
      );
      expect([...phraseTest([...wanted, ...padding])(foldColumn(columnOf(texts), 'tokens'))]).toEqual(
        expected,
      );
    }),
    { numRuns: 500 },
  );
});

test('a key is found only as a whole row, in a short list or a long one', () => {
  const key = fc.string({ unit: fc.constantFrom('aa', 'ab', 'é'), maxLength: 4 });
  fc.assert(
    fc.property(fc.array(key, { maxLength: 20, size: 'small' }), fc.array(key), (keys, rows) => {
      expect([...keyTest(keys)(columnOf(rows))]).toEqual(rows.map((row) => Number(keys.includes(row))));
    }),
    { numRuns: 1000 },
  );
});

test('a sample has its share, holds every smaller one, and never changes', () => {
  const id = Array.from({ length: 50_000 }, (_, at) => (275_000_000_000n + BigInt(at)) << 22n);
  const rows = Rows.of(toPlain(batchOf({ id: 'int64' }, { id })));
  const [one, ten] = ['sample:1', 'sample:10'].map((query) => [
    ...compile(parseQuery(query))(rows).rows.numbers,
  ]);
  expect(Math.abs(one.length - 500)).toBeLessThan(70);
  expect(Math.abs(ten.length - 5000)).toBeLessThan(200);
  expect(one.filter((row) => !ten.includes(row))).toEqual([]);
  expect(one.slice(0, 4)).toMatchInlineSnapshot(`
    [
      39,
      473,
      522,
      533,
    ]
  `);
});
