// Bringing the tiers up to date. Ingest only adds files; whoever next needs the counts counts them. Files are
// read outside any transaction, and their counts and their `counted` flags are committed together.
import { codeOf } from '../../errors.js';
import type { InputOptions } from '../../input/options.js';
import { plural } from '../../words.js';
import type { Catalog } from '../catalog.js';
import { progressThrough } from '../file-progress.js';
import { filesWhere, type StoredFile } from '../files.js';
import { sql } from '../sql.js';
import type { Store } from '../store.js';
import { TIERS_SCHEMA } from './schema.js';

/** Bounds an update's memory and the length of its transactions. It is about two days of the real stream. */
const USES_A_TRANSACTION = 2_000_000;

export interface UpdateOptions extends Pick<InputOptions, 'onProgress' | 'onWarning'> {
  usesATransaction?: number;
}

/**
 * Counts the files that are not yet counted. Safe beside an ingest and beside other updates. If the store cannot
 * be written, the counts last only until it is closed.
 */
export async function updateRollups(store: Store, options: UpdateOptions = {}): Promise<void> {
  try {
    await countAll(store, options);
  } catch (error) {
    if (!/^SQLITE_(READONLY|CANTOPEN)/.test(codeOf(error) ?? '')) throw error;
    shadowTiers(store.catalog);
    const files = plural(uncountedFiles(store.catalog).length, 'file');
    options.onWarning?.(
      `${store.folder} is read-only, so every run counts the hashtags of ${files} anew. To keep the counts, run "oldnews top" on it once with permission to write.`,
    );
    await countAll(store, options);
  }
}

async function countAll(store: Store, options: UpdateOptions): Promise<void> {
  for (let done = false; !done; ) {
    const files = uncountedFiles(store.catalog);
    done = files.length === 0 || (await countFiles(store, files, options));
  }
}

function uncountedFiles(catalog: Catalog): StoredFile[] {
  return filesWhere(catalog, `kind = 'tweets' AND counted = 0`);
}

/** Copies what an update writes into temporary tables, which SQLite then takes for the real ones of their names. */
function shadowTiers(catalog: Catalog): void {
  const tables = [...TIERS_SCHEMA.matchAll(/CREATE TABLE (\w+)/g)].map(([, name]) => name);
  catalog.transaction(() => {
    catalog.exec('CREATE TEMP TABLE files AS SELECT * FROM main.files');
    catalog.exec('CREATE UNIQUE INDEX temp.files_by_number ON files (id)');
    catalog.exec(
      TIERS_SCHEMA.replaceAll('CREATE TABLE', 'CREATE TEMP TABLE').replaceAll('INDEX ', 'INDEX temp.'),
    );
    for (const table of tables) catalog.exec(`INSERT INTO temp.${table} SELECT * FROM main.${table}`);
  })();
}

/** False if another process counted or replaced one of the files first. */
async function countFiles(store: Store, files: StoredFile[], options: UpdateOptions): Promise<boolean> {
  // Loading Arrow and Parquet takes longer than all the rest of a query on tiers that are up to date.
  const [{ countFile }, { applyTally }, { Tally }] = await Promise.all([
    import('./count.js'),
    import('./apply.js'),
    import('./tally.js'),
  ]);
  const { catalog } = store;
  const { usesATransaction = USES_A_TRANSACTION, onProgress } = options;
  const report = progressThrough(files, onProgress);
  for (let next = 0; next < files.length; ) {
    const tally = new Tally();
    const first = next;
    try {
      do {
        const file = files[next++];
        await countFile(tally, store, file);
        report(file);
      } while (next < files.length && tally.size < usesATransaction);
    } catch (error) {
      if (isUncounted(catalog, files[next - 1])) throw error;
      return false;
    }
    const group = files.slice(first, next);
    const commit = catalog.transaction(() => {
      if (!group.every((file) => isUncounted(catalog, file))) return false;
      for (const file of group) sql(catalog, 'UPDATE files SET counted = 1 WHERE id = ?').run(file.id);
      applyTally(catalog, tally);
      return true;
    });
    if (!commit.immediate()) return false;
  }
  return true;
}

function isUncounted(catalog: Catalog, file: StoredFile): boolean {
  return sql(catalog, 'SELECT 1 FROM files WHERE id = ? AND counted = 0').get(file.id) !== undefined;
}
