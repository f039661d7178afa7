// The kernel's inflater against zlib. Damage to gzip is in damage.test.ts, and the fuzzer in fuzz.test.ts.
import { constants, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../dist/generate/random.js';
import { quickGunzip } from '../support/gzip.js';

/** Literals of an uneven alphabet, which makes for long codes, among matches of every length and distance. */
function textOf(seed, size) {
  const random = new Random(seed);
  const text = Buffer.alloc(size);
  for (let at = 0; at < size; ) {
    const distance = 1 + random.below(2 ** random.below(16));
    if (random.below(4) || distance > at) text[at++] = random.below(2 ** random.below(9));
    else
      for (let left = random.below(2 ** random.below(10)); left >= 0 && at < size; left--)
        text[at] = text[at++ - distance];
  }
  return text;
}

const { Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
const member = fc.record({
  seed: fc.nat(),
  size: fc.oneof(fc.nat(40), fc.nat(6000), fc.nat(700_000)),
  level: fc.constantFrom(0, 1, 6),
  memLevel: fc.integer({ min: 1, max: 9 }),
  strategy: fc.constantFrom(Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE),
});

test('gives back what zlib compressed, in any number of members', () => {
  const property = fc.property(fc.array(member, { minLength: 1, maxLength: 3 }), (members) => {
    const texts = members.map(({ seed, size }) => textOf(seed, size));
    const packed = Buffer.concat(members.map((options, at) => gzipSync(texts[at], options)));
    expect(quickGunzip(packed)?.equals(Buffer.concat(texts))).toBe(true);
  });
  fc.assert(property);
});

test('steps over every optional field of the header', () => {
  const packed = gzipSync('text');
  packed[3] = 0b11110;
  const fields = Buffer.from('\x02\0ab' + 'name\0' + 'comment\0' + 'cc');
  expect(`${quickGunzip(Buffer.concat([packed.subarray(0, 10), fields, packed.subarray(10)]))}`).toBe('text');
});

test('declines a file that is cut anywhere, or has anything after it', () => {
  const packed = gzipSync(textOf(1, 2000));
  expect(quickGunzip(packed)).toHaveLength(2000);
  // The rest of the file is still in the kernel's memory, and must not be read.
  for (let end = packed.length - 1; end > 0; end--)
    expect(quickGunzip(packed.subarray(0, end))).toBeUndefined();
  expect(quickGunzip(Buffer.concat([packed, Buffer.from('more')]))).toBeUndefined();
});
