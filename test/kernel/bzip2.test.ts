import { execFileSync } from 'node:child_process';
import { createCipheriv } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ByteReader, regionOf } from '../../dist/input/byte-reader.js';
import { decodeBzip2 } from '../../dist/input/bzip2/parallel.js';
import { bzip2Chunks, decompressBzip2 } from '../../dist/input/bzip2/whole.js';
import { Gap } from '../../dist/input/gap.js';
import { Workers } from '../../dist/workers/pool.js';
import { encodeBzip2 } from '../support/bzip2-encoder.js';
import { corpus, haveCorpus, havePrograms } from '../support/needs.js';

const bzip2 = (input, flag = '-9') => execFileSync('bzip2', [flag, '-c'], { input, maxBuffer: 1 << 30 });
const noise = (length) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));
const same = (a, b) => Buffer.compare(a, b) === 0;

test('both decoders read any block, whatever its tables', () => {
  const run = fc.tuple(fc.nat(255), fc.oneof(fc.constant(1), fc.nat(6), fc.nat(600)));
  const runs = fc.array(run, { minLength: 1, maxLength: 300, size: 'medium' });
  const property = fc.property(runs, fc.integer({ min: 1, max: 4 }), fc.gen(), (runs, periods, gen) => {
    const period = Buffer.concat(runs.map(([byte, length]) => Buffer.alloc(length + 1, byte)));
    const plain = Buffer.concat(Array(periods).fill(period));
    let state = gen(fc.nat);
    const packed = encodeBzip2(plain, (bound) => {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      return (state >>> 8) % bound;
    });
    expect(same(decompressBzip2(packed, 'kernel'), plain)).toBe(true);
    expect(same(decompressBzip2(packed, 'portable'), plain)).toBe(true);
  });
  fc.assert(property);
});

describe.runIf(havePrograms('bzip2'))('what the bzip2 program writes', () => {
  test.each([
    ['nothing', Buffer.alloc(0)],
    ['one byte', Buffer.from('x')],
    ['noise over several blocks', noise(2_000_000)],
    ['a short period', Buffer.alloc(200_000, 'abc')],
    ['a long period', Buffer.alloc(100 * 1031, noise(1031))],
    ['one long run', Buffer.alloc(48_000_000)],
    ['a run at the very end', Buffer.from('abcdddd')],
    ['few symbols', Buffer.from(noise(1_000_000).map((byte) => 97 + (byte & 1)))],
  ])('%s', (_, plain) => expect(same(decompressBzip2(bzip2(plain)), plain)).toBe(true));

  test('several streams, an empty one among them', () => {
    const packed = Buffer.concat(['one ', '', 'two'].map((text) => bzip2(text)));
    expect(decompressBzip2(packed).toString()).toBe('one two');
  });

  test('slices on several threads give what one thread gives, damage included', async () => {
    const packed = Buffer.concat([bzip2(noise(2_500_000), '-1'), bzip2(noise(1_200_000))]);
    const workers = new Workers(2);
    const summary = (chunk) => (chunk instanceof Gap ? chunk.cause : Buffer.from(chunk).toString('base64'));
    const compare = async (bytes) => {
      const chunks = [];
      for await (const chunk of decodeBzip2(new ByteReader(regionOf(bytes)), workers))
        chunks.push(summary(chunk));
      expect(chunks.join() === Array.from(bzip2Chunks(bytes), summary).join()).toBe(true);
      return chunks.filter((chunk) => chunk.includes(' '));
    };
    expect(await compare(packed)).toEqual([]);
    packed[1 << 20] ^= 4;
    expect(await compare(packed.subarray(0, -1000))).toEqual([
      expect.stringMatching(/^bzip2 block 11 /),
      'bzip2 block 28 is cut short',
    ]);
    await workers.close();
  });
});

describe.runIf(haveCorpus() && havePrograms('bzip2'))('files from other encoders', () => {
  test('both decoders give what the bzip2 program gives', () => {
    const names = readdirSync(corpus('bzip2')).filter((name) => name.endsWith('bz2'));
    expect(names.length).toBeGreaterThan(2);
    for (const name of names) {
      const packed = readFileSync(corpus('bzip2', name));
      const plain = bzip2(packed, '-d');
      expect([name, same(decompressBzip2(packed, 'kernel'), plain)]).toEqual([name, true]);
      expect([name, same(decompressBzip2(packed, 'portable'), plain)]).toEqual([name, true]);
    }
  });
});
