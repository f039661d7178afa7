import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { JsonScanner, MAX_DEPTH, ScanProblem } from '../../dist/kernel/json.js';
import { KEYS, parsed, REFUSED, scanned } from '../support/json-twin.js';

const anyText = fc.string({
  unit: fc.oneof(
    fc.string({ unit: 'binary', maxLength: 1 }),
    fc.constantFrom(...'"\\/\n\0<', '\ud83d', '\ude00'),
  ),
  size: 'medium',
});
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small' },
    fc.oneof(
      anyText,
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.constantFrom(true, false, null),
    ),
    fc.array(tie('value'), { maxLength: 5 }),
    fc.dictionary(fc.oneof(fc.constantFrom(...KEYS), fc.string()), tie('value'), { maxKeys: 6 }),
  ),
}));

/** As Twitter writes it: nothing but ASCII. */
const escapeAll = (text) =>
  text.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

describe.each([true, false])('with SIMD %s', (simd) => {
  const json = new JsonScanner(KEYS, { simd });
  const see = (text) => scanned(json, Buffer.from(text));

  test('finds what JSON.parse finds', () => {
    const property = fc.property(
      value,
      fc.constantFrom('', ' ', '\t'),
      fc.boolean(),
      (value, indent, isAscii) => {
        const plain = JSON.stringify(value, null, indent);
        const text = isAscii ? escapeAll(plain) : plain;
        expect(see(text)).toEqual(parsed(Buffer.from(text)));
        expect(json.lineFeeds).toBe(text.split('\n').length - 1);
      },
    );
    fc.assert(property, { numRuns: 500 });
  });

  test('reads escaped keys, and takes the last of repeated ones', () => {
    expect(see('{"\\u0069d":1,"text":"a","text":"b","user":2,"user":null}')).toEqual({ id: 1, text: 'b' });
  });

  test.each([
    '{"a":01}',
    '{"a":1,}',
    '[1,]',
    '{"x":tru}',
    '{"x":"\t"}',
    '{"x":"\\x"}',
    '{"x":"\\u12g4"}',
    '{"x":1.}',
    '{"a"',
  ])('refuses %s', (text) => expect(see(text)).toBe(REFUSED));

  test('stops at the limit of depth', () => {
    const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
    expect(see(nested(MAX_DEPTH))).not.toBe(REFUSED);
    see(nested(MAX_DEPTH + 1));
    expect(json.scan(0)).toBe(ScanProblem.tooDeep);
  });

  test('reads digits exactly, up to 2^63 - 1', () => {
    const property = fc.property(fc.bigInt(0n, 2n ** 68n), fc.constantFrom('', '"'), (number, quote) => {
      see(`${quote}${number}${quote}`);
      expect(json.digits(json.root)).toBe(number < 2n ** 63n ? number : -1n);
    });
    fc.assert(property, {
      examples: [
        [2n ** 63n - 1n, ''],
        [2n ** 63n, '"'],
      ],
    });
  });

  test('takes nothing else for digits, wherever it stands among them', () => {
    const digits = fc.stringMatching(/^\d{0,12}$/);
    const other = fc.constantFrom('', '/', ':', '?', ' ', '-', '.', 'e', 'p', 'é', '٣');
    const property = fc.property(digits, other, digits, (before, between, after) => {
      const text = before + between + after;
      const number = /^\d{1,19}$/.test(text) && BigInt(text) < 2n ** 63n ? BigInt(text) : -1n;
      see(`"${text}"`);
      expect([json.digits(json.root), json.smallDigits(json.root)]).toEqual([number, Number(number)]);
    });
    fc.assert(property, { numRuns: 1000 });
  });

  test('decodes entities once', () => {
    const text = fc.string({
      unit: fc.constantFrom('&', 'amp;', 'lt;', 'gt;', '&amp;', 'x', 'é', 'some more text'),
    });
    const property = fc.property(text, (text) => {
      json.arena.clear();
      const start = json.arena.end;
      json.arena.write(text);
      json.arena.decodeEntities(start);
      const decoded = json.arena.join(Int32Array.of(start, json.arena.end), json.arena.end - start);
      const twin = text.replace(/&(amp|lt|gt);/g, (_, name) => ({ amp: '&', lt: '<', gt: '>' })[name]);
      expect(Buffer.from(decoded).toString()).toBe(twin);
    });
    fc.assert(property);
  });
});
