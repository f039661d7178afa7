// Finding the tweets that have a delete notice. A notice can name a tweet of any age, and the whole archive has
// billions, so one pass deals their IDs out to a file on disk for each stretch of the store.
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { joinIds, placeOf } from '../arrow/ids.js';
import { deleteFiles, filesWhere, type StoredFile } from '../store/files.js';
import { readIds } from '../store/scan.js';
import type { WritableStore } from '../store/writable-store.js';
import { checkBytes } from './check-bytes.js';
import { dropTweets } from './drop.js';
import { runsOf } from './rewrite.js';

/** The tweets of one stretch, and the notices sorted at once: 64 MB of IDs. */
const MOST_IDS = 8_000_000;

interface Stretch {
  files: StoredFile[];
  minId: bigint;
  maxId: bigint;
  /** Where the IDs of its notices gather. */
  path: string;
}

/** Returns the number of tweets dropped. Every file of tweets must be counted. */
export async function dropDeleted(store: WritableStore, mostIds = MOST_IDS): Promise<number> {
  const stretches = runsOf(filesWhere(store.catalog, `kind = 'tweets'`), mostIds).map((files, at) => ({
    files,
    minId: files[0].minId,
    maxId: files.reduce((last, file) => (file.maxId > last.maxId ? file : last)).maxId,
    path: join(store.staging, `notices-${at}`),
  }));
  for (const { path } of stretches) writeFileSync(path, '');
  for (const files of runsOf(deleteFiles(store.catalog), mostIds)) await dealOut(store, files, stretches);

  let dropped = 0;
  for (const { files, path } of stretches) {
    const ids = new BigInt64Array(new Uint8Array(readFileSync(path)).buffer).sort();
    rmSync(path);
    for (const file of files) {
      if (between(ids, file).length > 0) dropped += await dropTweets(store, file, ids);
    }
  }
  return dropped;
}

async function dealOut(store: WritableStore, files: StoredFile[], stretches: Stretch[]): Promise<void> {
  const parts: BigInt64Array[] = [];
  for (const file of files) {
    checkBytes(store, file);
    parts.push(await readIds(store, file));
  }
  const ids = joinIds(parts).sort();
  for (const stretch of stretches) {
    const { buffer, byteOffset, byteLength } = between(ids, stretch);
    if (byteLength > 0) appendFileSync(stretch.path, new Uint8Array(buffer, byteOffset, byteLength));
  }
}

function between(ids: BigInt64Array, { minId, maxId }: { minId: bigint; maxId: bigint }): BigInt64Array {
  return ids.subarray(placeOf(ids, minId), placeOf(ids, maxId + 1n));
}
