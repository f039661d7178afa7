// Sharing inputs out among shards. Each shard works the whole plan out alone, from the list of files.
//
// Shards take neighbouring stretches of the inputs, not every Nth file. Their ranges of IDs then barely meet, so
// a merge links nearly every file, and merging them in order keeps the copy that a single ingest would.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { UsageError } from '../errors.js';
import { readHead } from '../input/paths.js';
import { isArchive } from '../input/sniff.js';
import type { Source } from '../input/sources.js';
import { BLOCK } from '../input/tar-header.js';

export interface Plan {
  /** The same wherever the inputs are mounted. */
  id: string;
  shards: Source[][];
}

/** An archive stays whole if that puts its shard's size out by no more than this share. */
const SLACK = 0.05;

export function planShards(sources: Source[], total: number, canSplit = isPlainArchive): Plan {
  let bytesLeft = sources.reduce((sum, source) => sum + sizeOf(source), 0);
  let [next, from] = [0, 0];
  const shards = Array.from({ length: total }, (_, at) => {
    const taken: Source[] = [];
    const fair = at === total - 1 ? Infinity : Math.ceil(bytesLeft / (total - at));
    for (let wanted = fair; next < sources.length && wanted > 0; ) {
      const source = sources[next];
      const rest = sizeOf(source) - from;
      const excess = rest - wanted;
      const splits = Math.min(wanted, excess) > SLACK * fair && canSplit(source);
      if (!splits && excess > wanted && wanted < fair) break;

      const until = splits ? from + wanted : Infinity;
      taken.push(splits || from > 0 ? { ...source, share: { from, until } } : source);
      bytesLeft -= splits ? wanted : rest;
      wanted -= rest;
      [next, from] = splits ? [next, until] : [next + 1, 0];
    }
    return taken;
  });
  const outline = shards.map((shard) =>
    shard.map(({ input, size, share }) => [basename(input), size, share]),
  );
  return { id: digestOf(outline), shards };
}

export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 12);
}

export function sizeOf({ input, size }: Source): number {
  if (size !== undefined) return size;
  throw new UsageError(
    `${input === '-' ? 'standard input' : input} is a pipe, which shards cannot share. Name files or folders.`,
  );
}

/** A compressed tar would have to be decompressed from its start by every shard. */
function isPlainArchive({ input }: Source): boolean {
  const head = readHead(input, BLOCK);
  return head !== null && isArchive(head);
}
