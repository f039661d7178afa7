// Removing tweets for good. Their IDs go to a `dropped` file, where ingest and merge find them as repeats.
//
// A delete notice can name a tweet of any age, and the whole archive has billions. So one pass deals their IDs out to
// a file on disk for each stretch of the store, and the stretches are then taken one at a time.
import { readFileSync } from 'node:fs';
import { joinIds, markShared, placeOf } from '../arrow/ids.js';
import { appendToFile, createFile, madeByThisRun, remove } from '../owned-files.js';
import { deleteFiles, filesWhere, rowsIn, runsOf, type StoredFile } from '../store/files.js';
import { readWhole, stageRows } from '../store/rewrite.js';
import { readIds } from '../store/scan.js';
import { scratchPath } from '../store/staging.js';
import type { WritableStore } from '../store/writable-store.js';

/** The tweets of one stretch, and the notices sorted at once: 64 MB of IDs. */
const MOST_IDS = 8_000_000;

interface Stretch {
  files: StoredFile[];
  minId: bigint;
  maxId: bigint;
  /** Where the IDs of its notices gather. */
  path: string;
}

/** Returns the number of tweets dropped. */
export async function dropDeleted(store: WritableStore, mostIds = MOST_IDS): Promise<number> {
  const stretches = runsOf(filesWhere(store.catalog, `kind = 'tweets'`), mostIds).map((files, at) => ({
    files,
    minId: files[0].minId,
    maxId: files.reduce((last, file) => (file.maxId > last.maxId ? file : last)).maxId,
    path: scratchPath(store.staging, `notices-${at}`),
  }));
  for (const { path } of stretches) createFile(path, '');
  for (const files of runsOf(deleteFiles(store.catalog), mostIds)) await dealOut(store, files, stretches);

  let dropped = 0;
  for (const { files, path } of stretches) {
    const ids = new BigInt64Array(new Uint8Array(readFileSync(path)).buffer).sort();
    remove(path, madeByThisRun);
    for (const file of files) {
      if (between(ids, file).length > 0) dropped += await dropTweets(store, file, ids);
    }
  }
  return dropped;
}

/** Drops the tweets of a file that are among the sorted IDs, and returns how many those were. */
export async function dropTweets(
  store: WritableStore,
  file: StoredFile,
  ids: BigInt64Array,
): Promise<number> {
  const marks = markShared(await readIds(store, file), ids);
  if (!marks.includes(1)) return 0;
  const rows = [readWhole(store.folder, file)];
  const dropped = stageRows(store, 'dropped', rows, (row) => marks[row] === 1);
  const kept = stageRows(store, 'tweets', rows, (row) => marks[row] === 0);
  store.commit({ add: [...kept, ...dropped], remove: [file] });
  return rowsIn(dropped);
}

async function dealOut(store: WritableStore, files: StoredFile[], stretches: Stretch[]): Promise<void> {
  const parts: BigInt64Array[] = [];
  for (const file of files) parts.push(await readIds(store, file));
  const ids = joinIds(parts).sort();
  for (const stretch of stretches) {
    const { buffer, byteOffset, byteLength } = between(ids, stretch);
    if (byteLength > 0) appendToFile(stretch.path, new Uint8Array(buffer, byteOffset, byteLength));
  }
}

function between(ids: BigInt64Array, { minId, maxId }: { minId: bigint; maxId: bigint }): BigInt64Array {
  return ids.subarray(placeOf(ids, minId), placeOf(ids, maxId + 1n));
}
