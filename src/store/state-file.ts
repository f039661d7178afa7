// The keys that `dedupe` has seen, in a SQLite file. They are looked up in place and never loaded whole.
//
// New keys wait in an open transaction until `commit`, which is called once their records are written. So a
// crash forgets them, and a replay repeats those records rather than losing them.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import Database from 'better-sqlite3';
import type { Key, KeySet } from '../analysis/dedupe.js';
import { codeOf, messageOf, OldnewsError } from '../errors.js';
import { tooNew } from './catalog.js';
import { sql } from './sql.js';

const STATE_VERSION = 1;

/** "olds", which tells a state file from a catalog and from other programs' databases. */
const APPLICATION_ID = 0x6f6c6473;

/** Long enough for a process that was just killed to be gone. */
const PATIENCE = 2000;
const CACHE_KIB = 64 << 10;

const SCHEMA = `
  -- A time is in ms, and null for a key that is never forgotten.
  CREATE TABLE ids (key INTEGER PRIMARY KEY, time INTEGER);
  CREATE TABLE texts (key TEXT PRIMARY KEY, time INTEGER) WITHOUT ROWID;
  CREATE INDEX ids_by_time ON ids (time) WHERE time IS NOT NULL;
  CREATE INDEX texts_by_time ON texts (time) WHERE time IS NOT NULL;

  CREATE TABLE facts (
    keyed_by TEXT,    -- the key's columns in the last run
    horizon  INTEGER  -- keys older than this have been forgotten
  );
  INSERT INTO facts VALUES (NULL, NULL);

  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${STATE_VERSION};
`;

const PROBLEMS: Record<string, string> = {
  SQLITE_BUSY: 'another process is using it. Wait for that to end, or name another file with --state',
  SQLITE_NOTADB: 'this is not a state file. Name another with --state; a list of IDs goes in --seen',
  SQLITE_CORRUPT: 'the state file is damaged. Restore it from a copy, or remove it to start afresh',
  SQLITE_CANTOPEN: 'the state file cannot be opened. Check that it is a file, in a folder you may write to',
  SQLITE_FULL: 'the disk is full. Free some space and run the command again',
};

type Insert = Database.Statement<[Key, number | null, number]>;

export class StateFile implements KeySet {
  horizon = -Infinity;
  keyedBy: string | null = null;
  private db!: Database.Database;
  private insertId!: Insert;
  private insertText!: Insert;

  /** Makes the file if there is none, and holds it until `close`. With no path the keys are kept in memory. */
  constructor(readonly path?: string) {
    try {
      // SQLite takes a file of one byte for an empty one, and would write over it.
      if (path !== undefined && statSync(path, { throwIfNoEntry: false })?.size === 1) throw this.foreign();
      this.db = new Database(path === undefined ? ':memory:' : resolve(path), { timeout: PATIENCE });
      this.prepare();
    } catch (error) {
      this.db?.close();
      throw this.explained(error);
    }
  }

  add(key: Key, time?: number): boolean {
    const insert = typeof key === 'bigint' ? this.insertId : this.insertText;
    try {
      return insert.run(key, time ?? null, this.horizon).changes > 0;
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** Whether `add` would find the key already there. */
  has(key: Key): boolean {
    const table = typeof key === 'bigint' ? 'ids' : 'texts';
    const select = `SELECT 1 FROM ${table} WHERE key = ? AND (time IS NULL OR time >= ?)`;
    try {
      return sql(this.db, select).get(key, this.horizon) !== undefined;
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** Forgets every key, as of the next commit. */
  reset(): void {
    this.db.exec('DELETE FROM ids; DELETE FROM texts');
    this.horizon = -Infinity;
    this.keyedBy = null;
  }

  /** Records the keys added so far, and drops those that the horizon has passed. */
  commit(): void {
    const horizon = this.horizon === -Infinity ? null : this.horizon;
    try {
      this.db.prepare('DELETE FROM ids WHERE time < ?').run(horizon);
      this.db.prepare('DELETE FROM texts WHERE time < ?').run(horizon);
      this.db.prepare('UPDATE facts SET keyed_by = ?, horizon = ?').run(this.keyedBy, horizon);
      this.db.exec('COMMIT; BEGIN');
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** Keys that were not committed are forgotten. */
  close(): void {
    this.db.close();
  }

  private prepare(): void {
    const { db } = this;
    // With the file held exclusively, a write-ahead log needs no shared memory, and a commit waits for no disk.
    db.pragma('locking_mode = EXCLUSIVE');
    if (db.pragma('schema_version', { simple: true }) === 0) {
      db.pragma('auto_vacuum = FULL');
      db.exec(`BEGIN; ${SCHEMA} COMMIT`);
    }
    this.checkFormat();
    db.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -${CACHE_KIB}`);
    db.exec('BEGIN IMMEDIATE');

    const facts = db.prepare('SELECT * FROM facts').get() as {
      keyed_by: string | null;
      horizon: number | null;
    };
    this.keyedBy = facts.keyed_by;
    this.horizon = facts.horizon ?? -Infinity;
    [this.insertId, this.insertText] = ['ids', 'texts'].map(
      (table): Insert =>
        db.prepare(
          `INSERT INTO ${table} VALUES (?, ?) ON CONFLICT DO UPDATE SET time = excluded.time WHERE time < ?`,
        ),
    );
  }

  private checkFormat(): void {
    if (this.db.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw this.foreign();
    const version = this.db.pragma('user_version', { simple: true }) as number;
    if (version > STATE_VERSION) throw tooNew(`${this.path}`, `has format version ${version}`, STATE_VERSION);
  }

  private foreign(): OldnewsError {
    return new OldnewsError(`${this.path}: ${PROBLEMS.SQLITE_NOTADB}.`);
  }

  private explained(error: unknown): OldnewsError {
    if (error instanceof OldnewsError) return error;
    const problem = PROBLEMS[codeOf(error) ?? ''] ?? `${messageOf(error)}. Name another file with --state`;
    return new OldnewsError(`${this.path}: ${problem}.`, { cause: error });
  }
}
