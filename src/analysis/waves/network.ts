// The MESSAGE and RETWEET tables in memory, with every ID replaced by a small number.
import type { RecordBatch } from 'apache-arrow';
import { int64s } from '../../columns/read.js';
import { type Groups, groupRows } from './groups.js';
import { IdIndex, withoutRepeats } from './id-index.js';

type Source = AsyncIterable<RecordBatch> | Iterable<RecordBatch>;

export interface Network {
  userIds: BigInt64Array;
  messageIds: BigInt64Array;
  /** Who wrote what: each pair once. A message may have several authors. */
  written: { users: Int32Array; byMessage: Groups };
  /** Retweets of a message that nobody wrote are in no group. */
  retweets: { users: Int32Array; subscribers: Int32Array; byMessage: Groups };
}

export async function loadNetwork(messageBatches: Source, retweetBatches: Source): Promise<Network> {
  const users = new IdIndex();
  const messages = new IdIndex();

  const [authors, authored] = await collect(messageBatches, 2, (batch) => [
    users.add(int64s(batch, 'USER_ID')),
    messages.add(int64s(batch, 'MESSAGE_ID')),
  ]);
  const [sources, subscribers, retweeted] = await collect(retweetBatches, 3, (batch) => [
    users.add(int64s(batch, 'USER_ID')),
    users.add(int64s(batch, 'SUBSCRIBER_ID')),
    messages.find(int64s(batch, 'MESSAGE_ID')),
  ]);

  return {
    userIds: users.ids(),
    messageIds: messages.ids(),
    written: { users: authors, byMessage: groupRows(withoutRepeats(authored, authors), messages.size) },
    retweets: { users: sources, subscribers, byMessage: groupRows(retweeted, messages.size) },
  };
}

/** Joins up the columns that `numbersOf` gives for each batch. */
async function collect(batches: Source, width: number, numbersOf: (batch: RecordBatch) => Int32Array[]) {
  const columns = Array.from({ length: width }, () => new Int32Array(0));
  let rows = 0;
  for await (const batch of batches) {
    for (const [at, numbers] of numbersOf(batch).entries()) {
      if (rows + numbers.length > columns[at].length) {
        const larger = new Int32Array(2 * (rows + numbers.length));
        larger.set(columns[at].subarray(0, rows));
        columns[at] = larger;
      }
      columns[at].set(numbers, rows);
    }
    rows += batch.numRows;
  }
  return columns.map((column) => column.subarray(0, rows));
}
