// A filter's condition, tested in the worker. Most of a compressed file's text can then stay there.
import type { PlainBatch } from '../arrow/plain.js';
import { ownCopy } from '../input/own-copy.js';
import type { PackedCondition } from '../query/condition.js';
import { matcherOf } from '../query/evaluate.js';
import { Rows } from '../query/rows.js';
import type { Contents } from './collector.js';
import type { Records } from './parcel.js';

export function matchesIn(tweets: PlainBatch, where: PackedCondition): NonNullable<Contents['matches']> {
  const { rows, withoutLanguage } = matcherOf(where)(Rows.of(tweets));
  return { rows: Array.from(rows.numbers ?? Array(tweets.length).keys()), withoutLanguage };
}

/** With `isBorrowed`, the records' bytes are the scanner's, and those that are wanted are copied out. */
export function withMatches(contents: Contents, where: PackedCondition, isBorrowed: boolean): Contents {
  const { tweets, records, tally } = contents;
  // A made ID is not final until the main thread has told equal rows apart, so those pieces are left to it.
  const matches = tally.madeIds === 0 ? matchesIn(tweets, where) : undefined;
  const rows = matches?.rows ?? [...Array(tweets.length).keys()];
  return {
    ...contents,
    matches,
    records: records && isBorrowed ? copiedOut(records, rows) : records,
  };
}

/** Every record keeps its number, and those that hold none of the rows become empty. */
function copiedOut(records: Records, chosen: number[]): Records {
  const { bytes, starts, ends, rows } = records;
  const parts: Uint8Array[] = [];
  for (let record = 0, next = 0, size = 0; record < starts.length; record++) {
    const first = next;
    while (chosen[next] < rows[record + 1]) next++;
    const length = next > first ? ends[record] - starts[record] : 0;
    if (length > 0) parts.push(bytes.subarray(starts[record], ends[record]));
    starts[record] = size;
    size += length;
    ends[record] = size;
  }
  return { ...records, bytes: ownCopy(parts) };
}
