// What every format and every command share: the sink interface, -o, pipes and terminals.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { batchOf } from '../../dist/arrow/batch.js';
import { createSink, drain, MemorySink } from '../../dist/index.js';
import { FORMATS } from '../../dist/output/format.js';
import { bin, fixture, root, scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';
import { bytesOf, rowBatch, save } from '../support/results.js';

const WAVES = ['waves', '--avro', fixture('waves')];
const TOP_ROW = '1,Robert,Smith,11,text,4';
const batch = rowBatch([{ id: 1n, text: 'one' }]);
const failure = new Error('the source failed');

function* failing() {
  yield batch;
  throw failure;
}

describe('a sink', () => {
  test('is opened once and is given no empty batch', async () => {
    const sink = new MemorySink();
    expect(await drain([rowBatch([]), batch, batch], sink)).toBe(2);
    expect(sink).toMatchObject({ schema: batch.schema, batches: [batch, batch], error: undefined });
  });

  test("is closed with the source's error", async () => {
    const sink = new MemorySink();
    await expect(drain(failing(), sink)).rejects.toBe(failure);
    expect(sink.error).toBe(failure);
  });

  test.each(['open', 'write'])(
    'is closed with the error of its own %s, and the source is stopped',
    async (step) => {
      const stopped = vi.fn();
      function* endless() {
        try {
          for (;;) yield batch;
        } finally {
          stopped();
        }
      }
      const sink = { open() {}, write() {}, close: vi.fn(), [step]: () => Promise.reject(failure) };
      await expect(drain(endless(), sink)).rejects.toBe(failure);
      expect(sink.close.mock.calls).toEqual([[failure]]);
      expect(stopped).toHaveBeenCalled();
    },
  );

  test('holds the source back while the reader is slow', async () => {
    let taken = 0;
    const slow = new Writable({
      write(_chunk, _encoding, done) {
        setTimeout(2).then(() => done(void taken++));
      },
    });
    function* source() {
      for (let given = 0; given < 5; given++) {
        expect(taken).toBe(given);
        yield batch;
      }
    }
    expect(await drain(source(), await createSink(slow, { format: 'ndjson' }))).toBe(5);
  });
});

describe.each(FORMATS)('%s', (format) => {
  test('leaves no file after a failure, and an earlier one as it was', async () => {
    const { dir, path } = scratch();
    await expect(save(path('out'), failing(), { format })).rejects.toBe(failure);
    expect(readdirSync(dir)).toEqual([]);

    await save(path('out'), [rowBatch([{ id: 7n }])], { format });
    const earlier = readFileSync(path('out'));
    await expect(save(path('out'), failing(), { format })).rejects.toBe(failure);
    expect(readFileSync(path('out'))).toEqual(earlier);
    expect(readdirSync(dir)).toEqual(['out']);
  });

  test('tells true, false and null apart, and an empty list from a null one', async () => {
    const cells = { flag: [true, false, null], tags: [['photo'], [], null] };
    const written = (column, row) => {
      const batch = batchOf({ [column]: column === 'flag' ? 'bool' : 'texts' }, { [column]: cells[column] });
      return bytesOf([batch.slice(row, row + 1)], { format }).then((bytes) => bytes.toString('hex'));
    };
    for (const column of Object.keys(cells)) {
      expect(new Set(await Promise.all([0, 1, 2].map((row) => written(column, row)))).size).toBe(3);
    }
  });

  test("reports a stream's failure", async () => {
    const broken = new Writable({ write: (_chunk, _encoding, done) => done(failure) });
    await expect(drain([batch], await createSink(broken, { format }))).rejects.toBe(failure);
  });
});

describe('-o', () => {
  test('takes its format from the extension, unless --format is given', () => {
    const { ok, path } = scratch();
    expect(ok([...WAVES, '-o', 'top.JSONL'])).toBe('');
    expect(readFileSync(path('top.JSONL'), 'utf8')).toMatch(/^\{"USER_ID":"1",/);
    ok([...WAVES, '-o', 'top.json', '--format', 'csv']);
    expect(readFileSync(path('top.json'), 'utf8')).toContain(TOP_ROW);
  });

  test('writes through a link, and keeps permissions', async () => {
    const { path, write } = scratch();
    chmodSync(write('real.csv', 'old'), 0o600);
    symlinkSync('real.csv', path('link.csv'));
    await save(path('link.csv'), [batch]);
    expect(lstatSync(path('link.csv')).isSymbolicLink()).toBe(true);
    expect(readFileSync(path('real.csv'), 'utf8')).toContain('one');
    expect(statSync(path('real.csv')).mode & 0o777).toBe(0o600);
  });

  test.runIf(havePrograms('bash'))('writes into a pipe that has a name', () => {
    const command = ['-c', '"$@" -o >(cat)', 'bash', process.execPath, bin, ...WAVES];
    expect(execFileSync('bash', command, { encoding: 'utf8' })).toContain(TOP_ROW);
  });

  test.each([
    [['-o', 'top.xls'], 2, /top\.xls: its extension names no format/],
    [['-o', 'missing/top.csv'], 1, /missing: no such file or folder/],
    [['-o', '.'], 1, /this is a folder/],
    [['--partition-by', 'USER_ID'], 2, /Use it with -o FOLDER/],
  ])('refuses %j', (flags, status, message) => {
    const { dir, run } = scratch();
    expect(run([...WAVES, ...flags])).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(readdirSync(dir)).toEqual([]);
  });
});

/** Starts a command whose result never ends. */
function endless(flags, options) {
  const script = `
    import { setImmediate } from 'node:timers/promises';
    import { exitOnClosedPipe } from './dist/cli/exit.js';
    import { writeResult } from './dist/cli/output.js';
    import { batchOf } from './dist/arrow/batch.js';
    async function* batches() {
      const batch = batchOf({ a: 'int32', b: 'int32' }, { a: new Int32Array(1000), b: new Int32Array(1000) });
      for (;;) yield await setImmediate(batch);
    }
    exitOnClosedPipe();
    await writeResult(batches(), ${JSON.stringify(flags)}, { name: 'endless' });`;
  return spawn(process.execPath, ['--input-type=module', '-e', script], { cwd: root, ...options });
}

test.each(['csv', 'table', 'parquet', 'xlsx'])('a closed pipe ends %s quietly, with 0', async (format) => {
  const child = endless({ format });
  const stderr = child.stderr.toArray();
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(await stderr).toEqual([]);
});

describe.runIf(process.platform === 'linux' && havePrograms('script'))('on a terminal', () => {
  const { dir, ok } = scratch();
  function onTerminal(args, env = {}) {
    const command = [process.execPath, bin, ...args].map((word) => `'${word}'`).join(' ');
    return spawnSync('script', ['-qec', `stty cols 100; ${command}`, '/dev/null'], {
      cwd: dir,
      encoding: 'utf8',
      env: { ...process.env, TERM: 'xterm', NO_COLOR: '', ...env },
    });
  }

  test('a result is a table, in colour unless NO_COLOR is set', () => {
    expect(onTerminal(WAVES).stdout).toContain('\x1b[1mUSER_ID  FIRST_NAME');
    const { stdout } = onTerminal(WAVES, { NO_COLOR: '1' });
    expect(stdout).toMatch(/^USER_ID {2}FIRST_NAME/);
    expect(stdout).not.toContain('\x1b');
  });

  test('a long result is cut, unless a table was asked for by name', () => {
    ok(['generate', 'avro', 'network', '--retweets', '2000']);
    const args = ['waves', '--avro', 'network', '--top', '50'];
    expect(onTerminal(args).stdout).toContain('… 10 more rows; --format csv shows all');
    expect(
      onTerminal([...args, '--format', 'table'])
        .stdout.trimEnd()
        .split('\n'),
    ).toHaveLength(52);
  });

  test('a binary format is refused', () => {
    expect(onTerminal([...WAVES, '--format', 'parquet'])).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('would garble the terminal'),
    });
  });
});
