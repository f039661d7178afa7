// A result's table in an SQLite database, written so that a replay changes nothing.
import type { DataType, Field, Int } from 'apache-arrow';
import type { Database } from 'better-sqlite3';
import { type Kind, kindOf } from '../../arrow/cells/kinds.js';
import { OldnewsError } from '../../errors.js';

export type SqlValue = string | number | bigint | Buffer | null;
export type RowWriter = (values: SqlValue[]) => void;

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
export function prepareTable(db: Database, name: string, fields: Field[], key: readonly string[]): RowWriter {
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

function checkKey(db: Database, name: string, found: string[], wanted: readonly string[]): void {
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

function upserter(db: Database, table: string, columns: string[], key: string[]): RowWriter {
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
function appender(db: Database, table: string, columns: string[]): RowWriter {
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
