import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { LiveRollup } from '../../dist/analysis/live-rollup.js';
import { Rollup } from '../../dist/analysis/rollup.js';
import { rollup } from '../../dist/index.js';
import { EVERYTHING } from '../../dist/query/condition.js';
import { DAY, endOf, HOUR } from '../../dist/time.js';
import { scratch } from '../support/cli.js';
import { aPeriod, deliveries, linesOf, plainRollup, rowsOf, streamOf, tweetsAt } from '../support/counts.js';
import { query } from '../support/duckdb.js';
import { tweetBatch } from '../support/store.js';

const box = scratch();
const at = (clock, ...tags) => tweetsAt(`2019-08-01T${clock}`, 1, tags);
const row = (hour, tag, count) => `2019-08-01T${hour}:00:00Z,${tag},${count}`;

/** `rollup -` on a pipe that stays open until the test closes it. */
function live(args) {
  const child = box.start(['rollup', '-', ...args.split(' ').filter(Boolean)]);
  onTestFinished(() => child.kill('SIGKILL'));
  const closed = once(child, 'close');
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
    });
  }
  let taken = 0;
  const take = () => {
    const lines = linesOf(seen.stdout).slice(taken);
    taken += lines.length;
    return lines;
  };
  const waitFor = (read) => expect.poll(read, { timeout: 60_000, interval: 20 });
  return {
    child,
    send: (...lists) => child.stdin.write(streamOf(lists.flat())),
    async receive(...rows) {
      await waitFor(() => linesOf(seen.stdout).length).toBeGreaterThanOrEqual(taken + rows.length);
      expect(take()).toEqual(rows);
    },
    /** A bad line is reported only after all that came before it has been read. */
    async catchUp() {
      child.stdin.write('{"cut\n');
      await waitFor(() => seen.stderr).toContain('standard input');
    },
    async end(signal) {
      if (signal) child.kill(signal);
      else child.stdin.end();
      const [status] = await closed;
      return { status, rows: take(), stderr: seen.stderr };
    },
  };
}

test('append writes an hour once the watermark closes it, and drops what comes after', async () => {
  const { send, receive, end } = live('--watermark 10m --trigger 50ms');
  const first = at('06:10', 'rain');
  send(first, at('07:09:59', 'snow'), at('06:50', 'rain'), first, at('07:10', 'snow'));
  await receive(row('06', 'rain', 2));
  send(at('06:55', 'rain'));
  expect(await end()).toEqual({
    status: 0,
    rows: [row('07', 'snow', 2)],
    stderr: 'oldnews: dropped 1 tweet whose hour had closed. A longer --watermark would count more.\n',
  });
});

test('update writes the rows that changed', async () => {
  const { send, receive, end } = live('--output-mode update');
  const first = at('06:10', 'rain', 'snow');
  send(first);
  await receive(row('06', 'rain', 1), row('06', 'snow', 1));
  send(at('09:00', 'hail'));
  await receive(row('09', 'hail', 1));
  send(first, at('06:20', 'Snow'));
  await receive(row('06', 'snow', 2));
  expect(await end()).toEqual({ status: 0, rows: [], stderr: '' });
});

test('complete writes every row', async () => {
  const { send, receive, end } = live('--output-mode complete --trigger 50ms');
  send(at('06:10', 'rain'));
  await receive(row('06', 'rain', 1));
  send(at('07:10', 'snow'));
  await receive(row('06', 'rain', 1), row('07', 'snow', 1));
  expect(await end()).toEqual({ status: 0, rows: [], stderr: '' });
});

test.each([
  ['SIGINT', '--output-mode update --trigger 1h'],
  ['SIGTERM', '--watermark 10m'],
])('%s writes what %s held back', async (signal, args) => {
  const { send, catchUp, receive, end } = live(`${args} --allow-damage`);
  send(at('06:10', 'rain'), at('06:20', 'rain'));
  await catchUp();
  await receive();
  expect(await end(signal)).toMatchObject({ status: 0, rows: [row('06', 'rain', 2)] });
});

