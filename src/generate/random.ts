import { UsageError } from '../errors.js';

const WORD = 2 ** 32;

/** Seeded random numbers: a counter through an integer hash. The same seed always gives the same run. */
export class Random {
  private counter: number;
  private readonly key: number;

  constructor(seed: number) {
    if (!Number.isSafeInteger(seed) || seed < 0)
      throw new UsageError('--seed must be a whole number, 0 or more.');
    this.counter = scramble(seed % WORD);
    // Without a key, every seed would give a part of one and the same sequence.
    this.key = scramble(this.counter ^ Math.floor(seed / WORD) ^ 0x5bd1e995);
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return (scramble(scramble(this.counter) ^ this.key) >>> 0) / WORD;
  }

  /** A whole number from 0 to `bound - 1`. */
  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** A whole number from 0 to `bound - 1`, heavy-tailed: rank r comes about as often as 1 / (r + 1). */
  rank(bound: number): number {
    return Math.min(Math.floor((bound + 1) ** this.next()) - 1, bound - 1);
  }
}

/** The finalizer of MurmurHash3: each bit of the input flips about half of the output's. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
