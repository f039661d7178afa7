// What a release promises: its exports, flags and columns stay, and its stores open.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { buildProgram } from '../../dist/cli/main.js';
import * as library from '../../dist/index.js';
import { fixture, root } from '../support/cli.js';
import { allCommands } from '../support/commands.js';
import { copyOfFixture } from '../support/upkeep.js';

async function presentInterface() {
  const types = readFileSync(join(root, 'src', 'index.ts'), 'utf8').matchAll(/\btype (?:\{(.+?)\}|(\w+))/gs);
  const columns = (table, schema) => schema.fields.map((field) => `column ${table}.${field}`);
  return [
    ...Object.keys(library).map((name) => `export ${name}`),
    ...[...types].flatMap(([, list, one]) => (list ?? one).match(/\w+/g).map((name) => `type ${name}`)),
    ...columns('tweets', library.tweetSchema),
    ...columns('deletes', library.deleteSchema),
    ...allCommands(await buildProgram()).flatMap(({ name, command }) =>
      command.options.flatMap(({ flags, long, argChoices = [] }) => [
        `${name} ${flags}`,
        ...argChoices.map((choice) => `${name} ${long}=${choice}`),
      ]),
    ),
  ];
}

test('the interface is that of fixtures/interface.txt', async () => {
  const released = readFileSync(fixture('interface.txt'), 'utf8').trim().split(/\r?\n/);
  const present = await presentInterface();
  const only = (these, those) => these.filter((line) => !those.includes(line));
  expect(only(released, present), 'released, and now gone').toEqual([]);
  expect(only(present, released), 'new: add these to the file').toEqual([]);
});

describe('a store of format version 1', () => {
  const oldStore = () => copyOfFixture('store-v1');

  test('opens whole', () => {
    const { ok } = oldStore();
    expect(JSON.parse(ok(['stats', '--format', 'json']))).toMatchObject({
      tweets: 491,
      deletes: 58,
      damaged: 1,
      files: 7,
    });
    expect(ok(['stats', '--damage'])).toContain(',41,the record is cut short');
    expect(ok(['export', '--ids']).trim().split('\n')).toHaveLength(491);
    expect(ok(['series', 'coffee', '--by', 'month'])).toMatch(/06-01.*,36,312,.*\n.*07-01.*,19,179,/);
    ok(['verify']);
  });

  test('takes more tweets, and counts each once', () => {
    const { ok } = oldStore();
    ok(['ingest', fixture('archive.tar')]);
    const dropped = '{"id_str":"1144545349904309588","text":"deleted, and dropped by compact"}';
    expect(JSON.parse(ok(['ingest', '-', '--format', 'json'], { input: dropped })).duplicates).toBe(1);
    const exported = ok(['export']);
    expect(exported.trim().split('\n')).toHaveLength(491 + 2160);
    expect(ok(['rollup'])).toBe(ok(['rollup', '-'], { input: exported }));
  });

  test('is refused once a later oldnews has raised its version', () => {
    const { run, path } = oldStore();
    new Database(path('oldnews-store', 'catalog.sqlite')).exec('PRAGMA user_version = 999').close();
    for (const args of [['stats'], ['ingest', fixture('archive.tar')]]) {
      expect(run(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/version 999.*Upgrade/) });
    }
  });
});

test('a store of format version 2 opens whole, with its ten new columns', async () => {
  const { ok, store } = copyOfFixture('store-v2');
  expect(await library.stats({ store })).toMatchObject({ tweets: 295, deletes: 40, formatVersion: 2 });
  const rows = ok(['export'])
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(rows).toHaveLength(295);
  expect(rows.filter(({ user_id }) => user_id === '7')).toMatchObject([
    {
      reply_to_screen_name: 'ada',
      conversation_id: '1146000000000000001',
      user_location: 'Porto',
      user_verified: true,
      place: 'Porto, Portugal',
      media: ['photo', 'video'],
      edit_of_id: '1146100000000000001',
      truncated: true,
    },
    { original_retweet_count: 12, original_like_count: 34 },
  ]);
  ok(['verify']);
});
