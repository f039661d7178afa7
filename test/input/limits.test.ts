import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MAX_NESTING, MAX_RECORD } from '../../dist/input/limits.js';
import { readMembers } from '../../dist/input/members.js';
import { MAX_DEPTH } from '../../dist/kernel/json.js';
import { scratch } from '../support/cli.js';
import {
  haveArchivers,
  joined,
  lines,
  piped,
  read,
  tar,
  tweet,
  withoutThreads,
  zip,
} from '../support/containers.js';

withoutThreads();

const MIB = 1 << 20;
const withField = (id, value) => tweet(id).replace('"lang"', `"extra":${value},"lang"`);
const between = (line) => read(scratch().write('in.json', `${tweet(1)}${line}${tweet(3)}`));

test('a record of 32 MiB is read, and one a byte longer is skipped', async () => {
  const ofLength = (length) => withField(2, `"${'x'.repeat(length - withField(2, '""').trim().length)}"`);
  expect(MAX_RECORD).toBe(32 * MIB);
  expect(await between(ofLength(MAX_RECORD))).toEqual({ ids: [1, 2, 3], damage: [] });
  expect(await between(ofLength(MAX_RECORD + 1))).toEqual({
    ids: [1, 3],
    damage: ['2: a record is longer than the limit of 32 MiB'],
  });
});

test('a record far past the limit is refused before it ends, once, and the next is read', async () => {
  let sent = 0;
  const refusedAt = [];
  function* chunks() {
    yield `${tweet(1)}{"text":"`;
    for (const chunk = Buffer.alloc(MIB, 'x'); sent < 150; sent++) yield chunk;
    yield `"}\n${tweet(3)}`;
  }
  const stdin = Readable.from(chunks(), { objectMode: false });
  const { ids } = await read('-', { stdin, onDamage: ({ cause }) => refusedAt.push([cause, sent < 100]) });
  expect([ids, refusedAt]).toEqual([[1, 3], [['a record is longer than the limit of 32 MiB', true]]]);
});

test('JSON nested 200 deep is read, and deeper is skipped', async () => {
  const ofDepth = (depth) => withField(2, `${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}`);
  expect(await between(ofDepth(MAX_DEPTH))).toEqual({ ids: [1, 2, 3], damage: [] });
  for (const depth of [MAX_DEPTH + 1, 1_000_000]) {
    expect(await between(ofDepth(depth))).toEqual({
      ids: [1, 3],
      damage: ['2: the JSON is nested deeper than the limit of 200'],
    });
  }
});

describe.runIf(haveArchivers())('containers', () => {
  test('nested 12 deep are read, and deeper are skipped', async () => {
    const wraps = [gzipSync, (inner) => tar({ t: inner }), (inner) => zip({ z: inner })];
    const nested = (depth) => (depth === 0 ? lines(2, 2) : wraps[depth % 3](nested(depth - 1)));
    const beside = (deep) => read(scratch().write('in', tar({ a: lines(1, 1), deep, c: lines(3, 3) })));
    expect(await beside(nested(MAX_NESTING - 1))).toEqual({ ids: [1, 2, 3], damage: [] });
    expect(await beside(nested(MAX_NESTING))).toEqual({
      ids: [1, 3],
      damage: [expect.stringMatching(/^deep: .*: it is nested more than 12 deep$/)],
    });
  });

  test.each([
    ['zstd --long=28', /window above the limit of 128 MiB/],
    ['xz --lzma2=preset=0,dict=96MiB', /dictionary above the limit of 64 MiB/],
    ['xz -1 --check=sha256', /a filter or a checksum that oldnews does not read/],
  ])('what %s writes is refused, with the command that unpacks it', async (command, cause) => {
    const damage = [];
    const file = scratch().write('in', piped(command, lines(1, 3)));
    expect((await read(file, { onDamage: (entry) => damage.push(entry) })).ids).toEqual([]);
    const remedy = expect.stringContaining(`"${command.split(' ')[0]} -dc`);
    expect(damage).toMatchObject([{ cause: expect.stringMatching(cause), remedy }]);
  });

  test.each(['gzip', 'bzip2', 'zstd', 'xz -0'])('%s that expands without end streams', async (command) => {
    const megabyte = piped(command, Buffer.alloc(MIB, ' '));
    function* endless() {
      for (const chunk = joined(Array(100).fill(megabyte)); ; ) yield chunk;
    }
    const members = readMembers(['-'], { jobs: 1, stdin: Readable.from(endless(), { objectMode: false }) });
    const { value: member } = await members.next();
    expect(await member.bytes.skip(40 * MIB)).toBe(true);
    await members.return();
  });
});
