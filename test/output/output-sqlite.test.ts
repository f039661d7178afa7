import { readFileSync, rmSync } from 'node:fs';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchOf } from '../../dist/arrow/batch.js';
import { scratch } from '../support/cli.js';
import { anyResult, bytesOf, FOREIGN, foreignBatches, rowBatch, save } from '../support/results.js';

const { path, write } = scratch();

function select(source, sql = 'SELECT * FROM result ORDER BY rowid') {
  const db = new Database(source, { readonly: true }).defaultSafeIntegers();
  try {
    return db.prepare(sql).all();
  } finally {
    db.close();
  }
}

const asStored = ({ time, tags, n, ...row }) => ({
  ...row,
  time: time === null ? null : new Date(time).toISOString().replace('.000Z', 'Z'),
  tags: tags && JSON.stringify(tags),
  n: n === null ? null : BigInt(n),
});

test.each([[[]], [['id']], [['text', 'n']]])(
  'with the key %j, the last row of each key stays, and a replay changes nothing',
  (key) =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows, batches }) => {
        const keyOf = (row, at) => (key.length > 0 ? fc.stringify(key.map((name) => row[name])) : at);
        const expected = [...new Map(rows.map((row, at) => [keyOf(row, at), asStored(row)])).values()];
        rmSync(path('any.db'), { force: true });
        for (let run = 0; run < 2; run++) {
          await save(path('any.db'), batches, { key });
          expect(select(path('any.db'))).toEqual(expected);
        }
      }),
      { numRuns: 15 },
    ),
);

test('a later result updates rows, adds columns, and leaves the rest alone', async () => {
  const file = path('later.db');
  const key = ['id'];
  await save(file, [rowBatch([{ id: 9n }])], { name: 'other' });
  await save(file, [batchOf({ id: 'int64', a: 'text' }, { id: [1, 2], a: ['one', 'two'] })], { key });
  await save(file, [batchOf({ id: 'int64', b: 'text' }, { id: [2, 3], b: ['dos', 'tres'] })], { key });
  expect(select(file)).toEqual([
    { id: 1n, a: 'one', b: null },
    { id: 2n, a: 'two', b: 'dos' },
    { id: 3n, a: null, b: 'tres' },
  ]);
  expect(select(file, 'SELECT id FROM other')).toEqual([{ id: 9n }]);
});

test('names and text are never run as SQL', async () => {
  const name = 'x"); DROP TABLE result; --';
  const bytes = await bytesOf([batchOf({ [name]: 'text' }, { [name]: [name] })], {
    format: 'sqlite',
    key: [name],
  });
  expect(select(bytes)).toEqual([{ [name]: name }]);
});

test('the types of other Parquet files are kept exactly', async () => {
  await save(path('foreign.db'), await foreignBatches(path('foreign.parquet')));
  expect(select(path('foreign.db'))[1]).toMatchObject({
    flag: 1n,
    single: 0.1,
    blob: Buffer.from('hi'),
    ...Object.fromEntries(['huge', 'price', 'day', 'nanos', 'point'].map((name) => [name, FOREIGN[name][1]])),
  });
});

test.each([
  [false, [1n]],
  [true, [1n, 2n]],
])('after a failure with live %s, the table holds %s', async (live, ids) => {
  const file = path(`failed-${live}.db`);
  await save(file, [rowBatch([{ id: 1n }])]);
  function* failing() {
    yield rowBatch([{ id: 2n }]);
    throw new Error('the source failed');
  }
  await expect(save(file, failing(), { live })).rejects.toThrow('the source failed');
  expect(select(file).map(({ id }) => id)).toEqual(ids);
});

test('refuses a table with another key, and a file that is no database', async () => {
  await save(path('keyed.db'), [rowBatch([])], { key: ['id'] });
  await expect(save(path('keyed.db'), [rowBatch([])], { key: ['text'] })).rejects.toThrow(
    /keyed\.db: its table "result" has the key id, and this result has the key text/,
  );
  const notes = write('notes.db', 'my notes');
  await expect(save(notes, [rowBatch([])])).rejects.toThrow(/notes\.db: .*not a database/);
  expect(readFileSync(notes, 'utf8')).toBe('my notes');
});
