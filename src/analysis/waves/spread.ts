// Counting the waves of a retweet network.
import { ABSENT, IdIndex } from './id-index.js';
import type { Network } from './network.js';
import type { Score } from './ranking.js';

/** Gives the count in each wave of a message by one of its authors, up to the last wave that has any. */
type WaveCounter = (message: number, author: number) => number[];

/** Scores every message that has retweets, by a breadth-first search through those of that message alone. */
export function* followMessages(networks: Iterable<Network>, depth: number): Generator<Score> {
  for (const network of networks) yield* scores(network, searcher(network, depth));
}

function searcher({ userIds, retweets }: Network, depth: number): WaveCounter {
  const { users, subscribers } = retweets;
  const { starts, rows } = retweets.byMessage;
  // For the message at hand, a linked list of the rows retweeted from each user. All are empty between calls.
  const first = new Int32Array(userIds.length).fill(ABSENT);
  const next = new Int32Array(users.length);
  // The author, and then the subscriber of each row that is counted.
  const queue = new Int32Array(1 + users.length);

  return (message, author) => {
    const end = starts[message + 1];
    for (let at = starts[message]; at < end; at++) {
      next[rows[at]] = first[users[rows[at]]];
      first[users[rows[at]]] = rows[at];
    }

    const waves: number[] = [];
    queue[0] = author;
    for (let head = 0, tail = 1; waves.length < depth; ) {
      for (const waveEnd = tail; head < waveEnd; head++) {
        const user = queue[head];
        if (user === ABSENT) continue;
        for (let row = first[user]; row !== ABSENT; row = next[row]) queue[tail++] = subscribers[row];
        // With the list emptied, a row counts in its earliest wave only, and a cycle ends.
        first[user] = ABSENT;
      }
      if (tail === head) break;
      waves.push(tail - head);
    }

    for (let at = starts[message]; at < end; at++) first[users[rows[at]]] = ABSENT;
    return waves;
  };
}

/**
 * The original Spark job's join. A row is in wave 2 once for every row of wave 1, of any message, whose
 * subscriber it was retweeted from, even if it is in wave 1 itself.
 */
export function* joinOnSubscriber(networks: Iterable<Network>, depth: number): Generator<Score> {
  const firstWave = new IdIndex();
  const timesInFirstWave: number[] = [];
  for (const network of networks) {
    const { users, subscriberIds } = network.retweets;
    const reached: bigint[] = [];
    for (const [message, author] of writings(network)) {
      for (const row of retweetsOf(network, message))
        if (users[row] === author) reached.push(subscriberIds[row]);
    }
    for (const user of firstWave.add(BigInt64Array.from(reached))) {
      timesInFirstWave[user] = (timesInFirstWave[user] ?? 0) + 1;
    }
  }

  for (const network of networks) {
    const { users } = network.retweets;
    const times = firstWave
      .find(network.userIds)
      .map((user) => (user === ABSENT ? 0 : timesInFirstWave[user]));
    yield* scores(network, (message, author) => {
      let first = 0;
      let second = 0;
      for (const row of retweetsOf(network, message)) {
        if (users[row] === author) first++;
        second += times[users[row]];
      }
      if (depth > 1 && second > 0) return [first, second];
      return first > 0 ? [first] : [];
    });
  }
}

function* scores(network: Network, count: WaveCounter): Generator<Score> {
  const { userIds, messageIds } = network;
  for (const [message, author] of writings(network)) {
    const waves = count(message, author);
    if (waves.length === 0) continue;
    yield { user: userIds[author], message: messageIds[message], witness: messageIds[message], waves };
  }
}

function* writings({ messageIds, written }: Network): Generator<[message: number, author: number]> {
  const { starts, rows } = written.byMessage;
  for (let message = 0; message < messageIds.length; message++) {
    for (let at = starts[message]; at < starts[message + 1]; at++) yield [message, written.users[rows[at]]];
  }
}

function retweetsOf({ retweets }: Network, message: number): Int32Array {
  const { starts, rows } = retweets.byMessage;
  return rows.subarray(starts[message], starts[message + 1]);
}
