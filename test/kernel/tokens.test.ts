import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchOf, toPlain } from '../../dist/arrow/batch.js';
import { textReader } from '../../dist/arrow/plain.js';
import { Tokeniser } from '../../dist/kernel/tokens.js';
import { TOKEN_RULES, tokensOf } from '../../dist/tweet/tokens.js';

const columnOf = (text) => toPlain(batchOf({ text: 'text' }, { text })).columns.text;

const kernels = [true, false].map((simd) => new Tokeniser(TOKEN_RULES, { simd }));

/** With and without vectors, for keys and for both kinds of tokens. */
function expectTwins(texts) {
  for (const mode of ['key', 'tokens', 'tweet tokens']) {
    const expected = texts.map((text) => TOKEN_RULES.plainTwin(text, mode));
    for (const kernel of kernels) {
      const resultAt = textReader(kernel.convert(columnOf(texts), mode));
      expect(texts.filter((_, row) => resultAt(row) !== expected[row]).slice(0, 3), mode).toEqual([]);
    }
  }
}

test.each([
  ['RT @heron: #Christmas at https://t.co/x, COVID-19!', 'christmas at covid 19'],
  ["don't a_b RT @x", 'don t a b rt'],
  ['Não ｒａｉｎ İZ ΟΔΟΣ', 'não rain iz οδοσ'],
  ['ﾗｰﾒﾝ好きa', 'ラ ー メ ン 好 き a'],
  ['사랑해 नहीं', '사랑해 नहीं'],
  ['👍🏽❤️1️⃣🇧🇷🇺', '👍 ❤ 1 🇧🇷'],
  ['👩🏽‍🚀x', '👩‍🚀 x'],
  [':) @only', ''],
])('the tokens of %s', (text, tokens) => {
  expect(tokensOf(text).join(' ')).toBe(tokens);
  expectTwins([text]);
});

test('the kernel agrees with the plain twin on texts made of awkward pieces', () => {
  const pieces = [
    ...[
      'RT ',
      '@',
      '_',
      'http',
      'https',
      '://',
      's',
      ' ',
      '\u00a0',
      '\u3000',
      '\n',
      '\0',
      'a',
      'I',
      'Z',
      '9',
      '=',
      'Σ',
    ],
    ...[
      '\u0301',
      '\u0307',
      '\u0331',
      '\u0338',
      'ｶ',
      'ﾞ',
      'ㅋ',
      'ㅠ',
      '\u11a8',
      '가',
      'ก',
      '\u0e49',
      'ำ',
      'ে',
      'া',
      'ﷺ',
      '™',
      '㍿',
    ],
    ...['\u200d', '\ufe0f', '\u20e3', '🏽', '👩', '❤', '🇧', '🇷', 'ー', '𝐫', '＠'],
  ];
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...pieces), size: 'medium', maxLength: 30 }),
    fc.string({ unit: 'grapheme' }),
    fc.string({ unit: 'binary-ascii', maxLength: 60, size: 'max' }),
  );
  fc.assert(fc.property(fc.array(text), expectTwins), { numRuns: 600 });
});

test('it agrees on every character, and on every pair that composes', () => {
  const characters = [];
  for (let point = 0; point < 0x20000; point++) characters.push(String.fromCodePoint(point));
  const assigned = characters.filter((one) => /[^\p{Cn}\p{Cs}\p{Co}\p{sc=Han}]/u.test(one));
  expectTwins(assigned.map((one) => `a${one}${one.normalize('NFD')}b`));
});

test('it agrees where it declines: piles of marks, texts that swell, and more clusters than it can keep', () => {
  const clusters = Array.from({ length: 40_000 }, (_, at) =>
    String.fromCodePoint(0x4e00 + (at >> 1), 0x300 + (at & 1)),
  );
  expectTwins([`a${'\u0301\u0331'.repeat(50)} b`, 'ﷺ'.repeat(2000), clusters.join(''), ...clusters, 'after']);
});
