// SQLite. A database that exists is changed in one transaction, and its other tables are left alone.
// Rows are written so that a replay changes nothing.
import { createReadStream, existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { DataType, Field, Int } from 'apache-arrow';
import Database from 'better-sqlite3';
import { type Kind, kindOf } from '../../arrow/cells/kinds.js';
import { type Value, valueReaders } from '../../arrow/cells/values.js';
import { codeOf, messageOf, OldnewsError } from '../../errors.js';
import { stage } from '../../owned-files.js';
import { checkFileName, closeAfter, type Destination, namedAsOutput } from '../destination.js';
import { DEFAULT_NAME, type SinkOptions } from '../format.js';
import type { Sink } from '../sink.js';

const BUSY_TIMEOUT = 60_000;
const LARGEST_INTEGER = 2n ** 63n - 1n;

const REMEDIES: Record<string, string> = {
  SQLITE_NOTADB: 'Remove it, or write to another file.',
  SQLITE_BUSY: 'Close the program that holds it, and run the command again.',
  SQLITE_FULL: 'Free some space and run the command again.',
};

export function sqliteSink(path: string, options: SinkOptions): Sink {
  checkFileName(path);
  if (options.live || existsSync(path)) return databaseSink(path, path, options);
  const staged = stage(path, namedAsOutput);
  const sink = databaseSink(staged.temporary, path, { ...options, staged: true });
  return {
    ...sink,
    async close(error) {
      try {
        await sink.close(error);
        if (!error) staged.publish();
      } finally {
        staged.discard();
      }
    },
  };
}

/** A database cannot be written in order, so for a stream it is built in a temporary file and then copied. */
export function sqliteStreamSink(destination: Destination, options: SinkOptions): Sink {
  const { temporary, discard } = stage(join(tmpdir(), 'oldnews-output'), namedAsOutput);
  const sink = databaseSink(temporary, temporary, { ...options, staged: true });
  return {
    ...sink,
    close: (error) =>
      closeAfter({ ...destination, close: (failure) => destination.close(error ?? failure) }, async () => {
        await sink.close(error);
        if (!error) for await (const chunk of createReadStream(temporary)) await destination.write(chunk);
      }).finally(discard),
  };
}

function databaseSink(file: string, place: string, options: SinkOptions & { staged?: boolean }): Sink {
  const { name = DEFAULT_NAME, key = [], live, staged } = options;
  const db = explained(place, () => new Database(resolve(file), { timeout: BUSY_TIMEOUT }));
  // A staged file is thrown away on failure, and a journal beside it would be left behind.
  if (staged) db.pragma('journal_mode = MEMORY');
  const change = (work: () => void) =>
    explained(place, () => {
      if (!db.inTransaction) db.exec('BEGIN IMMEDIATE');
      work();
      if (live) db.exec('COMMIT');
    });
  let writeRow: RowWriter;

  return {
    open({ fields, names }) {
      const hasKey = key.every((column) => names.includes(column));
      change(() => {
        writeRow = prepareTable(db, name, fields, hasKey ? key : []);
      });
    },
    async write(batch) {
      const readers = valueReaders(batch);
      change(() => {
        for (let row = 0; row < batch.numRows; row++) writeRow(readers.map((read) => sqlValue(read(row))));
      });
      // Nothing else here waits, and a signal is only heard between turns of the event loop.
      await setImmediate();
    },
    close(error) {
      try {
        if (!error && db.inTransaction) explained(place, () => db.exec('COMMIT'));
      } finally {
        db.close();
      }
    },
  };
}

function sqlValue(value: Value): SqlValue {
  if (typeof value === 'boolean') return Number(value);
  return typeof value === 'bigint' && value > LARGEST_INTEGER ? String(value) : value;
}

function explained<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof OldnewsError) throw error;
    const remedy = REMEDIES[codeOf(error) ?? ''] ?? 'Write to another file.';
    throw new OldnewsError(`${place}: cannot be written (${messageOf(error)}). ${remedy}`, { cause: error });
  }
}

type SqlValue = string | number | bigint | Buffer | null;
type RowWriter = (values: SqlValue[]) => void;

