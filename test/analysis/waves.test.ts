// Waves of Avro tables.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EXAMPLE, randomNetwork } from '../../dist/generate/network.js';
import { waves } from '../../dist/index.js';
import { avroFile, columnsOf } from '../support/avro.js';
import { fixture, scratch } from '../support/cli.js';
import { query } from '../support/duckdb.js';
import { corpus, haveCorpus } from '../support/needs.js';
import { textOf } from '../support/results.js';

const HEADING = 'USER_ID,FIRST_NAME,LAST_NAME,MESSAGE_ID,TEXT,NUMBER_RETWEETS\n';
const RESULT = `${HEADING}1,Robert,Smith,11,text,4\n2,John,Johnson,12,text,1\n3,Alex,Jones,13,text,1\n`;
const WAVES = ['waves', '--avro', fixture('waves')];
const COLUMNS = columnsOf();

const csvOf = (options) => textOf(waves(options), { format: 'csv' });
const example = (role, rows = EXAMPLE[role]) => avroFile(COLUMNS[role], rows);

/** A scratch folder of the example's tables, with these files added, changed or, if undefined, left out. */
function folderWith(changes = {}) {
  const place = scratch();
  const files = Object.fromEntries(Object.keys(COLUMNS).map((role) => [`${role}.avro`, example(role)]));
  for (const [name, bytes] of Object.entries({ ...files, ...changes })) {
    if (bytes !== undefined) place.write(name, bytes);
  }
  return place;
}

describe('the example', () => {
  const { ok } = scratch();

  test('has Robert Smith on top', () => expect(ok(WAVES)).toBe(RESULT));

  test('by user and wave', () => {
    expect(ok([...WAVES, '--by', 'user', '--per-wave', '--depth', '4', '--top', '1'])).toBe(
      'USER_ID,FIRST_NAME,LAST_NAME,NUMBER_RETWEETS,WAVE_1,WAVE_2,WAVE_3,WAVE_4\n1,Robert,Smith,6,2,2,2,0\n',
    );
  });
});

test.runIf(haveCorpus()).each([
  ['message', [4n, 3n, 1n, 1n, 1n]],
  ['subscriber', [4n, 4n, 2n, 2n, 2n]],
])('the tables that Spark wrote, joined on the %s', async (join, counts) => {
  const { value: batch } = await waves({ avro: corpus('waves', 'course'), join }).next();
  expect([...batch.getChild('MESSAGE_ID')]).toEqual([11n, 20n, 12n, 13n, 21n]);
  expect([...batch.getChild('NUMBER_RETWEETS')]).toEqual(counts);
});

