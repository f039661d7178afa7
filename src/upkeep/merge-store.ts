// Merging one store into another. Its files, counts and ledger go in with one commit, so a merge that is cut
// short has taken each source wholly or not at all.
import { filesWhere, isListed, markCounted, type StoredFile } from '../store/files.js';
import { recordShard, shardsOf } from '../store/shards.js';
import { sql } from '../store/sql.js';
import type { Store } from '../store/store.js';
import { applyTally } from '../store/tiers/apply.js';
import { Tally } from '../store/tiers/tally.js';
import { updateRollups } from '../store/tiers/update.js';
import type { WritableStore } from '../store/writable-store.js';
import { checkBytes, faultOfSize } from './check-bytes.js';
import { addTiers } from './merge-counts.js';
import { type Taken, takeFile } from './merge-files.js';
import { copyLedger } from './merge-ledger.js';

/** Past this many uses to subtract, the source's counts are given up and its files counted afresh. */
const MOST_LOSSES = 2_000_000;

export async function mergeStore(
  target: WritableStore,
  source: Store,
  onTaken: (taken: Taken) => void,
): Promise<{ dropped: number }> {
  const all = filesWhere(source.catalog, 'true');
  const files = all.filter((file) => !wasMerged(target, file));
  for (const file of files) checkBytes(source, file, faultOfSize);

  let dropped = 0;
  for (const file of files.filter(({ kind }) => kind === 'dropped')) {
    dropped += await (await import('./merge-overlap.js')).dropAsSourceDid(target, source, file);
  }

  // The source's tiers sum all its counted files, so they serve only if none of those is here already.
  const counted = (list: StoredFile[]) => list.filter((file) => file.counted).length;
  let losses = counted(files) === counted(all) ? new Tally() : undefined;
  const taken: Taken[] = [];
  for (const file of files) {
    taken.push(await takeFile(target, source, file, losses));
    onTaken(taken[taken.length - 1]);
    if (losses && losses.size > MOST_LOSSES) losses = undefined;
  }

  commitTaken(target, source, taken, losses);
  if (!losses && counted(files) > 0) await updateRollups(target);
  return { dropped };
}

function wasMerged({ catalog }: Store, file: StoredFile): boolean {
  return (
    isListed(catalog, file) ||
    sql(catalog, 'SELECT 1 FROM merged WHERE path = ?').get(file.path) !== undefined
  );
}

function commitTaken(target: WritableStore, source: Store, taken: Taken[], losses: Tally | undefined): void {
  const { catalog } = target;
  const arrivals = taken.flatMap(({ staged, original }) =>
    staged ? [{ ...staged, counted: original.counted }] : [],
  );
  const newIds = arrivals.reduce((sum, { kind, rows }) => sum + (kind === 'deletes' ? 0 : rows), 0);
  target.commit({
    add: arrivals,
    alongside(added) {
      for (const { original } of taken) sql(catalog, 'INSERT INTO merged VALUES (?)').run(original.path);
      for (const shard of shardsOf(source.catalog)) recordShard(catalog, shard);
      copyLedger(catalog, source.catalog, newIds);
      if (!losses) return;
      markCounted(
        catalog,
        added.filter((_, at) => arrivals[at].counted),
      );
      addTiers(catalog, source.catalog);
      applyTally(catalog, losses);
    },
  });
}
