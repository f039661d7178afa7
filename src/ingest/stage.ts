// The worker's side of a write: gathers the planned rows, and encodes and syncs their files.
import { allRows, gather, type Picks } from '../arrow/gather.js';
import type { PlainBatch } from '../arrow/plain.js';
import type { FileFacts } from '../store/files.js';
import { stagePart } from '../store/part.js';
import { free } from '../workers/heap.js';

export interface StageTask {
  staging: string;
  /** How many of the tweet columns the store holds. */
  width: number;
  tweets: PlainBatch[];
  parts: Picks[];
  deletes: PlainBatch[];
}

/** A file for each part, in order, and then one for the deletes if there are any. */
export function stage({ staging, width, tweets, parts, deletes }: StageTask): FileFacts[] {
  const gathered = parts.map((picks) => gather(tweets, picks));
  free(tweets);
  const files = gathered.map((rows) => stagePart(staging, 'tweets', rows, width));
  free(gathered);
  const picks = allRows(deletes);
  if (picks.rows.length > 0) files.push(stagePart(staging, 'deletes', gather(deletes, picks)));
  return files;
}
