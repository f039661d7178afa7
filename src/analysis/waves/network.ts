// The MESSAGE and RETWEET tables, split by message. A message's waves lie wholly in its bucket, and a bucket is
// small enough for its hash tables to stay in the processor's cache.
import type { RecordBatch } from 'apache-arrow';
import { type Groups, groupRows } from '../../arrow/groups.js';
import { hashOf } from '../../arrow/id-set.js';
import { wordsOf } from '../../arrow/plain.js';
import { int64s } from '../../arrow/read.js';
import { Buckets, type Partitioning } from './buckets.js';
import { IdIndex, withoutRepeats } from './id-index.js';
import type { Bar } from './ranking.js';

type Source = AsyncIterable<RecordBatch> | Iterable<RecordBatch>;

/** One bucket. Users and messages are known by small numbers, which hold only here. */
export interface Network {
  userIds: BigInt64Array;
  messageIds: BigInt64Array;
  /** Who wrote what: each pair once. A message may have several authors. */
  written: { users: Int32Array; byMessage: Groups };
  /** Retweets of a message that nobody wrote are in no group. */
  retweets: {
    users: Int32Array;
    /** ABSENT for one who neither wrote anything nor was retweeted from. */
    subscribers: Int32Array;
    subscriberIds: BigInt64Array;
    byMessage: Groups;
  };
}

/**
 * Reads both tables. The result can be gone through more than once; each bucket lasts until the next. A message with
 * fewer retweets than the bar then asks for is left out.
 */
export async function splitNetwork(
  messageBatches: Source,
  retweetBatches: Source,
  partitioning: Partitioning,
  bar: Bar,
): Promise<Iterable<Network>> {
  const messages = await split(messageBatches, ['MESSAGE_ID', 'USER_ID'], partitioning);
  const retweets = await split(retweetBatches, ['MESSAGE_ID', 'USER_ID', 'SUBSCRIBER_ID'], partitioning);
  return {
    *[Symbol.iterator]() {
      for (let at = 0; at < partitioning.count; at++) {
        const [written, retweeted] = ofPopular(messages.read(at), retweets.read(at), bar.least);
        yield networkOf(written, retweeted);
      }
    },
  };
}

async function split(batches: Source, columns: string[], partitioning: Partitioning): Promise<Buckets> {
  const buckets = new Buckets(columns.length, partitioning);
  for await (const batch of batches) {
    buckets.pushAll(
      columns.map((name) => int64s(batch, name)),
      batch.numRows,
    );
  }
  return buckets;
}

function networkOf(written: BigInt64Array[], retweets: BigInt64Array[]): Network {
  const [writtenIds, authorIds] = written;
  const [retweetedIds, sourceIds, subscriberIds] = retweets;
  const users = new IdIndex();
  const messages = new IdIndex();
  const authors = users.add(authorIds);
  const sources = users.add(sourceIds);
  const writings = withoutRepeats(messages.add(writtenIds), authors);
  return {
    userIds: users.ids(),
    messageIds: messages.ids(),
    written: { users: authors, byMessage: groupRows(writings, messages.size) },
    retweets: {
      users: sources,
      subscribers: users.find(subscriberIds),
      subscriberIds,
      byMessage: groupRows(messages.find(retweetedIds), messages.size),
    },
  };
}

/** Messages are counted by this many bits of their hash. Those that share them pass together, which only costs time. */
const COUNTERS = 2 ** 16;

/** The rows of both tables whose message may have this many retweets. They are moved up within their columns. */
function ofPopular(written: BigInt64Array[], retweets: BigInt64Array[], least: number): BigInt64Array[][] {
  if (least <= 1) return [written, retweets];
  const counts = new Int32Array(COUNTERS);
  const [writtenCounters, retweetCounters] = [countersOf(written[0]), countersOf(retweets[0])];
  for (let row = 0; row < retweetCounters.length; row++) counts[retweetCounters[row]]++;
  const keep = (columns: BigInt64Array[], counters: Int32Array) => {
    const rows = new Int32Array(counters.length);
    let kept = 0;
    for (let row = 0; row < counters.length; row++) {
      rows[kept] = row;
      // This adds one if the count is enough, with no branch for the processor to guess wrongly.
      kept += (least - 1 - counts[counters[row]]) >>> 31;
    }
    return columns.map((column) => moveUp(column, rows.subarray(0, kept)));
  };
  return [keep(written, writtenCounters), keep(retweets, retweetCounters)];
}

function countersOf(messages: BigInt64Array): Int32Array {
  const words = wordsOf(messages);
  const counters = new Int32Array(messages.length);
  for (let row = 0; row < counters.length; row++)
    counters[row] = hashOf(words[2 * row], words[2 * row + 1]) & (COUNTERS - 1);
  return counters;
}

function moveUp(column: BigInt64Array, rows: Int32Array): BigInt64Array {
  const words = wordsOf(column);
  for (let at = 0; at < rows.length; at++) {
    words[2 * at] = words[2 * rows[at]];
    words[2 * at + 1] = words[2 * rows[at] + 1];
  }
  return column.subarray(0, rows.length);
}
