// No known input traps our own modules, so each is made to, once. The file that it was reading is damage, the instance
// is never called again, and the next file is read whole.
import { describe, expect, test, vi } from 'vitest';
import { scratch } from '../support/cli.js';
import { haveArchivers, lines, piped, read, withoutThreads } from '../support/containers.js';
import { query } from '../support/duckdb.js';
import { recordsOf } from '../support/records.js';

withoutThreads();
const { write, path } = scratch();

let armed: string | undefined;
let callsAfterTrap = 0;

function trapping({ exports }) {
  let hasTrapped = false;
  const guarded =
    (name) =>
    (...values) => {
      if (hasTrapped) callsAfterTrap++;
      if (name !== armed) return exports[name](...values);
      [armed, hasTrapped] = [undefined, true];
      throw new WebAssembly.RuntimeError('unreachable');
    };
  const entries = Object.entries(exports).map(([name, value]) => [
    name,
    typeof value === 'function' ? guarded(name) : value,
  ]);
  return { exports: Object.fromEntries(entries) };
}

const { Instance, instantiate } = WebAssembly;
vi.spyOn(WebAssembly, 'Instance').mockImplementation(function (...values) {
  return Object.assign(this, trapping(new Instance(...values)));
});
vi.spyOn(WebAssembly, 'instantiate').mockImplementation(async (...values) => {
  const made = await instantiate(...values);
  return made.instance ? { ...made, instance: trapping(made.instance) } : trapping(made);
});

async function expectOnlyFirstLost(name, files) {
  armed = name;
  const { rows, damage } = await recordsOf(files, { key: ['id_str'] });
  expect([armed, callsAfterTrap]).toEqual([undefined, 0]);
  expect(rows.map((row) => row.id_str)).toEqual(['3', '4']);
  expect(damage).toEqual([expect.stringContaining(files[0])]);
}

describe.runIf(haveArchivers())('a trap', () => {
  test.each([
    ['bzip2', 'decode'],
    ['zstd', 'ZSTD_decompressStream'],
    ['xz', 'get_next_output'],
    ['cat', 'scan'],
  ])('in reading the output of %s', async (command, name) => {
    await expectOnlyFirstLost(name, [
      write('first', piped(command, lines(1, 2))),
      write('second', piped(command, lines(3, 4))),
    ]);
  });

  test('in reading Parquet', async () => {
    const files = [path('first.parquet'), path('second.parquet')];
    for (const [at, file] of files.entries())
      await query(`COPY (SELECT (i + ${2 * at})::TEXT AS id_str FROM range(1, 3) t(i)) TO '${file}'`);
    await expectOnlyFirstLost('readParquet', files);
  });

  test('in the quick way through gzip costs nothing, since zlib reads the file again', async () => {
    armed = 'next';
    const file = write('quick.gz', piped('gzip', lines(1, 2)));
    for (const _ of ['trapped', 'sound']) expect(await read(file)).toEqual({ ids: [1, 2], damage: [] });
    expect([armed, callsAfterTrap]).toEqual([undefined, 0]);
  });
});