const SQL_TYPES: Partial<Record<Kind, string>> = {
  // Not INTEGER, which as a primary key makes up a value for a null.
  integer: 'BIGINT',
  boolean: 'BOOLEAN',
  float: 'REAL',
  binary: 'BLOB',
};

const quote = (name: string) => `"${name.replaceAll('"', '""')}"`;

function sqlType(type: DataType): string {
  // The upper half of uint64 is stored as digits, which a numeric column would round.
  const { isSigned, bitWidth } = type as Int;
  return isSigned === false && bitWidth === 64 ? '' : (SQL_TYPES[kindOf(type)] ?? 'TEXT');
}

/** Makes the table, or adds the columns that it lacks. `key` may be empty. */
function prepareTable(
  db: Database.Database,
  name: string,
  fields: Field[],
  key: readonly string[],
): RowWriter {
  const table = `main.${quote(name)}`;
  const definition = (field: Field) => `${quote(field.name)} ${sqlType(field.type)}`;
  const primaryKey = key.length > 0 ? [`PRIMARY KEY (${key.map(quote)})`] : [];
  db.exec(`CREATE TABLE IF NOT EXISTS ${table} (${[...fields.map(definition), ...primaryKey].join(', ')})`);

  const listed = db.prepare<[string], string>(
    'SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk',
  );
  checkKey(db, name, listed.pluck().all(name), key);
  const column = db.prepare('SELECT 1 FROM pragma_table_info(?) WHERE name = ? COLLATE NOCASE');
  for (const field of fields) {
    if (!column.get(name, field.name)) db.exec(`ALTER TABLE ${table} ADD COLUMN ${definition(field)}`);
  }

  const columns = fields.map((field) => quote(field.name));
  return key.length > 0 ? upserter(db, table, columns, key.map(quote)) : appender(db, table, columns);
}

function checkKey(db: Database.Database, name: string, found: string[], wanted: readonly string[]): void {
  const spelling = (key: readonly string[]) => key.toSorted().join().toLowerCase();
  if (spelling(found) === spelling(wanted)) return;
  const describe = (key: readonly string[]) => (key.length > 0 ? `the key ${key.join(', ')}` : 'no key');
  throw new OldnewsError(
    `${db.name}: its table "${name}" has ${describe(found)}, and this result has ${describe(wanted)}. ` +
      'Write to another file, or drop the table.',
  );
}

const insertion = (table: string, columns: string[]) =>
  `INSERT INTO ${table} (${columns}) VALUES (${columns.map(() => '?')})`;

const sameAs = (columns: string[]) => columns.map((column) => `${column} IS ?`).join(' AND ');

function upserter(db: Database.Database, table: string, columns: string[], key: string[]): RowWriter {
  const others = columns.filter((column) => !key.includes(column));
  const action =
    others.length > 0 ? `UPDATE SET ${others.map((name) => `${name} = excluded.${name}`)}` : 'NOTHING';
  const upsert = db.prepare(`${insertion(table, columns)} ON CONFLICT (${key}) DO ${action}`);
  const update = db.prepare(
    `UPDATE ${table} SET ${columns.map((name) => `${name} = ?`)} WHERE ${sameAs(key)}`,
  );
  const places = key.map((column) => columns.indexOf(column));
  return (values) => {
    // To SQLite no null equals another, so a key that holds one never conflicts.
    const hasNull = places.some((at) => values[at] === null);
    if (hasNull && update.run(...values, ...places.map((at) => values[at])).changes > 0) return;
    upsert.run(values);
  };
}

/** With no key, each row that the table already holds cancels one equal row of the result. */
function appender(db: Database.Database, table: string, columns: string[]): RowWriter {
  const insert = db.prepare(insertion(table, columns));
  if (!db.prepare(`SELECT 1 FROM ${table}`).get()) return (values) => void insert.run(values);
  db.exec(`CREATE TEMP TABLE held AS SELECT ${columns} FROM ${table};
           CREATE INDEX temp.held_rows ON held (${columns})`);
  const cancel = db.prepare(
    `DELETE FROM temp.held WHERE _rowid_ = (SELECT _rowid_ FROM temp.held WHERE ${sameAs(columns)} LIMIT 1)`,
  );
  return (values) => {
    if (cancel.run(values).changes === 0) insert.run(values);
  };
}
