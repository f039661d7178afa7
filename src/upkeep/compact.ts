// Compacting a store: joining the small files that many small ingests leave, and on request dropping deleted tweets and
// upgrading the format. Each step is a commit of its own, so a rerun goes on from where one stopped.
import { posix } from 'node:path';
import { filesWhere, runsOf, type StoredFile } from '../store/files.js';
import { tidyIndex } from '../store/index/upkeep.js';
import { rewriteGroups } from '../store/rewrite.js';
import { totalsOf } from '../store/totals.js';
import { finishUpgrade, startUpgrade, type UpgradeOptions } from '../store/upgrade.js';
import type { WritableStore } from '../store/writable-store.js';
import { dropDeleted } from './drop-deleted.js';

export interface CompactSteps extends Omit<UpgradeOptions, 'signal'> {
  /** Remove the tweets that have a delete notice, and keep them out of later ingests and merges. */
  dropDeleted?: boolean;
  /** Move an older store to the present format. Its new columns are null for the tweets that it has. */
  upgrade?: boolean;
}

export interface CompactResult {
  /** Tweets removed. */
  dropped: number;
  /** Files that were rewritten only to give them the new columns. */
  upgraded: number;
  before: { files: number; bytes: number };
  after: { files: number; bytes: number };
}

/** A joined file is held in memory several times over while it is written. */
const MOST_ROWS = 131_072;

export async function compactStore(store: WritableStore, steps: CompactSteps): Promise<CompactResult> {
  const size = () => {
    const { files, bytes } = totalsOf(store.catalog);
    return { files, bytes };
  };
  const before = size();
  // Starting the upgrade first and finishing it last spares the files in between a second rewrite.
  if (steps.upgrade) startUpgrade(store);
  const dropped = steps.dropDeleted ? await dropDeleted(store) : 0;
  await rewriteGroups(store, groupsOf(filesWhere(store.catalog, 'rows <= ?', MOST_ROWS / 2)), steps);
  const upgraded = await finishUpgrade(store, steps);
  // This also takes the words of dropped tweets out of the index.
  await tidyIndex(store, steps);
  return { dropped, upgraded, before, after: size() };
}

/**
 * Runs of neighbours in one folder. All but a folder's last come to over half of `MOST_ROWS`. Made IDs stay apart from
 * Twitter's, as ingest left them.
 */
function groupsOf(files: StoredFile[]): StoredFile[][] {
  const shelves = new Map<string, StoredFile[]>();
  for (const file of files) {
    const key = `${file.kind} ${posix.dirname(file.path)} ${file.minId < 0n}`;
    if (!shelves.get(key)?.push(file)) shelves.set(key, [file]);
  }
  return [...shelves.values()]
    .flatMap((shelf) => runsOf(shelf, MOST_ROWS))
    .filter(({ length }) => length > 1);
}
