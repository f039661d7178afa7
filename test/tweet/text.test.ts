import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLiteral } from '../../dist/tweet/table/literal.js';
import { repaired } from '../../dist/tweet/table/repair.js';
import { entitiesInText } from '../../dist/tweet/text-entities.js';

const ID = '1156800000000000001';

test.each([
  ["b'caf\\xc3\\xa9\\n\\'a\\''", "café\n'a'"],
  ['cake <U+0001F9C1> <U+2764>', 'cake 🧁 ❤'],
  ['<ed><U+00A0><U+00BD><ed><U+00B8><U+0082> <f0><U+009F><U+0098><U+0082>', '😂 😂'],
  ['cafÃ© itâ€™s', 'café it’s'],
  ['cafÃƒÂ©', 'café'],
  ['JosГ© waitвЂ¦', 'José wait…'],
  ['it‚Äôs', 'it’s'],
  ['a<br><a href="https://example.com">b</a>', 'a\nb'],
])('%s is repaired', (written, text) => expect(repaired(written)).toBe(text));

test.each(['CAFÉ…', 'AMANHÃ…', 'Её', "b'day, it's", '<3 <U+GG>', 'naïve Ã© é', 'Größe»'])(
  '%s is left alone',
  (text) => {
    expect(repaired(text)).toBe(text);
  },
);

test('the quick patterns for entities agree with the full rules', () => {
  const parts = [
    '#',
    '＃',
    '@',
    ' ',
    '\n',
    '.',
    ':',
    '(',
    ')',
    '"',
    '…',
    "'s",
    '_',
    '1',
    'a',
    'RT',
    'é',
    '雨',
    'ー',
    '😂',
    '&',
    '/',
    '.com',
    'https://t.co/aB1',
  ];
  const text = fc.string({ unit: fc.constantFrom(...parts), maxLength: 7 });
  fc.assert(
    fc.property(
      text,
      (words) => void expect(entitiesInText(words)).toEqual(entitiesInText(words, { quick: false })),
    ),
    { numRuns: 5000 },
  );
});

test('a nested cell is read the same in JSON and in Python, with long numbers exact', () => {
  const python = (value) => {
    if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n')}'`;
    if (Array.isArray(value)) return `[${value.map(python).join(', ')}]`;
    return { null: 'None', true: 'True', false: 'False' }[value] ?? String(value);
  };
  const text = fc.string({ unit: fc.constantFrom(...`'"\\\né,:[]{( `, 'None', ID) });
  const list = fc.array(fc.oneof(text, fc.boolean(), fc.constant(null), fc.integer(), fc.array(text)));
  fc.assert(
    fc.property(list, (items) => {
      expect(parseLiteral(`{'id': ${ID}, 'items': ${python(items)}}`)).toEqual({ id: ID, items });
      expect(parseLiteral(`{"id": ${ID}, "items": ${JSON.stringify(items)}}`)).toEqual({ id: ID, items });
    }),
  );
});
