import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ingest, stats, storedDamage } from '../../dist/index.js';
import { findMarker } from '../../dist/input/bzip2/markers.js';
import { scratch } from '../support/cli.js';
import {
  archived,
  CONTAINERS,
  each,
  flipped,
  haveArchivers,
  joined,
  lines,
  piped,
  pipeOf,
  range,
  read,
  stored,
  tar,
  tweet,
  withoutThreads,
  zip,
} from '../support/containers.js';

withoutThreads();

const files = { '00.json': lines(1, 40), '01.json': lines(41, 80), '02.json': lines(81, 120) };
const outerTwo = [...range(1, 40), ...range(81, 120)];
const like = (pattern) => expect.stringMatching(pattern);
const bzip2 = (bytes) => piped('bzip2 -1', bytes);

/** What ingest makes of the bytes, which a pipe must agree with. */
async function salvaged(bytes, name = 'in') {
  const found = await stored(scratch().write(name, bytes));
  expect((await read('-', { stdin: pipeOf(bytes) })).ids).toEqual(found.ids);
  return found;
}

describe.runIf(haveArchivers())('damage', () => {
  describe('to bzip2', () => {
    // Three blocks. The program itself says what each holds, by way of bzip2recover.
    const text = lines(1, 1500);
    const blockStarts = (bytes) => {
      const starts = [32];
      while (starts.length < 3) starts.push(findMarker(bytes, starts.at(-1) + 1, 8 * bytes.length));
      return starts.map((bit) => bit >> 3);
    };
    const textOfBlocks = (bytes) => {
      const here = scratch();
      execFileSync('bzip2recover', [here.write('a.bz2', bytes)], { stdio: 'ignore' });
      return range(1, 3).map((block) => `${execFileSync('bzcat', [here.path(`rec0000${block}a.bz2`)])}`);
    };
    const wholeIn = (blocks) =>
      [...blocks.join('').matchAll(/^\{.*"id_str":"(\d+)".*\}$/gm)].map(([, id]) => +id);

    test.each([0, 1, 2])('in block %i loses that block and the lines that it cuts', async (block) => {
      const bytes = bzip2(text);
      const blocks = textOfBlocks(bytes);
      // In its CRC: the block still decodes to the right text, and must be refused all the same.
      expect(await salvaged(flipped(bytes, blockStarts(bytes)[block] + 8))).toEqual({
        ids: [...wholeIn(blocks.slice(0, block)), ...wholeIn(blocks.slice(block + 1))],
        damage: [`bzip2 block ${block + 1} fails its checksum`],
      });
    });

    test('by a cut keeps the blocks before it', async () => {
      const bytes = bzip2(text);
      expect(await salvaged(bytes.subarray(0, blockStarts(bytes)[2] + 500))).toEqual({
        ids: wholeIn(textOfBlocks(bytes).slice(0, 2)),
        damage: ['bzip2 block 3 is cut short'],
      });
    });

    test('at the very start is got past, given the name', async () => {
      const { ids, damage } = await stored(scratch().write('in.bz2', bzip2(text).fill(0, 0, 100)));
      expect([ids[0] < 600, ids, damage.length]).toEqual([true, range(ids[0], 1500), 1]);
    });
  });

  test.each(['gzip', 'bzip2', 'zstd', 'xz -1'])(
    'never joins half-lines across a gap in %s',
    async (command) => {
      // The two halves would make a well-formed tweet: the ID of one with the text of another.
      const [text, half] = [lines(11, 19), tweet(11).indexOf('"text"')];
      const [first, second] = [2, 6].map((line) => line * tweet(11).length + half);
      const parts = [text.subarray(0, first), text.subarray(first, second), text.subarray(second)];
      const [before, middle, after] = parts.map((part) => piped(command, part));
      const { ids, damage } = await salvaged(joined([before, flipped(middle, middle.length >> 1), after]));
      expect([ids, damage.length]).toEqual([[11, 12, 18, 19], 1]);
    },
  );

  test.each(['gzip', 'zstd', 'xz -1'])('by a cut in %s keeps what precedes it', async (command) => {
    const bytes = piped(command, lines(1, 3000));
    const { ids, damage } = await salvaged(bytes.subarray(0, 0.6 * bytes.length));
    expect([ids, damage]).toEqual([range(1, ids.length), [like(/^\w+ \w+ data is cut short$/)]]);
    expect(ids.length).toBeGreaterThan(command === 'zstd' ? 1400 : 1700);
  });

  test('in gzip too large to hold back is found before anything is stored', async () => {
    const bytes = flipped(gzipSync(joined([lines(1, 5), Buffer.alloc(33 << 20, ' ')]), { level: 1 }), -8);
    expect(await stored(scratch().write('in', bytes))).toEqual({
      ids: [],
      damage: [like(/fails its checksum, so none of its text can be trusted/)],
    });
    expect((await read('-', { stdin: pipeOf(bytes) })).damage).toContainEqual(like(/already been passed on/));
  });

  describe('to a tar', () => {
    const headerOf = (bytes, name) => bytes.indexOf(name);

    test.each(['gnu', 'v7'])('in a %s header loses only the name', async (format) => {
      const bytes = tar(each(files, '.bz2', bzip2), `--format=${format}`);
      const at = headerOf(bytes, '01.json');
      expect(await salvaged(bytes.fill('x', at, at + 512))).toEqual({
        ids: range(1, 120),
        damage: ['the tar header after 00.json.bz2 is damaged'],
      });
    });

    test('in a header that has become zeros is not taken for the end', async () => {
      const bytes = tar(files);
      const at = headerOf(bytes, '01.json');
      const { ids, damage } = await salvaged(bytes.fill(0, at, at + 512));
      expect([ids, damage]).toEqual([range(1, 120), ['the tar header after 00.json is damaged']]);
    });

    test('that puts the headers out of step goes on at the next', async () => {
      const bytes = CONTAINERS['a tar of bzip2'](files);
      const at = headerOf(bytes, '01.json') + 600;
      const { ids, damage } = await salvaged(
        joined([bytes.subarray(0, at), Buffer.alloc(700, 1), bytes.subarray(at)]),
      );
      expect([ids, damage[0]]).toEqual([outerTwo, like(/^01.json.bz2: bzip2 block 1/)]);
    });

    test('that leaves a header less than a block away finds it', async () => {
      const bytes = tar(files);
      const at = headerOf(bytes, '01.json');
      const shifted = joined([bytes.subarray(0, at), Buffer.alloc(100, 1), bytes.subarray(at)]);
      expect(await salvaged(shifted)).toEqual({ ids: range(1, 120), damage: [like(/header after 00.json/)] });
    });

    test('by a cut between members is noticed', async () => {
      const bytes = tar(files);
      expect(await salvaged(bytes.subarray(0, headerOf(bytes, '02.json')))).toEqual({
        ids: range(1, 80),
        damage: ['the tar archive is cut short after 01.json'],
      });
    });

    test('inside gzip that fails its checksum keeps only members with checksums of their own', async () => {
      const bytes = piped('gzip', tar({ ...files, '01.json': bzip2(files['01.json']) }));
      const { ids, damage } = await salvaged(flipped(bytes, -8));
      expect([ids, damage[0]]).toEqual([range(41, 80), like(/^00.json: the gzip data fails its checksum/)]);
    });
  });

  describe('to a zip', () => {
    test.each(['zip', 'a stored zip', 'ZIP64', 'a zip written to a pipe', 'a zip of bzip2'])(
      '%s that has lost its directory is read from its headers',
      async (kind) => {
        const bytes = CONTAINERS[kind](files);
        expect(await salvaged(bytes.subarray(0, bytes.indexOf('PK\x01\x02')))).toEqual({
          ids: range(1, 120),
          damage: [like(/^the zip archive is cut short after 02.json/)],
        });
      },
    );

    test('in an entry loses that entry, though its text still parses', async () => {
      const bytes = zip(files, '-0');
      expect(await salvaged(flipped(bytes, bytes.indexOf('#tag', bytes.indexOf('01.json')) + 1))).toEqual({
        ids: outerTwo,
        damage: [like(/^01.json: the zip entry fails its checksum/)],
      });
    });

    test('in a header goes on at the next', async () => {
      const bytes = zip(files);
      const at = bytes.indexOf('01.json');
      const { ids, damage } = await salvaged(bytes.fill(0, at - 30, at));
      expect([ids, damage]).toEqual([outerTwo, ['the zip header of 01.json is damaged']]);
    });

    test('is what an encrypted entry is reported as', async () => {
      expect(await salvaged(archived('zip -q -P secret OUT', { '00.json': lines(1, 5) }))).toEqual({
        ids: [],
        damage: ['00.json: the zip entry is encrypted'],
      });
    });
  });

  test('gives status 3 from the commands, and stats lists it', () => {
    const here = scratch();
    const bytes = tar({ ...files, '01.json': flipped(bzip2(files['01.json']), 11) });
    here.write('day.tar', bytes.subarray(0, bytes.indexOf('02.json')));
    for (const command of ['ingest', 'rollup', 'dedupe']) {
      expect(here.run([command, 'day.tar'])).toMatchObject({
        status: 3,
        stderr: like(
          /oldnews: day.tar: 01.json: bzip2 block 1 fails its checksum.*\s.*Fetch the file again/s,
        ),
      });
    }
    expect(JSON.parse(here.ok(['stats', '--damage', '--format', 'json']))).toMatchObject([
      { member: '01.json', cause: 'bzip2 block 1 fails its checksum' },
      { member: null, cause: 'the tar archive is cut short after 01.json' },
    ]);
  });

  describe.each(['a tar of bzip2', 'zip'])('to %s is healed', (kind) => {
    const HARMS = {
      'a cut': (bytes, length) => bytes.subarray(0, 0.55 * length),
      'an early cut': (bytes) => bytes.subarray(0, 40),
      'a flipped bit': (bytes, length) => flipped(bytes, Math.floor(0.55 * length)),
    };
    const PLACES = { 'in its place': 'day.tar', elsewhere: 'again/day.tar' };
    const cases = Object.keys(HARMS).flatMap((harm) => Object.keys(PLACES).map((place) => [harm, place]));

    test.each(cases)('after %s, by a good copy %s', async (harm, place) => {
      const here = scratch();
      const store = here.path('store');
      const good = CONTAINERS[kind](files);
      await ingest([here.write('day.tar', HARMS[harm](good, good.findLastIndex(Boolean)))], { store });
      const before = await stats({ store });
      expect([before.damaged > 0, before.tweets < 120]).toEqual([true, true]);
      const summary = await ingest([here.write(PLACES[place], good)], { store });
      expect(summary).toMatchObject({ tweets: 120 - before.tweets, repaired: before.damaged });
      expect(await stats({ store })).toMatchObject({ tweets: 120, damaged: 0 });
    });
  });

  describe('stays listed', () => {
    const cutDay = () => tar(files).subarray(0, tar(files).indexOf('02.json'));
    const left = async (bad, ...later) => {
      const here = scratch();
      const store = here.path('store');
      await ingest([here.write('day.tar', bad)], { store });
      for (const [name, bytes] of later) await ingest([here.write(name, bytes)], { store });
      return (await storedDamage({ store })).length;
    };

    test('once, however often the same damaged file is read', async () => {
      expect(await left(cutDay(), ['day.tar', cutDay()], ['day.tar', cutDay()])).toBe(1);
    });

    test('after another day with the same names', async () => {
      const other = tar({
        '00.json': lines(201, 240),
        '01.json': lines(241, 280),
        '02.json': lines(281, 320),
      });
      expect(await left(cutDay(), ['next/day.tar', other])).toBe(1);
    });

    test('after a copy that holds only what was already kept', async () => {
      const cut = gzipSync(lines(1, 500)).subarray(0, 20_000);
      const { ids } = await read(scratch().write('in', cut));
      expect(await left(cut, ['unpacked.json', lines(1, ids.length)])).toBe(1);
    });

    test('after a longer file that stops short of the gap', async () => {
      const holed = `${lines(1, 5)}oops\n${lines(50, 55)}`;
      expect(await left(holed, ['start.json', lines(1, 30)])).toBe(1);
    });

    test('for an archive, after a good copy of only the member that it was cut in', async () => {
      expect(await left(tar(files).subarray(0, 3000), ['00.json', files['00.json']])).toBe(1);
    });

    test('after a copy that is as badly off', async () => {
      expect(await left(cutDay(), ['copy.tar', cutDay()])).toBe(2);
    });
  });

  test.each(['-', 'a file'])('to one day on a pipe is healed by that day alone, from %s', async (source) => {
    const here = scratch();
    const store = here.path('store');
    const day = (first) =>
      tar({ '00.json': lines(first, first + 9), '01.json': lines(first + 10, first + 19) });
    const send = (bytes) => ingest(['-'], { store, stdin: pipeOf(bytes) });
    const cut = (bytes) => bytes.subarray(0, bytes.indexOf('01.json'));
    await send(day(1));
    for (const first of [21, 41])
      expect(await send(cut(day(first)))).toMatchObject({ tweets: 10, damaged: 1 });
    expect(await send(day(61))).toMatchObject({ tweets: 20, repaired: 0 });
    expect(await send(day(1))).toMatchObject({ duplicates: 0, alreadyRead: 1 });
    const again = source === '-' ? send(day(21)) : ingest([here.write('day.tar', day(21))], { store });
    expect(await again).toMatchObject({ tweets: 10, repaired: 1 });
    expect(await storedDamage({ store })).toMatchObject([{ input: like(/^- \(read at .*Z\)$/) }]);
  });

  test('to a stray is healed by the whole file', async () => {
    const whole = bzip2(lines(1, 1200));
    const stray = whole.subarray(0, -2000);
    const here = scratch();
    const store = here.path('store');
    await ingest([here.write('.09.json.bz2.J1uA1l', stray)], { store });
    expect(await ingest([here.write('09.json.bz2', whole)], { store })).toMatchObject({ repaired: 1 });
  });
});
