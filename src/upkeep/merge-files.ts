// Staging one store's files in another. A file that overlaps nothing there is linked without being read.
import { closeSync, constants, copyFileSync, fsyncSync, linkSync, openSync } from 'node:fs';
import { type FileFacts, filesCovering, type StoredFile, stagedPath } from '../store/files.js';
import type { Store } from '../store/store.js';
import type { Tally } from '../store/tiers/tally.js';
import type { WritableStore } from '../store/writable-store.js';

/** What became of a file: `skipped` if the target had every ID of it. */
export type Fate = 'linked' | 'copied' | 'rewritten' | 'skipped';

export interface Taken {
  fate: Fate;
  original: StoredFile;
  staged?: FileFacts;
}

/** The tweets that a counted file loses on the way are subtracted from `losses`, if that is given. */
export async function takeFile(
  target: WritableStore,
  source: Store,
  original: StoredFile,
  losses?: Tally,
): Promise<Taken> {
  const overlapping =
    original.kind === 'deletes' ? [] : filesCovering(target.catalog, original.minId, original.maxId);
  if (overlapping.length > 0) {
    // Loading Arrow and Parquet takes longer than all the rest of a merge that needs neither.
    const { stageWithoutRepeats } = await import('./merge-overlap.js');
    const staged = await stageWithoutRepeats(target, overlapping, source, original, losses);
    if (staged) return { fate: staged.length > 0 ? 'rewritten' : 'skipped', original, staged: staged[0] };
  }
  const fate = linkOrCopy(source.pathOf(original), stagedPath(target.staging, original));
  return { fate, original, staged: original };
}

function linkOrCopy(from: string, to: string): Fate {
  try {
    linkSync(from, to);
    return 'linked';
  } catch {
    // File systems refuse a link with many different codes. If the cause is more than that, the copy fails too.
    copyFileSync(from, to, constants.COPYFILE_FICLONE);
  }
  // Windows syncs only what is open for writing, and elsewhere the copy may be read-only like its original.
  const descriptor = openSync(to, process.platform === 'win32' ? 'r+' : 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  return 'copied';
}
