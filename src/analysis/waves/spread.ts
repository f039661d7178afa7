// Counting the waves of a retweet network.
import { ABSENT } from './id-index.js';
import type { Network } from './network.js';
import type { Score } from './ranking.js';

/** Gives the count in each wave of a message by one of its authors. */
export type WaveCounter = (message: number, author: number) => number[];

/** The score of every message that has retweets. */
export function* scoreNetwork(
  { userIds, messageIds, written }: Network,
  count: WaveCounter,
): Generator<Score> {
  const { starts, rows } = written.byMessage;
  for (let message = 0; message < messageIds.length; message++) {
    for (let at = starts[message]; at < starts[message + 1]; at++) {
      const author = written.users[rows[at]];
      const waves = count(message, author);
      if (waves.length === 0) continue;
      yield { user: userIds[author], message: messageIds[message], witness: messageIds[message], waves };
    }
  }
}

/** A breadth-first search from the author, through the retweets of that message alone. */
export function followMessage({ userIds, retweets }: Network, depth: number): WaveCounter {
  const { users, subscribers } = retweets;
  const { starts, rows } = retweets.byMessage;
  // For the message at hand, a linked list of the rows retweeted from each user. All are empty between calls.
  const first = new Int32Array(userIds.length).fill(ABSENT);
  const next = new Int32Array(rows.length);

  return (message, author) => {
    const end = starts[message + 1];
    for (let at = starts[message]; at < end; at++) {
      next[at] = first[users[rows[at]]];
      first[users[rows[at]]] = at;
    }

    const waves: number[] = [];
    for (let reached = [author]; waves.length < depth; ) {
      const wave: number[] = [];
      for (const user of reached) {
        for (let at = first[user]; at !== ABSENT; at = next[at]) wave.push(subscribers[rows[at]]);
        // With the list emptied, a row counts in its earliest wave only, and a cycle ends.
        first[user] = ABSENT;
      }
      if (wave.length === 0) break;
      waves.push(wave.length);
      reached = wave;
    }

    for (let at = starts[message]; at < end; at++) first[users[rows[at]]] = ABSENT;
    return waves;
  };
}

/**
 * The original Spark job's join. A row is in wave 2 once for every row of wave 1, of any message, whose
 * subscriber it was retweeted from, even if it is in wave 1 itself.
 */
export function joinOnSubscriber(
  { userIds, messageIds, written, retweets }: Network,
  depth: number,
): WaveCounter {
  const rowsOf = ({ byMessage: { starts, rows } }: Network['written'], message: number) =>
    rows.subarray(starts[message], starts[message + 1]);

  const timesInFirstWave = new Int32Array(userIds.length);
  for (let message = 0; message < messageIds.length; message++) {
    for (const writing of rowsOf(written, message)) {
      for (const row of rowsOf(retweets, message)) {
        if (retweets.users[row] === written.users[writing]) timesInFirstWave[retweets.subscribers[row]]++;
      }
    }
  }

  return (message, author) => {
    let first = 0;
    let second = 0;
    for (const row of rowsOf(retweets, message)) {
      if (retweets.users[row] === author) first++;
      second += timesInFirstWave[retweets.users[row]];
    }
    if (depth > 1 && second > 0) return [first, second];
    return first > 0 ? [first] : [];
  };
}
