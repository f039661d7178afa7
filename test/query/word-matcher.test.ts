import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wordMatcher } from '../../dist/query/word-matcher.js';
import { hashtagKey } from '../../dist/tweet/hashtag-key.js';

test.each([
  ['damn', 'Damn!', true],
  ['ass', 'first class', false],
  ['ass', 'ass2', false],
  ['ass', 'my_ass', true],
  ['darn', 'ＤＡＲＮ it', true],
  ['darn', 'darné', false],
  ['darn', '𠀀darn', false],
  ['darn', '🌧darn🌧', true],
  ['darn', 'see https://example.com/darn/ now', false],
  ['Oh  Heck', 'oh\n\theck.', true],
  ['oh heck', 'oh heckler', false],
  ['a$$', 'what an a$$!', true],
  ['a$$', 'a$$et', false],
  ['$hit', 'mega$hit', false],
  ['d.rn', 'darn', false],
  ['οδός', 'ΟΔΌΣ', true],
])('%j in %j: %s', (entry, text, found) => expect(wordMatcher([entry])(text)).toBe(found));

test('agrees with searching for each entry in turn', () => {
  const fold = (text) => hashtagKey(text).replace(/\s+/g, ' ').trim();
  const holds = (text, entry) => {
    const literal = entry.replace(/[$.]/g, '\\$&');
    return entry !== '' && new RegExp(`(?<![\\p{L}\\p{N}])${literal}(?![\\p{L}\\p{N}])`, 'u').test(text);
  };
  const text = (maxLength) => fc.string({ unit: fc.constantFrom(...'aAb1𠀀🌧$.  \n'), maxLength });
  const property = fc.property(fc.array(text(4), { maxLength: 5 }), text(16), (entries, post) => {
    expect(wordMatcher(entries)(post)).toBe(entries.some((entry) => holds(fold(post), fold(entry))));
  });
  fc.assert(property, { numRuns: 1000 });
});
