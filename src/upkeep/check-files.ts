// Comparing a store's files with its catalog, and with each other.

import { countMarks, joinIds, markShared } from '../arrow/ids.js';
import { int64s, times } from '../arrow/read.js';
import { OldnewsError } from '../errors.js';
import { isListed, type StoredFile } from '../store/files.js';
import { readStoredFile } from '../store/scan.js';
import type { Store } from '../store/store.js';
import { plural } from '../words.js';
import { faultOfBytes } from './check-bytes.js';

export interface FileFault {
  file: StoredFile;
  /** What follows the file's path in a sentence. */
  fault: string;
}

/** `files` are in the order of their lowest IDs, so only those that reach up to the one in hand are held. */
export async function checkFiles(
  store: Store,
  files: StoredFile[],
  onChecked: (file: StoredFile) => void,
): Promise<FileFault[]> {
  const faults: FileFault[] = [];
  let reaching: { file: StoredFile; ids: BigInt64Array }[] = [];
  for (const file of files) {
    const ids = faultOfBytes(store, file) ?? (await idsOrFault(store, file));
    onChecked(file);
    if (typeof ids === 'string') {
      // A compaction may have replaced it since the list was made.
      if (isListed(store.catalog, file)) faults.push({ file, fault: ids });
    } else if (file.kind !== 'deletes') {
      reaching = reaching.filter((earlier) => earlier.file.maxId >= file.minId);
      for (const earlier of reaching) {
        const shared = countMarks(markShared(ids, earlier.ids));
        if (shared > 0)
          faults.push({ file, fault: `repeats ${plural(shared, 'ID')} of ${earlier.file.path}` });
      }
      reaching.push({ file, ids });
    }
  }
  return faults;
}

async function idsOrFault(store: Store, file: StoredFile): Promise<BigInt64Array | string> {
  const parts: BigInt64Array[] = [];
  let [minTime, maxTime] = [Infinity, -Infinity];
  try {
    const columns = file.kind === 'tweets' ? ['id', 'created_at'] : ['id'];
    for await (const batch of readStoredFile(store, file, columns)) {
      parts.push(int64s(batch, 'id'));
      for (const time of file.kind === 'tweets' ? times(batch, 'created_at') : []) {
        minTime = Math.min(minTime, time);
        maxTime = Math.max(maxTime, time);
      }
    }
  } catch (error) {
    if (error instanceof OldnewsError) return 'cannot be read as Parquet';
    throw error;
  }

  const ids = joinIds(parts);
  if (ids.length !== file.rows) return `has ${plural(ids.length, 'row')}, and the catalog says ${file.rows}`;
  if (file.kind === 'deletes') return ids;
  for (let row = 1; row < ids.length; row++) {
    if (ids[row] === ids[row - 1]) return `has the ID ${ids[row]} twice`;
    if (ids[row] < ids[row - 1]) return 'is not sorted by ID';
  }
  if (ids[0] !== file.minId || ids.at(-1) !== file.maxId) return 'has other IDs than the catalog says';
  const isInTime = file.kind === 'dropped' || (minTime === file.minTime && maxTime === file.maxTime);
  return isInTime ? ids : 'has other times than the catalog says';
}
