// Bringing the tiers up to date. Ingest only adds files; whoever next needs the counts counts them. Files are
// read outside any transaction, and their counts and their `counted` flags are committed together.
import { codeOf, OldnewsError } from '../../errors.js';
import { plural } from '../../words.js';
import type { Catalog } from '../catalog.js';
import { filesWhere, type StoredFile } from '../files.js';
import type { Store } from '../store.js';
import { sql } from './schema.js';

/** Bounds an update's memory and the length of its transactions. It is about two days of the real stream. */
const USES_A_TRANSACTION = 2_000_000;

/** The tiers lack some of the store's files, and the store cannot be written. */
export class StaleRollupsError extends OldnewsError {
  override name = 'StaleRollupsError';
}

/** Counts the files that are not yet counted. Safe beside an ingest and beside other updates. */
export async function updateRollups(store: Store, usesATransaction = USES_A_TRANSACTION): Promise<void> {
  for (let done = false; !done; ) {
    const files = filesWhere(store.catalog, `kind = 'tweets' AND counted = 0`);
    try {
      done = files.length === 0 || (await countFiles(store, files, usesATransaction));
    } catch (error) {
      if (!/^SQLITE_(READONLY|CANTOPEN)/.test(codeOf(error) ?? '')) throw error;
      throw new StaleRollupsError(
        `${store.folder} is read-only, and its counts lack ${plural(files.length, 'file')} of tweets. Run "oldnews top" on it once with leave to write, or on a copy.`,
        { cause: error },
      );
    }
  }
}

/** False if another process counted or replaced one of the files first. */
async function countFiles(store: Store, files: StoredFile[], usesATransaction: number): Promise<boolean> {
  // Loading Arrow and Parquet takes longer than all the rest of a query on tiers that are up to date.
  const [{ countFile }, { applyTally }, { Tally }] = await Promise.all([
    import('./count.js'),
    import('./apply.js'),
    import('./tally.js'),
  ]);
  const { catalog } = store;
  for (let next = 0; next < files.length; ) {
    const tally = new Tally();
    const first = next;
    try {
      do await countFile(tally, store, files[next++]);
      while (next < files.length && tally.size < usesATransaction);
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
