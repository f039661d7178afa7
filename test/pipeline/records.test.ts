// The readers behind `dedupe --key`, against their plain twins.
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dedupe, dedupeLines } from '../../dist/index.js';

const collect = (parts) => Readable.from(parts).toArray();

function chunked(text, size) {
  const bytes = Buffer.from(text);
  const count = Math.ceil(bytes.length / size);
  return Readable.from(Array.from({ length: count }, (_, at) => bytes.subarray(at * size, (at + 1) * size)));
}

test('NDJSON keeps the first line of each key, however it is cut into chunks', async () => {
  const key = fc.string({ unit: fc.constantFrom(...'1"\\é\n'), minLength: 1, maxLength: 2 });
  const records = fc.array(fc.record({ other: fc.jsonValue({ maxDepth: 2 }), key }));
  const property = fc.asyncProperty(
    records,
    fc.integer({ min: 1, max: 80 }),
    fc.constantFrom('\n', '\r\n', '\r'),
    async (rows, size, end) => {
      const text = (some) => some.map((row) => `${JSON.stringify(row)}${end}`).join('');
      const firsts = rows.filter((row) => row === rows.find((other) => other.key === row.key));
      const lines = await collect(dedupeLines('-', { stdin: chunked(text(rows), size), key: ['key'] }));
      expect(Buffer.concat(lines).toString()).toBe(text(firsts));
    },
  );
  await fc.assert(property, { numRuns: 60 });
});

test("an object's fields become columns with the values that JSON.parse finds", async () => {
  const objects = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { noNullPrototype: true });
  const property = fc.asyncProperty(objects, async (object) => {
    const line = JSON.stringify({ ...object, key: 'k' }, null, 1).replaceAll('\n', '');
    const [batch] = await collect(dedupe('-', { stdin: Readable.from([line]), key: ['key'] }));
    for (const [name, value] of Object.entries(JSON.parse(line))) {
      const cell = batch.getChild(name).get(0);
      expect(typeof value === 'string' ? cell : JSON.parse(String(cell))).toEqual(value);
    }
  });
  await fc.assert(property, { numRuns: 60 });
});
