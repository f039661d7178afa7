// Removing tweets for good. Their IDs go to a `dropped` file, where ingest and merge find them as repeats.
import { select } from '../arrow/batch.js';
import { countMarks, markShared } from '../arrow/ids.js';
import { markCounted, type StoredFile } from '../store/files.js';
import { readIds } from '../store/scan.js';
import { applyTally } from '../store/tiers/apply.js';
import { countTweets } from '../store/tiers/count.js';
import { Tally } from '../store/tiers/tally.js';
import type { WritableStore } from '../store/writable-store.js';
import { splitFile, stageSorted } from './rewrite.js';

/** Drops the tweets of a counted file that are among the sorted IDs, and returns how many those were. */
export async function dropTweets(
  store: WritableStore,
  file: StoredFile,
  ids: BigInt64Array,
): Promise<number> {
  const marks = markShared(await readIds(store, file), ids);
  const dropped = countMarks(marks);
  if (dropped === 0) return 0;

  const { marked, rest } = await splitFile(store, file, marks);
  const tally = new Tally();
  for (const batch of marked) countTweets(tally, batch, -1);
  const bare = marked.map((batch) => select(batch, ['id']));
  store.commit({
    add: [...stageSorted(store.staging, 'tweets', rest), ...stageSorted(store.staging, 'dropped', bare)],
    remove: [file],
    alongside(added) {
      markCounted(store.catalog, added);
      applyTally(store.catalog, tally);
    },
  });
  return dropped;
}
