// Mutation fuzzers for the kernel's modules, against their plain twins. For a long run:
//   OLDNEWS_FUZZ_CASES=1000000 npx vitest run test/fuzz.test.ts
import { isDeepStrictEqual } from 'node:util';
import { constants, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Random } from '../../dist/generate/random.js';
import { HEADER_BITS } from '../../dist/input/bzip2/markers.js';
import { portableDecoder } from '../../dist/input/bzip2/portable.js';
import { kernelDecoder } from '../../dist/kernel/bzip2.js';
import { JsonScanner } from '../../dist/kernel/json.js';
import { encodeBzip2 } from '../support/bzip2-encoder.js';
import { quickGunzip } from '../support/gzip.js';
import { KEYS, parsed, REFUSED, scanned } from '../support/json-twin.js';

const CASES = Number(process.env.OLDNEWS_FUZZ_CASES ?? 5000);
const CASES_A_SAMPLE = 100;
const timeout = 60_000 + 10 * CASES;

const random = new Random(Number(process.env.OLDNEWS_SEED ?? 2011));
const below = (bound) => random.below(bound);
const pick = (items) => items[below(items.length)];
const times = (count, make) => Array.from({ length: count }, make);

const TOKENS = [
  ...'{}[]":,\\ \n\0-+.eE01u',
  'null',
  'true',
  '\\u',
  '\\ud83d',
  '\\ude00',
  '\\"',
  '"id":',
  'é',
];

function mutate(sample) {
  let bytes = Buffer.from(sample);
  for (let left = 1 + below(3); left > 0 && bytes.length > 0; left--) {
    const at = below(bytes.length);
    const splice = (length, part) =>
      Buffer.concat([bytes.subarray(0, at), Buffer.from(part), bytes.subarray(at + length)]);
    bytes = pick([
      () => splice(1, [bytes[at] ^ (1 << below(8))]),
      () => splice(1, [below(256)]),
      () => splice(below(2), pick(TOKENS)),
      () => splice(1 + below(8), []),
      () => splice(0, bytes.subarray(below(bytes.length)).subarray(0, below(40))),
      () => splice(below(4) ? 0 : bytes.length, []),
    ])();
  }
  return bytes;
}

/** Runs `check` on samples and mutants of them. It says whether the case was accepted; some of each must be. */
function fuzz(makeSample, check) {
  let accepted = 0;
  for (let done = 0; done < CASES; done += CASES_A_SAMPLE) {
    const sample = makeSample();
    expect(check(sample.bytes, sample)).toBe(true);
    for (let mutant = 0; mutant < CASES_A_SAMPLE; mutant++)
      if (check(mutate(sample.bytes), sample)) accepted++;
  }
  expect(accepted).toBeGreaterThan(CASES / 100);
  expect(accepted).toBeLessThan(CASES / 2);
}

function makePlain() {
  const alphabet = pick([2, 20, 256]);
  const period = times(1 + below(pick([10, 200, 1500])), () =>
    times(below(8) ? 1 : below(12), () => 0).fill(below(alphabet)),
  );
  return Buffer.from([1, ...times(pick([1, 1, 3]), () => period).flat(2)]);
}

test('gzip: the kernel never traps, and what it accepts is what was encoded', { timeout }, () => {
  const makeSample = () => {
    const plain = makePlain();
    return {
      plain,
      bytes: gzipSync(plain, { level: pick([0, 6, 6]), strategy: pick([0, 0, constants.Z_FIXED]) }),
    };
  };
  fuzz(makeSample, (bytes, { plain }) => {
    const result = bytes.length > 0 && quickGunzip(bytes);
    if (!result) return false;
    // A mutation can repeat a short file whole, which makes a sound file of two members.
    const members = Math.max(Math.round(result.length / plain.length), 1);
    if (!Buffer.alloc(members * plain.length, plain).equals(result))
      expect.fail(`misread ${bytes.toString('hex')}`);
    return true;
  });
});

/**
 * Damage can leave a cycle of links whose length does not divide the block's, as no encoder does. That can still spell
 * text such as "aba", but in one direction only: the twin walks forwards, and the kernel backwards.
 */
const endsInMidPeriod = (plain) =>
  plain.some(
    (_, period) => plain.length % period > 0 && plain.subarray(period).equals(plain.subarray(0, -period)),
  );

test('bzip2: neither decoder traps, and what either accepts is what was encoded', { timeout }, () => {
  const decoders = [kernelDecoder(), portableDecoder()];
  const makeSample = () => {
    const plain = makePlain();
    return { plain, bytes: encodeBzip2(plain, below) };
  };
  fuzz(makeSample, (bytes, { plain }) => {
    const [kernel, twin] = decoders.map((decoder) => {
      decoder.load(bytes);
      const result = decoder.decode(HEADER_BITS);
      if (typeof result !== 'string' && !plain.equals(result.bytes))
        expect.fail(`misread ${bytes.toString('hex')}`);
      return result;
    });
    // The kernel is given a block only after its marker is found, and it also checks tables that the block never uses.
    const isMarked = bytes.toString('latin1', 4, 10) === '1AY&SY';
    const differ = isMarked && kernel.end !== twin.end && kernel !== 'malformed';
    if (differ && !([kernel, twin].includes('checksum') && endsInMidPeriod(plain)))
      expect.fail(`differ on ${bytes.toString('hex')}`);
    return typeof kernel !== 'string';
  });
});

test('JSON: the scanner accepts what JSON.parse does, and finds the same', { timeout }, () => {
  const scanners = [true, false].map((simd) => new JsonScanner(KEYS, { simd }));
  const text = () =>
    `"${times(below(12), () => pick(['a', 'long enough text', '\\n', '\\/', '\\u00e9', '\\ud83d\\ude00', '\\udc00', '日'])).join('')}"`;
  const value = (depth) => {
    const some = (make) => times(below(depth > 3 ? 1 : 6), make).join(pick([',', ', ']));
    return pick([
      text,
      () => pick(['0', '-1.5e+3', '1156814066448572416', '0.25', 'true', 'false', 'null']),
      () => `[${some(() => value(depth + 1))}]`,
      () => `{${some(() => `${below(3) ? `"${pick(KEYS)}"` : text()}:${value(depth + 1)}`)}}`,
    ])();
  };
  fuzz(
    () => ({ bytes: Buffer.from(`{"id":${value(1)},"other":${value(1)},"user":${value(1)}}`) }),
    (bytes) => {
      const twin = parsed(bytes);
      for (const json of scanners) {
        if (!isDeepStrictEqual(scanned(json, bytes), twin)) expect.fail(`differ on ${bytes.toString('hex')}`);
      }
      return twin !== REFUSED;
    },
  );
});
