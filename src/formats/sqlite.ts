// An SQLite database as tables, each turned into CSV. The database is only read, and nothing is left beside it.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import Database from 'better-sqlite3';
import { messageOf } from '../errors.js';
import { type Chunk, Gap } from '../input/gap.js';
import { uncutOf } from '../input/text/cutter.js';
import type { Member } from '../input/walk.js';
import { csvCell } from './csv/layout.js';
import { openCsv } from './csv.js';
import { floatText, type Table, type TableOptions } from './table.js';
import { withWholeFile } from './whole-file.js';

/** SQLite reads a path or memory, so a database that has no path of its own is held. */
const MOST_HELD = 1 << 30;
const TOO_LARGE = new Gap(
  `it is an SQLite database of more than ${MOST_HELD >> 30} GiB, inside an archive or a pipe`,
  'Save it as a file of its own and read that.',
);

/** Two bytes of the header that are 2 where the database keeps a write-ahead log, and otherwise 1. */
const VERSIONS = { start: 18, end: 20 };
const CHUNK = 1 << 20;

export async function* openSqlite(member: Member, options: TableOptions): AsyncGenerator<Table | Gap> {
  const { input, name, bytes, isDecompressed } = member;
  const size = bytes.size ?? 0;
  const hasPath = name === undefined && bytes.region && !isDecompressed && existsSync(input);
  // Even to read such a database, SQLite would make the log's files beside it and leave them there.
  const wouldMakeLog = (await bytes.peek(VERSIONS.end))[VERSIONS.start] === 2 && !existsSync(`${input}-wal`);
  if (hasPath && (!wouldMakeLog || size > MOST_HELD)) return yield* tablesOf(resolve(input), options);
  if (size > MOST_HELD) return yield TOO_LARGE;
  yield* withWholeFile(member, async function* (file) {
    if (file.size > MOST_HELD) return yield TOO_LARGE;
    yield* tablesOf(
      Buffer.from(await file.read(0, file.size)).fill(1, VERSIONS.start, VERSIONS.end),
      options,
    );
  });
}

async function* tablesOf(source: string | Buffer, options: TableOptions): AsyncGenerator<Table | Gap> {
  let db: Database.Database | undefined;
  try {
    db = new Database(source, { readonly: true });
    // Views would repeat the rows of their tables, and so would a full-text index.
    const listed = db.prepare<[], string>(
      `SELECT name FROM pragma_table_list WHERE type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY name`,
    );
    for (const part of listed.pluck().all()) {
      const select = db
        .prepare<[], unknown[]>(`SELECT * FROM "${part.replaceAll('"', '""')}"`)
        .raw()
        .safeIntegers();
      const chunks = asCsv(select);
      try {
        const known = { ...options, columns: undefined, recognise: () => ({}) };
        const table = await openCsv(uncutOf(chunks), known, { format: 'sqlite', part });
        if (table) yield table;
      } finally {
        await chunks.return(undefined);
      }
    }
  } catch (error) {
    yield gapOf(error);
  } finally {
    db?.close();
  }
}

async function* asCsv(select: Database.Statement<[], unknown[]>): AsyncGenerator<Chunk> {
  let text = `${select.columns().map(({ name }) => csvCell(name))}\n`;
  try {
    for (const row of select.iterate()) {
      text += `${row.map(cellOf)}\n`;
      if (text.length < CHUNK) continue;
      yield Buffer.from(text);
      text = '';
    }
    yield Buffer.from(text);
  } catch (error) {
    yield* [Buffer.from(text), gapOf(error)];
  }
}

function cellOf(value: unknown): string {
  if (value === null) return '';
  if (typeof value === 'number') return floatText(value);
  return csvCell(Buffer.isBuffer(value) ? value.toString('base64') : String(value));
}

function gapOf(error: unknown): Gap {
  if (!(error instanceof Database.SqliteError)) throw error;
  return new Gap(`it cannot be read as an SQLite database (${messageOf(error)})`);
}
