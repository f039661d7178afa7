import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { pack } from 'tar-stream';
import { expect, test } from 'vitest';
import { ByteReader } from '../../dist/input/byte-reader.js';
import { plainHeader, readHeader } from '../../dist/input/tar-header.js';

async function tarOf(name, size) {
  const tar = pack();
  tar.entry({ name }, Buffer.alloc(size));
  tar.finalize();
  return buffer(tar);
}

test('a header gives the name and size that tar-stream wrote, whether or not it is plain', async () => {
  const names = fc.array(fc.stringMatching(/^[a-z .é]{1,60}$/), { minLength: 1, maxLength: 3 });
  const plainness = new Set();
  await fc.assert(
    fc.asyncProperty(names, fc.nat(2000), async (folders, size) => {
      const name = folders.join('/');
      const bytes = await tarOf(name, size);
      plainness.add(plainHeader(bytes) !== undefined);
      const chunks = (async function* () {
        yield bytes;
      })();
      expect(await readHeader(new ByteReader(chunks))).toEqual({ name, size });
    }),
    {
      examples: [
        [['a'.repeat(100)], 0],
        [['a'.repeat(60), 'b'.repeat(60)], 1],
      ],
    },
  );
  expect(plainness.size).toBe(2);
});
