// The MESSAGE and RETWEET tables, split by message. A message's waves lie wholly in its bucket, and a bucket is
// small enough for its hash tables to stay in the processor's cache.
import type { RecordBatch } from 'apache-arrow';
import { type Groups, groupRows } from '../../arrow/groups.js';
import { int64s } from '../../arrow/read.js';
import { Buckets, type Partitioning } from './buckets.js';
import { IdIndex, withoutRepeats } from './id-index.js';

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

/** Reads both tables. The result can be gone through more than once; each bucket lasts until the next. */
export async function splitNetwork(
  messageBatches: Source,
  retweetBatches: Source,
  partitioning: Partitioning,
): Promise<Iterable<Network>> {
  const messages = await split(messageBatches, ['MESSAGE_ID', 'USER_ID'], partitioning);
  const retweets = await split(retweetBatches, ['MESSAGE_ID', 'USER_ID', 'SUBSCRIBER_ID'], partitioning);
  return {
    *[Symbol.iterator]() {
      for (let at = 0; at < partitioning.count; at++) yield networkOf(messages.read(at), retweets.read(at));
    },
  };
}

async function split(batches: Source, columns: string[], partitioning: Partitioning): Promise<Buckets> {
  const buckets = new Buckets(columns.length, partitioning);
  for await (const batch of batches) {
    const pushRow = buckets.pusherOf(...columns.map((name) => int64s(batch, name)));
    for (let row = 0, { numRows } = batch; row < numRows; row++) pushRow(row);
  }
  return buckets;
}

function networkOf(
  [writtenIds, authorIds]: BigInt64Array[],
  [retweetedIds, sourceIds, subscriberIds]: BigInt64Array[],
): Network {
  const users = new IdIndex();
  const messages = new IdIndex();
  const authors = users.add(authorIds);
  const sources = users.add(sourceIds);
  const written = withoutRepeats(messages.add(writtenIds), authors);
  return {
    userIds: users.ids(),
    messageIds: messages.ids(),
    written: { users: authors, byMessage: groupRows(written, messages.size) },
    retweets: {
      users: sources,
      subscribers: users.find(subscriberIds),
      subscriberIds,
      byMessage: groupRows(messages.find(retweetedIds), messages.size),
    },
  };
}
