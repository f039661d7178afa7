// From every message's score to the rows of the result.
import type { RecordBatch } from 'apache-arrow';
import { batchOf } from '../../arrow/batch.js';
import { groupRows } from '../../arrow/groups.js';
import { Buckets, type Partitioning } from './buckets.js';
import { IdIndex } from './id-index.js';

export interface Score {
  /** Null for a quoted post whose author no tweet shows. */
  user: bigint | null;
  /** In a user's score, the message through which the user's name is found. */
  message: bigint;
  /** The stored tweet that shows the message and its author. In Avro tables, the message itself. */
  witness: bigint;
  /** The count in each wave, up to the last that has any. */
  waves: number[];
}

/** The least total that can still win. It rises as scores come in, and a scorer may skip whatever must fall short. */
export interface Bar {
  least: number;
}

export type Scorer = (partitioning: Partitioning, bar: Bar) => Promise<Iterable<Score>>;

/** The step from all scores to the winners. `rows` is about how many tweets or retweets `score` will read. */
export type Ranker = (rows: number, score: Scorer) => Promise<Score[]>;

const totalOf = ({ waves }: Score) => waves.reduce((sum, count) => sum + count, 0);

function compareIds(a: bigint | null, b: bigint | null): number {
  if (a === b) return 0;
  return b === null || (a !== null && a < b) ? -1 : 1;
}

function byRank(a: Score, b: Score): number {
  return totalOf(b) - totalOf(a) || compareIds(a.user, b.user) || compareIds(a.message, b.message);
}

/** The best `top`, in order, holding no more than twice that many. */
export function best(scores: Iterable<Score>, top: number, bar: Bar): Score[] {
  let kept: Score[] = [];
  let last: Score | undefined;
  for (const score of scores) {
    if (last && byRank(score, last) > 0) continue;
    if (kept.push(score) < 2 * top) continue;
    kept = kept.sort(byRank).slice(0, top);
    last = kept[top - 1];
    bar.least = totalOf(last);
  }
  return kept.sort(byRank).slice(0, top);
}

/** Adds up each user's messages. The latest witness is kept, as it shows the user's latest name. */
export function* sumByUser(scores: Iterable<Score>, partitioning: Partitioning): Generator<Score> {
  const counts = new Buckets(5, partitioning);
  for (const { user, message, witness, waves } of scores) {
    if (user === null) continue;
    for (const [wave, count] of waves.entries())
      counts.push(user, message, witness, BigInt(wave), BigInt(count));
  }
  for (let bucket = 0; bucket < partitioning.count; bucket++) {
    const [user, message, witness, wave, count] = counts.read(bucket);
    const users = new IdIndex();
    const { starts, rows } = groupRows(users.add(user), users.size);
    for (let group = 0; group < users.size; group++) {
      const waves: number[] = [];
      let latest = rows[starts[group]];
      for (const row of rows.subarray(starts[group], starts[group + 1])) {
        addToWave(waves, Number(wave[row]), Number(count[row]));
        if (witness[row] > witness[latest]) latest = row;
      }
      yield { user: user[latest], message: message[latest], witness: witness[latest], waves };
    }
  }
}

/** `wave` counts from zero. */
export function addToWave(waves: number[], wave: number, count: number): void {
  while (waves.length <= wave) waves.push(0);
  waves[wave] += count;
}

/** Text that was fetched for the winners, a cell a winner. */
export interface Labels {
  /** The columns that name the user. */
  names: Record<string, (string | null)[]>;
  /** Absent when the rows are users. */
  texts?: (string | null)[];
  /** The totals that Twitter reported, if they were asked for. */
  reported?: (number | null)[];
}

export interface Winners extends Labels {
  winners: Score[];
}

export function resultBatch(
  winners: Score[],
  { names, texts, reported }: Labels,
  waveColumns: number,
): RecordBatch {
  const users = winners.map(({ user }) => user);
  const messages = winners.map(({ message }) => message);
  const waves = Array.from({ length: waveColumns }, (_, at) => [
    `WAVE_${at + 1}`,
    winners.map((winner) => winner.waves[at] ?? 0),
  ]);
  const cells = {
    USER_ID: users,
    ...names,
    ...(texts && { MESSAGE_ID: messages, TEXT: texts }),
    NUMBER_RETWEETS: winners.map(totalOf),
    ...Object.fromEntries(waves),
    ...(reported && { REPORTED_RETWEETS: reported }),
  };
  const layout = Object.keys(cells).map((name) => [
    name,
    name in names || name === 'TEXT' ? 'text' : 'int64',
  ]);
  return batchOf(Object.fromEntries(layout), cells);
}
