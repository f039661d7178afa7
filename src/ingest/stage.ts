// The worker's side of a write: encodes the planned rows, and syncs their files.
import type { Picks } from '../arrow/gather.js';
import type { PlainBatch } from '../arrow/plain.js';
import type { FileFacts } from '../store/files.js';
import { stagePart } from '../store/part.js';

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
  const files = parts.map((picks) => stagePart(staging, 'tweets', tweets, { picks, width }));
  if (deletes.some(({ length }) => length > 0)) files.push(stagePart(staging, 'deletes', deletes));
  return files;
}
