// `filter` and `dedupe` on pipes that do not end.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { EJSON } from 'bson';
import { describe, expect, test } from 'vitest';
import { dedupeLines, filterLines } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import { query } from '../support/duckdb.js';
import { havePrograms } from '../support/needs.js';
import { deleteLine, idOf, linesOf, tweetLine, watch } from '../support/pipes.js';

const { ok, start, path } = scratch();
const launch = (command) => watch(start(command.split(' ')));
const tweets = (from, count) => Array.from({ length: count }, (_, at) => tweetLine(from + at));

function* endless(onChunk = () => {}) {
  for (let from = 0; ; from += 500) {
    const chunk = Buffer.from(tweets(from, 500).join(''));
    onChunk(chunk);
    yield chunk;
  }
}

const COMMANDS = ['filter --lang en', 'dedupe', 'dedupe --key id_str'];

test.each(COMMANDS)(
  '%s passes each record on at once, and at SIGINT drops only a half line',
  async (command) => {
    const { child, send, until, ended } = launch(command);
    await send(tweetLine(0));
    await until((text) => text === tweetLine(0));
    await send(tweetLine(1) + tweetLine(2).slice(0, 40));
    await until((text) => text.endsWith(tweetLine(1)));
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 0, stdout: tweets(0, 2).join('') });
  },
);

test('--trigger holds records back, and SIGTERM writes them out', async () => {
  const { child, send, until, seen, ended } = launch('dedupe --columns a,b --trigger 1h --allow-damage');
  // The complaint shows that the rows before it have been read.
  await send('ram,12\nram,12\n1,2,3\nfinch,3');
  await until((text) => text.includes('line 3'), 'stderr');
  await sleep(300);
  expect(seen.stdout).toBe('');
  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ status: 0, stdout: 'ram,12\n' });
});

test('--trigger fires though the pipe is silent', async () => {
  const { child, send, until } = launch('filter --trigger 300ms');
  await send(tweetLine(0));
  await until((text) => text === tweetLine(0));
  expect(child.exitCode).toBe(null);
});

test.runIf(havePrograms('mkfifo'))(
  'a signal completes the file, then the state, on a silent FIFO',
  async () => {
    execFileSync('mkfifo', [path('in.fifo')]);
    const { child, until, ended } = launch('dedupe in.fifo --state fifo.db -o out.parquet --allow-damage');
    const fifo = createWriteStream(path('in.fifo'));
    fifo.write(`${tweetLine(0)}not JSON\n`);
    await until((text) => text.includes('line 2'), 'stderr');
    child.kill('SIGTERM');
    expect((await ended).status).toBe(0);
    fifo.destroy();
    expect(await query(`SELECT id FROM '${path('out.parquet')}'`)).toEqual([{ id: idOf(0) }]);
    expect(ok(['dedupe', '--state', 'fifo.db'], { input: tweets(0, 2).join('') })).toBe(tweetLine(1));
  },
);

test.each(COMMANDS)(
  '%s ends quietly when its reader leaves, though the input is endless',
  async (command) => {
    const { child, until, ended } = launch(command);
    Readable.from(endless()).pipe(child.stdin);
    await until((text) => text.includes('\n'));
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  },
);

test.each([
  ['tweets', (stdin) => filterLines('-', { stdin, jobs: 2 })],
  ['keyed records', (stdin) => dedupeLines('-', { stdin, key: ['id_str'] })],
])('a slow reader of %s holds the source back', async (_, read) => {
  let sent = 0;
  const lines = read(Readable.from(endless((chunk) => (sent += chunk.length))));
  await lines.next();
  // A source that is never held back never settles.
  for (let before = -1; sent !== before && sent < 100e6; await sleep(300)) before = sent;
  expect(sent).toBeLessThan(100e6);
  await lines.return();
});

test('after kill -9 and a replay, no record is missing and few repeat', async () => {
  const all = tweets(0, 20_000);
  const { child, send, until, ended } = launch('dedupe --state killed.db');
  for (const upTo of [1000, 1001]) {
    await send(all.slice(upTo === 1000 ? 0 : 1000, upTo).join(''));
    await until((text) => text.endsWith(all[upTo - 1]));
  }
  // With its reader stalled, the command is caught between choosing a batch and having written it.
  child.stdout.pause();
  send(all.slice(1001).join(''));
  await sleep(500);
  child.kill('SIGKILL');
  child.stdout.resume();
  const before = linesOf((await ended).stdout);
  const after = linesOf(ok(['dedupe', '--state', 'killed.db'], { input: all.join('') }));
  expect(before.length).toBeLessThan(all.length);
  expect([...new Set([...before, ...after])].join('') === all.join('')).toBe(true);
  expect(after.length).toBeLessThanOrEqual(all.length - 1000);
});

describe.runIf(havePrograms('kcat'))('with kcat', () => {
  const kcat = (broker, flags) => watch(spawn('kcat', ['-b', broker, ...flags.split(' ')]));

  test('from one topic, through dedupe and filter, to another', async () => {
    // This kcat hosts librdkafka's test broker on loopback, and logs its address.
    const host = kcat('', '-X test.mock.num.brokers=1 -C -t hold -d mock');
    const ADDRESS = /bootstrap\.servers=(127\.0\.0\.1:\d+)\s/;
    await host.until((log) => ADDRESS.test(log), 'stderr');
    const broker = ADDRESS.exec(host.seen.stderr)[1];
    const produce = async (lines) => {
      const { child } = kcat(broker, '-P -t twitter -p 0');
      child.stdin.end(lines.join(''));
      await once(child, 'close');
    };
    await produce([tweetLine(0), deleteLine(9), tweetLine(1, { lang: 'pt' }), tweetLine(0)]);

    const stages = [
      kcat(broker, '-C -t twitter -p 0 -o beginning -u -q'),
      launch('dedupe --state kafka.db'),
      launch('filter --lang en --profanity --select id,text --format mongo'),
      kcat(broker, '-P -t clean -p 0'),
    ];
    for (const [at, { child }] of stages.slice(1).entries()) stages[at].child.stdout.pipe(child.stdin);
    await stages[2].until((text) => text.includes('post 0'));
    await produce([tweetLine(0), tweetLine(2, { text: 'Damn!' }), tweetLine(3, { text: 'café 🌧' })]);
    await stages[2].until((text) => text.includes('café'));
    stages[0].child.kill('SIGTERM');
    for (const { ended } of stages.slice(1)) expect((await ended).status).toBe(0);

    const { stdout } = await kcat(broker, '-C -t clean -p 0 -o beginning -e -q').ended;
    const documents = linesOf(stdout).map((line) => EJSON.parse(line, { relaxed: false }));
    expect(documents.map(({ _id, text }) => [String(_id), text])).toEqual([
      [idOf(0), 'post 0'],
      [idOf(3), 'café 🌧'],
    ]);
  });
});
