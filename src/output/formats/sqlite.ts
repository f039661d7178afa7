// SQLite. A database that exists is changed in one transaction, and its other tables are left alone.
import { createReadStream, existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { type Value, valueReaders } from '../../arrow/cells/values.js';
import { codeOf, messageOf, OldnewsError } from '../../errors.js';
import { closeAfter, type Destination, refuseFolder } from '../destination.js';
import { DEFAULT_NAME, type SinkOptions } from '../format.js';
import type { Sink } from '../sink.js';
import { stage } from '../staging.js';
import { prepareTable, type RowWriter, type SqlValue } from './sqlite-table.js';

const BUSY_TIMEOUT = 60_000;
const LARGEST_INTEGER = 2n ** 63n - 1n;

const REMEDIES: Record<string, string> = {
  SQLITE_NOTADB: 'Remove it, or write to another file.',
  SQLITE_BUSY: 'Close the program that holds it, and run the command again.',
  SQLITE_FULL: 'Free some space and run the command again.',
};

export function sqliteSink(path: string, options: SinkOptions): Sink {
  refuseFolder(path);
  if (options.live || existsSync(path)) return databaseSink(path, path, options);
  const staged = stage(path);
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
  const { temporary, discard } = stage(join(tmpdir(), 'oldnews-output'));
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