test('a rollup that is not live writes its counts on a signal too, and says that they are partial', async () => {
  const { child, send, end } = live('');
  // More than a pipe holds, so that it drains only once the first tweet has been read.
  send(at('06:10', 'rain'), tweetsAt('2019-08-01T06:20', 10_000));
  await once(child.stdin, 'drain');
  expect(await end('SIGINT')).toEqual({
    status: 0,
    rows: [row('06', 'rain', 1)],
    stderr: 'oldnews: stopped before the end of the input. The counts are of what had been read.\n',
  });
});

test('a signal leaves a whole file', async () => {
  const { send, catchUp, end } = live('--watermark 10m --allow-damage -o live.parquet');
  send(at('06:10', 'rain'));
  await catchUp();
  expect(await end('SIGTERM')).toMatchObject({ status: 0 });
  expect(await query(`SELECT hashtag FROM '${box.path('live.parquet')}'`)).toEqual([{ hashtag: 'rain' }]);
});

test('updates to SQLite can be read as they come, and replace their rows', async () => {
  const { send, end } = live('--trigger 50ms -o live.sqlite');
  const stored = () => {
    const database = new Database(box.path('live.sqlite'), { fileMustExist: true });
    onTestFinished(() => database.close());
    return database.prepare('SELECT hashtag, count FROM rollup').all();
  };
  for (const count of [1, 2]) {
    send(at('06:10', 'rain'));
    await expect.poll(stored, { timeout: 60_000 }).toEqual([{ hashtag: 'rain', count }]);
  }
  expect(await end()).toMatchObject({ status: 0 });
});

test('a reader that leaves ends the run quietly, though the input is still open', async () => {
  const { child, send, receive } = live('--trigger 50ms');
  send(at('06:10', 'rain'));
  await receive(row('06', 'rain', 1));
  child.stdout.destroy();
  send(at('06:20', 'rain'));
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('a slow reader holds an endless source back', async () => {
  const chunk = Buffer.from(streamOf(tweetsAt('2019-08-01T06:10', 1000, ['rain'])));
  let pulled = 0;
  const stdin = new Readable({
    read() {
      pulled += chunk.length;
      setImmediate(() => this.push(chunk));
    },
  });
  for await (const batch of rollup('-', { stdin, trigger: 0, jobs: 1 })) {
    if (batch.numRows === 0) continue;
    const growth = async () => {
      const before = pulled;
      await setTimeout(200);
      return pulled - before;
    };
    await expect.poll(growth, { timeout: 60_000 }).toBe(0);
    expect(pulled).toBeLessThan(100e6);
    break;
  }
  expect(pulled).toBeGreaterThan(0);
});

test('in every mode, the last word on each row is the plain count of the tweets that were not late', () => {
  const mode = fc.constantFrom('append', 'update', 'complete');
  const lateness = fc.constantFrom(0, HOUR / 2, 40 * DAY, Infinity);
  return fc.assert(
    fc.asyncProperty(deliveries, aPeriod, mode, lateness, async (lists, by, outputMode, watermark) => {
      const counts = new LiveRollup(
        new Rollup({ by, name: 'hashtag', kind: 'hashtag', isListed: () => true, where: EVERYTHING }),
        outputMode,
        watermark,
      );
      const written = [];
      for (const tweets of [...lists, lists[0]]) {
        counts.add(tweetBatch(tweets));
        written.push(...(await rowsOf(counts.emit())));
      }
      written.push(...(await rowsOf(counts.emit({ atEnd: true }))));

      let newest = -Infinity;
      const inTime = lists.flat().filter(({ created_at }) => {
        newest = Math.max(newest, created_at);
        return endOf(by, created_at) > newest - watermark;
      });
      const latest = (rows) => new Map(rows.map(([time, tag, count]) => [`${time} ${tag}`, count]));
      const expected = plainRollup(inTime, { by });
      if (outputMode === 'append') expect(written).toEqual(expected);
      else expect(latest(written)).toEqual(latest(expected));
    }),
    { numRuns: 40 },
  );
});
