import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseQuery, UsageError } from '../../dist/index.js';

const messageOf = (query, options) => {
  try {
    return parseQuery(query, options);
  } catch (error) {
    expect(error).toBeInstanceOf(UsageError);
    return error.message;
  }
};

test.each([
  ['a b OR c', '(a b) OR c'],
  ['a AND b', 'a b'],
  ['covid-19', '"COVID 19"'],
  ['“heavy rain”', '"heavy rain"'],
  ['--a', 'a'],
  ['-(a)b', '-a b'],
  ['a or b', 'a "or" b'],
  ['FROM:Nasa', 'from:@nasa'],
  ['-filter:retweets', '-is:retweet'],
  ['exclude:replies', '-is:reply'],
  ['filter:links', 'has:links'],
  ['since:2019-08-01_06:00:00_UTC', 'since:2019-08-01T06:00'],
  ['＃Rain', '#rain'],
  ['point_radius:[2,48,1mi]', 'point_radius:[2 48 1.609344km]'],
])('%s means %s', (query, same) => {
  expect(parseQuery(query)).toEqual(parseQuery(same));
});

test.each([
  ['rain form:nasa', 5, /form: is not an operator. The nearest is from:/],
  ['is:retweeet', 0, /The nearest is is:retweet/],
  ['has:video', 0, /The nearest is has:videos/],
  ['rain context:10.1', 5, /needs what oldnews does not keep/],
  ['constructor:x', 0, /not an operator/],
  ['rain :)', 5, /no word or emoji in it. --match/],
  ['a https://example.org', 2, /url:/],
  ['"@nasa"', 0, /quotes off/],
  ['vaccin*', 0, /no wildcards/],
  ['"a b"~3', 5, /by distance/],
  ['a NOT b', 2, /a minus/],
  ['a - b', 2, /right before/],
  ['(a OR b', 0, /not closed/],
  ['a) b', 1, /closes nothing/],
  ['a "b', 2, /quote is not closed/],
  ['a OR', 4, /missing/],
  ['OR a', 0, /each side/],
  ['', 0, /missing/],
  ['a ()', 3, /missing/],
  ['from: nasa', 5, /needs a value/],
  ['#covid-19', 0, /a hashtag holds only/],
  ['lang:english', 5, /one code/],
  ['sample:0', 7, /percentage/],
  ['since:01/02/2019', 6, /a date/],
  ['followers_count:9..1', 16, /range/],
  ['conversation_id:1.2e18', 16, /tweet ID/],
  ['bounding_box:[1 2 3]', 13, /west south east north/],
  ['point_radius:[2 48 10]', 13, /km or mi/],
  ['place:fd70c22040963ac7', 6, /its ID is not kept/],
  ['ラーメン 😂 x:y', 12, /not an operator/],
])('%s is refused, with a caret in column %i', (query, column, cause) => {
  const [first, shown, caret] = messageOf(query).split('\n');
  expect(first).toMatch(cause);
  expect([shown, caret]).toEqual([`  ${query}`, `  ${' '.repeat(column)}^`]);
});

test('an operator that needs a column which the store lacks is refused, unless an ID spares it', () => {
  const columns = ['reply_to_user_id'];
  expect(messageOf('a to:heron', { columns })).toMatch(/reply_to_screen_name.*to: with a user ID/);
  expect(messageOf('has:images', { columns })).toMatch(/media.*has:links/);
  expect(messageOf('to:12 has:links has:geo', { columns })).toHaveProperty('type', 'and');
});

test('a query may be 100 levels deep and 64 kB long, and no more', () => {
  const nested = (depth) => `${'('.repeat(depth)}a${')'.repeat(depth)}`;
  expect(parseQuery(nested(100))).toEqual(parseQuery('a'));
  for (const query of [nested(101), '('.repeat(60_000), `${'-'.repeat(60_000)}a`])
    expect(messageOf(query)).toMatch(/more than 100 levels deep.*\n.{0,80}\n +\^$/);
  expect(parseQuery(`${'ab OR '.repeat(10_666)}abcd`).phrases).toHaveLength(10_667);
  expect(messageOf('a'.repeat(64_001))).toMatch(/longer than 64,000 bytes.*--words/);
});

test('any text either parses or is wrong usage', () => {
  const piece = fc.constantFrom(
    ...'a OR AND - ( ) " \\ # @ $ : from: is: [ ] 1 😂 url: sample: since:'.split(' '),
    ' ',
  );
  const text = fc.oneof(fc.string({ unit: piece }), fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(text, (query) => {
      const result = messageOf(query);
      expect(result.type ?? result).toMatch(/^\w+$|\^$/);
    }),
    { numRuns: 2000 },
  );
});
