// Joining the small files that many small ingests leave.

import { posix } from 'node:path';
import type { RecordBatch } from 'apache-arrow';
import { filesWhere, markCounted, type StoredFile } from '../store/files.js';
import { readStoredFile } from '../store/scan.js';
import type { WritableStore } from '../store/writable-store.js';
import { checkBytes } from './check-bytes.js';
import { runsOf, stageSorted } from './rewrite.js';

/** A joined file is held in memory several times over while it is written. */
const MOST_ROWS = 131_072;

/** Every file of tweets must be counted: the joined ones hold the same rows, so the tiers stand as they are. */
export async function joinSmallFiles(store: WritableStore): Promise<void> {
  for (const group of groupsOf(filesWhere(store.catalog, 'rows <= ?', MOST_ROWS / 2))) {
    const batches: RecordBatch[] = [];
    for (const file of group) {
      checkBytes(store, file);
      for await (const batch of readStoredFile(store, file)) batches.push(batch);
    }
    store.commit({
      add: stageSorted(store.staging, group[0].kind, batches),
      remove: group,
      alongside: (added) => markCounted(store.catalog, added),
    });
  }
}

/** Runs of neighbours in one folder. All but a folder's last come to over half of `MOST_ROWS`. */
function groupsOf(files: StoredFile[]): StoredFile[][] {
  const folderOf = (file: StoredFile) => posix.dirname(file.path);
  return [...new Set(files.map(folderOf))]
    .flatMap((folder) =>
      runsOf(
        files.filter((file) => folderOf(file) === folder),
        MOST_ROWS,
      ),
    )
    .filter((group) => group.length > 1);
}