describe('finding the tables', () => {
  test('takes folders of parts under any name, each part with its own columns', async () => {
    const [early, late] = [EXAMPLE.retweets.slice(0, 3), EXAMPLE.retweets.slice(3)];
    const { dir } = folderWith({
      'retweets.avro': undefined,
      'job/rt.avro/part-00000-a.avro': avroFile(columnsOf(['null', 'int']).retweets, early, {
        codec: 'snappy',
      }),
      'job/rt.avro/day=2/000000_0': avroFile(
        { messageId: 'string', seen: 'double', subscriber_id: 'long', User_Id: ['long', 'null'] },
        late.map(([user, subscriber, message]) => [message, 0.5, subscriber, user]),
      ),
      'job/rt.avro/part-00001-a.avro': example('retweets', []),
      'job/rt.avro/_SUCCESS': '',
      'job/rt.avro/.part-00000-a.avro.crc': 'crc',
      'job/rt.avro/_temporary/part-00002.avro': example('retweets'),
      'users.avro': undefined,
      'job/user_dirs/a': example('users', EXAMPLE.users.slice(0, 1)),
      'job/user_dirs/b': example('users', EXAMPLE.users.slice(1)),
      'README.md': 'notes',
    });
    expect(await csvOf({ avro: dir })).toBe(RESULT);
  });

  test('gives a table whose extra columns fit two roles the one that is left', async () => {
    const texts = avroFile(
      { ...COLUMNS.texts, USER_ID: 'long' },
      EXAMPLE.texts.map((row) => [...row, 99]),
    );
    expect(await csvOf({ avro: folderWith({ 'texts.avro': texts }).dir })).toBe(RESULT);
  });

  test('says what was sought and what was found', () => {
    const posts = avroFile({ MESSAGE_ID: 'long', BODY: 'string' }, []);
    const { status, stdout, stderr } = folderWith({ 'texts.avro': posts }).run(['waves', '--avro', '.']);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain(
      'no table has the columns of texts (MESSAGE_ID, TEXT). Add it, or name it with --texts.',
    );
    expect(stderr).toContain('texts.avro: MESSAGE_ID, BODY');
  });

  test('names two that compete, and lets an option choose', () => {
    const { run, ok } = folderWith({ 'old.avro': example('retweets', []) });
    expect(run(['waves', '--avro', '.']).stderr).toMatch(
      /2 tables have .*: old\.avro, retweets\.avro\. Choose one with --retweets/,
    );
    expect(ok(['waves', '--avro', '.', '--retweets', 'retweets.avro'])).toBe(RESULT);
  });

  test('needs no folder when all four are named', async () => {
    const { path } = folderWith();
    const paths = Object.fromEntries(Object.keys(COLUMNS).map((role) => [role, path(`${role}.avro`)]));
    expect(await csvOf(paths)).toBe(RESULT);
    await expect(csvOf({ ...paths, texts: undefined })).rejects.toThrow('Add --texts');
    await expect(csvOf({ ...paths, texts: paths.users })).rejects.toThrow(
      'no column named TEXT; found USER_ID',
    );
  });
});

describe('imperfect tables', () => {
  test.each(Object.keys(COLUMNS))('a cut table of %s is an error, not a shorter answer', async (role) => {
    const { dir } = folderWith({ [`${role}.avro`]: example(role).subarray(0, -1) });
    await expect(csvOf({ avro: dir })).rejects.toThrow(`${role}.avro: the file is cut short`);
  });

  test.each(['part-00001.avro', '000001_0'])(
    '%s without its first bytes does not pass for a stray file',
    async (name) => {
      const { dir } = folderWith({
        'retweets.avro': undefined,
        'retweets/part-00000.avro': example('retweets'),
        [`retweets/${name}`]: example('retweets').subarray(2),
      });
      await expect(csvOf({ avro: dir })).rejects.toThrow(`${name}: it`);
    },
  );

  test('null IDs are counted, and what a directory lacks is left empty', () => {
    const { run } = folderWith({
      'retweets.avro': avroFile(columnsOf(['long', 'null']).retweets, [
        ...EXAMPLE.retweets,
        [1, null, 11],
        [null, 2, 11],
      ]),
      'users.avro': example('users', [[2, 'John', null]]),
      'texts.avro': example('texts', [[11, '=text']]),
    });
    expect(run(['waves', '--avro', '.'])).toMatchObject({
      status: 0,
      stdout: `${HEADING}1,,,11,'=text,4\n2,John,,12,,1\n3,,,13,,1\n`,
      stderr: 'oldnews: retweets.avro: skipped 2 rows with a null ID.\n',
    });
  });

  test('no retweets give the heading alone', () => {
    expect(
      folderWith({ 'retweets.avro': example('retweets', []) }).run(['waves', '--avro', '.']),
    ).toMatchObject({
      status: 0,
      stdout: HEADING,
      stderr: 'No retweets were found.\n',
    });
  });
});

test.each([
  [{ avro: '.', lang: 'en' }, '--lang is for the store'],
  [{ avro: '.', join: 'subscriber', depth: 3 }, 'has two waves'],
  [{ join: 'subscriber' }, 'is for Avro tables'],
  [{ top: 0 }, '--top must be a whole number'],
])('refuses %j', (options, message) =>
  expect(csvOf(options)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining(message),
  }),
);

