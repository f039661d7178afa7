// Names that end in .gz or .zst, checked by the real programs.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fixture, scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';
import { bytesOf, rowBatch, save } from '../support/results.js';

describe.runIf(havePrograms('gzip', 'zstd')).each([
  ['gz', 'gzip'],
  ['zst', 'zstd'],
])('.%s', (suffix, program) => {
  const { path, ok } = scratch();
  const unpacked = (name) =>
    execFileSync(program, ['-dc'], { input: readFileSync(path(name)), maxBuffer: 1 << 30 });

  test.each([
    ['csv', 12],
    ['ndjson', 0],
    ['parquet', 1],
    ['sqlite', 1],
  ])('holds %s of %d MB', async (format, megabytes) => {
    const rows = (first) => Array.from({ length: 100 }, (_, n) => ({ n, text: `${first} é`.padEnd(10_000) }));
    const batches = [rowBatch([]), ...Array.from({ length: megabytes }, (_, at) => rowBatch(rows(at)))];
    await save(path(`out.${format}.${suffix}`), batches);
    expect(unpacked(`out.${format}.${suffix}`).equals(await bytesOf(batches, { format }))).toBe(true);
  });

  test('holds the lines that a pipeline passes on, and is read back', () => {
    const lines = ok(['dedupe', fixture('archive.tar')]);
    ok([
      'dedupe',
      fixture('archive.tar'),
      '-o',
      `kept.ndjson.${suffix}`,
      '--duplicates',
      `dropped.${suffix}`,
    ]);
    expect(unpacked(`kept.ndjson.${suffix}`).toString() === lines).toBe(true);
    expect(unpacked(`dropped.${suffix}`).toString()).toMatch(/^\{"created_at"/);
    expect(ok(['dedupe', `kept.ndjson.${suffix}`]) === lines).toBe(true);
  });
});

test('a name that promises other compression is refused', async () => {
  const { dir, path } = scratch();
  await expect(save(path('out.csv.bz2'), [], { format: 'csv' })).rejects.toThrow(/does not write \.bz2/);
  expect(readdirSync(dir)).toEqual([]);
});
