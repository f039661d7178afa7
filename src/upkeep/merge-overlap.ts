// The part of a merge that has to read files: those whose range of IDs meets one in the target.

import { countMarks, markShared } from '../arrow/ids.js';
import { type FileFacts, filesCovering, type StoredFile } from '../store/files.js';
import { readIds } from '../store/scan.js';
import type { Store } from '../store/store.js';
import { countTweets } from '../store/tiers/count.js';
import type { Tally } from '../store/tiers/tally.js';
import { updateRollups } from '../store/tiers/update.js';
import type { WritableStore } from '../store/writable-store.js';
import { checkBytes } from './check-bytes.js';
import { dropTweets } from './drop.js';
import { splitFile, stageSorted } from './rewrite.js';

/** Stages the rows of a file that none of `overlapping` has. Undefined if that is all of them. */
export async function stageWithoutRepeats(
  target: WritableStore,
  overlapping: StoredFile[],
  source: Store,
  file: StoredFile,
  losses?: Tally,
): Promise<FileFacts[] | undefined> {
  checkBytes(source, file);
  const ids = await readIds(source, file);
  const marks = new Uint8Array(ids.length);
  for (const other of overlapping) markShared(ids, await readIds(target, other), marks);
  const repeats = countMarks(marks);
  if (repeats === 0) return undefined;

  const tally = file.counted ? losses : undefined;
  if (repeats === ids.length && !tally) return [];
  const { marked, rest } = await splitFile(source, file, marks);
  if (tally) for (const batch of marked) countTweets(tally, batch, -1);
  return stageSorted(target.staging, file.kind, rest);
}

/** Drops from the target what the source has dropped, so that the order of a merge makes no difference. */
export async function dropAsSourceDid(
  target: WritableStore,
  source: Store,
  file: StoredFile,
): Promise<number> {
  const overlapping = filesCovering(target.catalog, file.minId, file.maxId).filter(
    ({ kind }) => kind === 'tweets',
  );
  if (overlapping.length === 0) return 0;
  await updateRollups(target);
  checkBytes(source, file);
  const ids = await readIds(source, file);
  let dropped = 0;
  for (const other of overlapping) dropped += await dropTweets(target, other, ids);
  return dropped;
}