describe('against SQL', () => {
  const SCORED_ROWS = {
    message: (depth) => `
      WITH RECURSIVE reach AS (
        SELECT u AS author, m, r.row, r.s, 1 AS wave FROM messages JOIN retweets r USING (u, m)
        UNION SELECT author, r.m, r.row, r.s, wave + 1 FROM reach JOIN retweets r ON r.u = reach.s AND r.m = reach.m
        WHERE wave < ${depth})
      SELECT author, m, min(wave) AS wave FROM reach GROUP BY author, m, row`,
    subscriber: (depth) => `
      WITH first AS (SELECT u, m, s FROM messages JOIN retweets USING (u, m))
      SELECT u AS author, m, 1 AS wave FROM first
      UNION ALL SELECT a.u, r.m, 2 FROM first JOIN retweets r ON r.u = first.s JOIN messages a ON a.m = r.m
      WHERE ${depth} > 1`,
  };

  async function expectSameAsSql({ messages, retweets }, options) {
    const { join, depth, by, top } = options;
    const { dir, write } = folderWith({
      'messages.avro': avroFile(COLUMNS.messages, messages, { blockRows: 5000 }),
      'retweets.avro': avroFile(COLUMNS.retweets, retweets, { blockRows: 5000 }),
    });
    const table = (name, rows, columns) =>
      `read_csv('${write(name, rows.join('\n'))}', auto_detect = false, columns = {${columns.map((one) => `${one}: 'BIGINT'`)}})`;
    const key = by === 'user' ? 'author' : 'author, m';
    const perWave = Array.from({ length: depth }, (_, at) => `count(*) FILTER (wave = ${at + 1})`);
    const expected = await query(`
      WITH messages AS (SELECT DISTINCT * FROM ${table('m.csv', messages, ['u', 'm'])}),
        retweets AS MATERIALIZED (SELECT *, row_number() OVER () AS row FROM ${table('r.csv', retweets, ['u', 's', 'm'])})
      SELECT ${key}, count(*) AS n, ${perWave} FROM (${SCORED_ROWS[join](depth)})
      GROUP BY ${key} ORDER BY n DESC, ${key} LIMIT ${top}`);

    const { value: batch } = await waves({ ...options, avro: dir, perWave: true }).next();
    const numbers = batch.toArray().map((row) => row.toArray().filter((cell) => typeof cell === 'bigint'));
    expect(numbers.map(String)).toEqual(expected.map((row) => String(Object.values(row))));
  }

  test('small networks, thick with cycles, self-retweets, repeats and shared messages', () => {
    // These differ only where a double, or one 32-bit word, cannot tell.
    const user = fc.constantFrom(0n, -1n, 1n, 2n ** 32n + 1n, 2n ** 60n, 2n ** 60n + 1n);
    const message = fc.constantFrom(0n, 2n ** 32n, 2n ** 62n, 2n ** 62n + 1n);
    const network = fc.record({
      messages: fc.array(fc.tuple(user, message), { minLength: 1, maxLength: 6 }),
      retweets: fc.array(fc.tuple(user, user, message), { minLength: 1, maxLength: 50, size: 'max' }),
    });
    const options = fc.record({
      join: fc.constantFrom('message', 'subscriber'),
      depth: fc.integer({ min: 1, max: 6 }),
      by: fc.constantFrom('message', 'user'),
      top: fc.integer({ min: 1, max: 6 }),
    });
    return fc.assert(
      fc.asyncProperty(network, options, (tables, { depth, ...rest }) =>
        expectSameAsSql(tables, { ...rest, depth: rest.join === 'subscriber' ? 1 + (depth % 2) : depth }),
      ),
      { numRuns: 30 },
    );
  });

  test.each([
    { join: 'message', depth: 3, by: 'message' },
    { join: 'subscriber', depth: 2, by: 'user' },
  ])('a generated network larger than --memory, with %j', (options) => {
    const { messages, retweets } = randomNetwork(50_000, 3);
    return expectSameAsSql(
      { messages: [...messages], retweets: [...retweets] },
      { ...options, top: 500, memory: 1 },
    );
  });
});
