// Opening catalog.sqlite, which lists the store's files and the inputs that it has read. A file that it does not list
// is not part of the store. Its tables are in migrations.ts.
import Database from 'better-sqlite3';
import { codeOf, messageOf, OldnewsError } from '../errors.js';
import { TWEET_COLUMN_NAMES } from '../tweet/columns.js';
import { beginUpgrade, FIRST_WIDTH, FORMAT_VERSION, layoutOf, migrate, versionOf } from './migrations.js';

// biome-ignore lint/suspicious/noTsIgnore: the error arises only in a user's program, so it cannot be expected here
/** @ts-ignore No exported function takes a catalog, so a program that imports oldnews needs no types for SQLite. */
export type Catalog = import('better-sqlite3').Database;

/** "oldn", which marks the SQLite file as ours. */
const APPLICATION_ID = 0x6f6c646e;

/** Longer than any one transaction, so that readers and the writer wait for each other and never fail. */
const BUSY_TIMEOUT = 10 * 60_000;

/**
 * Connects to a catalog without looking at it. Integers come back as numbers, so a statement that reads tweet IDs must
 * turn on `safeIntegers()`.
 *
 * The journal is SQLite's rollback journal, never WAL, which needs shared memory and so is unsafe on a network
 * file system. A reader therefore holds up a commit: do not keep a statement open while waiting on output.
 */
export function connect(path: string): Catalog {
  return new Database(path, { timeout: BUSY_TIMEOUT });
}

/** Makes an empty database the catalog of an empty store. */
export function initialise(catalog: Catalog, width = TWEET_COLUMN_NAMES.length): Catalog {
  const setUp = catalog.transaction(() => {
    catalog.pragma(`application_id = ${APPLICATION_ID}`);
    migrate(catalog, 1);
    if (width > FIRST_WIDTH) beginUpgrade(catalog, width);
  });
  setUp.immediate();
  return catalog;
}

export const EMPTY = 'is empty';
export const FOREIGN = 'is not an oldnews catalog';

const refusal = (reason?: string) => `cannot be used: SQLite finds it damaged (${reason})`;

/**
 * Why a catalog cannot be used, as words to follow its name. One from a later oldnews is an error instead, since it
 * must never be repaired. `thorough` reads every page.
 */
export function faultOfCatalog(catalog: Catalog, { thorough = false } = {}): string | undefined {
  try {
    if (catalog.pragma('page_count', { simple: true }) === 0) return EMPTY;
    if (catalog.pragma('application_id', { simple: true }) !== APPLICATION_ID) return FOREIGN;
    const version = versionOf(catalog);
    if (version > FORMAT_VERSION) throw tooNew(catalog.name, `has format version ${version}`, FORMAT_VERSION);
    const width = version > 0 ? layoutOf(catalog)?.width : 0;
    if (!(width >= FIRST_WIDTH)) return 'is damaged (it names no format)';
    checkWidth(catalog.name, width);
    if (!thorough) return undefined;

    const verdict = catalog.pragma('integrity_check(1)', { simple: true }) as string;
    if (verdict !== 'ok') return refusal(verdict.split('\n').at(-1));
    return hasItsTables(catalog) ? undefined : 'is damaged (its tables are not those of its format)';
  } catch (error) {
    // A plain SQLITE_ERROR is a table that has gone, or a header that SQLite does not understand.
    if (!/^SQLITE_(NOTADB|CORRUPT.*|ERROR)$/.test(codeOf(error) ?? '')) throw error;
    return refusal(messageOf(error));
  }
}

/** Refuses a store or a file that has columns which this oldnews does not know, and so would lose. */
export function checkWidth(path: string, width: number): void {
  const known = TWEET_COLUMN_NAMES.length;
  if (width > known) throw tooNew(path, `has ${width} columns of tweets`, known);
}

export function tooNew(path: string, has: string, most: number): OldnewsError {
  return new OldnewsError(`${path} ${has}, and this oldnews reads up to ${most}. Upgrade oldnews.`);
}

/** SQLite's own check passes a table whose name or columns have changed, and a value of the wrong type. */
function hasItsTables(catalog: Catalog): boolean {
  const columnsIn = (database: Catalog) =>
    database
      .prepare<[], string>(
        `SELECT t.name || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'`,
      )
      .pluck()
      .all();
  const model = connect(':memory:');
  migrate(model, versionOf(catalog));
  const [wanted, held] = [columnsIn(model), new Set(columnsIn(catalog))];
  model.close();
  const illegible = `SELECT 1 FROM files WHERE typeof(min_id) != 'integer' OR typeof(max_id) != 'integer'`;
  return wanted.every((column) => held.has(column)) && !catalog.prepare(illegible).get();
}
