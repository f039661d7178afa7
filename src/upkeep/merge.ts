// Merging stores. A source's files and ledger go in with one commit, so a merge that is cut short has taken each source
// wholly or not at all. A file that has the target's columns and none of its IDs is linked without being read.
//
// Loading Arrow and Parquet takes longer than all the rest of a merge that only links, so they load when first needed.
import { linkOrCopy } from '../owned-files.js';
import type { Catalog } from '../store/catalog.js';
import {
  type FileFacts,
  filesCovering,
  filesWhere,
  isListed,
  rowsIn,
  type StoredFile,
} from '../store/files.js';
import { checkBytes, faultOfSize } from '../store/folder.js';
import { linkIndex, tidyIndex } from '../store/index/upkeep.js';
import { KnownIds } from '../store/known-ids.js';
import { layoutOf } from '../store/migrations.js';
import { readIds } from '../store/scan.js';
import { recordShard, shardsOf } from '../store/shards.js';
import { sql } from '../store/sql.js';
import { stagedPath } from '../store/staging.js';
import { openStore, type Store } from '../store/store.js';
import { resumeUpgrade, type UpgradeOptions, warnOfLostColumns } from '../store/upgrade.js';
import { openWritableStore, type WritableStore } from '../store/writable-store.js';
import { type Allowance, surveySources } from './merge-checks.js';
import { copyLedger } from './merge-ledger.js';

/** What became of a file: `skipped` if the target had every ID of it. */
type Fate = 'linked' | 'copied' | 'rewritten' | 'skipped';

/** What this run did. `linked`, `copied`, `rewritten` and `skipped` count the sources' files. */
export interface MergeResult extends Record<Fate, number> {
  stores: number;
  /** Rows added. */
  tweets: number;
  /** Rows left out, since the store had their IDs or had dropped them. */
  duplicates: number;
  deletes: number;
  /** Rows removed from the store, since a source had dropped them. */
  dropped: number;
}

export type MergeSettings = Allowance & Pick<UpgradeOptions, 'jobs' | 'onProgress'>;

export async function mergeStores(
  sources: readonly string[],
  folder: string,
  options: MergeSettings,
): Promise<MergeResult> {
  const { order, width } = surveySources(sources, folder, options);
  const files = { linked: 0, copied: 0, rewritten: 0, skipped: 0 };
  const result = { stores: order.length, tweets: 0, duplicates: 0, deletes: 0, dropped: 0, ...files };
  const target = openWritableStore({ store: folder });
  try {
    warnOfLostColumns(target, options, width);
    for (const store of order) {
      const source = openStore({ store });
      try {
        // While this read is open nothing commits to the source, so its files hold still.
        source.catalog.exec('BEGIN');
        await mergeStore(target, source, result);
        linkIndex(source, target);
      } finally {
        source.close();
      }
    }
    await resumeUpgrade(target, options);
    await tidyIndex(target, options);
  } finally {
    target.close();
  }
  return result;
}

/** Whether a store has taken in another's file, whatever has become of its rows since. */
export function wasMerged(catalog: Catalog, file: StoredFile): boolean {
  return isListed(catalog, file) || !!sql(catalog, 'SELECT 1 FROM merged WHERE path = ?').get(file.path);
}

async function mergeStore(target: WritableStore, source: Store, result: MergeResult): Promise<void> {
  const { catalog } = target;
  const files = filesWhere(source.catalog, 'true').filter((file) => !wasMerged(catalog, file));
  for (const file of files) checkBytes(source.folder, file, faultOfSize);
  for (const file of files) {
    if (file.kind === 'dropped') result.dropped += await dropAsSourceDid(target, source, file);
  }

  const known = new KnownIds(target);
  const add: FileFacts[] = [];
  for (const file of files) {
    const staged = await rewriteIfNeeded(target, source, file, known);
    if (staged) result[staged.length > 0 ? 'rewritten' : 'skipped']++;
    else result[linkOrCopy(source.pathOf(file), stagedPath(target.staging, file))]++;
    const arrivals = staged ?? [file];
    add.push(...arrivals);
    if (file.kind !== 'dropped') result[file.kind] += rowsIn(arrivals);
    if (file.kind === 'tweets') result.duplicates += file.rows - rowsIn(arrivals);
  }
  target.commit({
    add,
    alongside() {
      for (const { path } of files) sql(catalog, 'INSERT INTO merged VALUES (?)').run(path);
      for (const shard of shardsOf(source.catalog)) recordShard(catalog, shard);
      copyLedger(catalog, source.catalog, rowsIn(add.filter(({ kind }) => kind !== 'deletes')));
    },
  });
}

/** Stages the rows of a file that the target lacks, with the target's columns. Undefined if the file will do as it is. */
async function rewriteIfNeeded(
  target: WritableStore,
  source: Store,
  file: StoredFile,
  known: KnownIds,
): Promise<FileFacts[] | undefined> {
  if (file.kind === 'deletes') return undefined;
  const overlaps = filesCovering(target.catalog, file.minId, file.maxId).length > 0;
  const repeats = overlaps ? await known.find(await readIds(source, file)) : undefined;
  if (repeats && !repeats.includes(0)) return [];

  const { width, narrowTo } = layoutOf(source.catalog);
  const fits = file.kind === 'dropped' || (width === target.columns.length && file.id > narrowTo);
  if (fits && !repeats?.includes(1)) return undefined;
  const { readWhole, stageRows } = await import('../store/rewrite.js');
  return stageRows(target, file.kind, [readWhole(source.folder, file)], (row) => !repeats?.[row]);
}

/** Drops from the target what the source has dropped, so that the order of a merge makes no difference. */
async function dropAsSourceDid(target: WritableStore, source: Store, file: StoredFile): Promise<number> {
  const overlapping = filesCovering(target.catalog, file.minId, file.maxId).filter(
    ({ kind }) => kind === 'tweets',
  );
  if (overlapping.length === 0) return 0;
  const { dropTweets } = await import('./drop-deleted.js');
  const ids = await readIds(source, file);
  let dropped = 0;
  for (const other of overlapping) dropped += await dropTweets(target, other, ids);
  return dropped;
}
