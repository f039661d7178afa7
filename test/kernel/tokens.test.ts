import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchOf, toPlain } from '../../dist/arrow/batch.js';
import { textReader } from '../../dist/arrow/plain.js';
import { copyOf } from '../../dist/arrow/span.js';
import { hashtagKey, keyReader } from '../../dist/tweet/hashtag-key.js';
import { joinTokens, tokenColumn, tokensOf } from '../../dist/tweet/tokens.js';

const columnOf = (text) => toPlain(batchOf({ text: 'text' }, { text })).columns.text;

function expectTwins(texts, isTweet = true) {
  const tokensAt = textReader(tokenColumn(columnOf(texts), isTweet));
  const differing = texts.filter((text, row) => tokensAt(row) !== joinTokens(tokensOf(text, isTweet)));
  expect(differing.slice(0, 3)).toEqual([]);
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
  );
  fc.assert(fc.property(fc.array(text), fc.boolean(), expectTwins), { numRuns: 1500 });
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

test('folding bytes gives the hashtag key', () => {
  const tag = fc.oneof(
    fc.string({ unit: 'binary-ascii', maxLength: 100, size: 'max' }),
    fc.string({ unit: 'grapheme' }),
  );
  fc.assert(
    fc.property(fc.array(tag), (tags) => {
      const keyAt = keyReader(columnOf(tags));
      expect(tags.map((_, row) => copyOf(keyAt(row)).toString())).toEqual(tags.map(hashtagKey));
    }),
  );
});
