// An exact set of int64 values at 10 to 15 bytes each. JavaScript's own Set stops at 16 million entries.
//
// The set is many open-addressed tables that each grow alone, so growing never holds two copies of the whole.
// An ID is handled as its low and high 32-bit words, so that no BigInt is made.
import { wordsOf } from './plain.js';

const SHARDS = 64;
const FEWEST_SLOTS = 32;
const MOST_LOAD = 0.8;
const GROWTH = 1.5;

const scratch = new BigInt64Array(1);
const scratchWords = wordsOf(scratch);

export class IdSet {
  // The tables start at different sizes, so that they are not all at their emptiest together.
  private readonly tables = Array.from(
    { length: SHARDS },
    (_, shard): Int32Array => new Int32Array(2 * Math.round(FEWEST_SLOTS * GROWTH ** (shard / SHARDS))),
  );
  private readonly counts = new Uint32Array(SHARDS);
  /** Zero marks an empty slot, so the ID zero is kept here. */
  private hasZero = false;

  get size(): number {
    return this.counts.reduce((sum, count) => sum + count, Number(this.hasZero));
  }

  /** Whether the ID was new. */
  add(id: bigint): boolean {
    scratch[0] = id;
    return this.addWords(scratchWords[0], scratchWords[1]);
  }

  has(id: bigint): boolean {
    scratch[0] = id;
    return this.hasWords(scratchWords[0], scratchWords[1]);
  }

  /** Adds a column of IDs, and gives the rows whose ID was new. */
  addAll(ids: BigInt64Array): Uint32Array {
    const words = wordsOf(ids);
    const rows = new Uint32Array(ids.length);
    let count = 0;
    for (let row = 0; row < ids.length; row++) {
      if (this.addWords(words[2 * row], words[2 * row + 1])) rows[count++] = row;
    }
    return rows.subarray(0, count);
  }

  addWords(low: number, high: number): boolean {
    if ((low | high) === 0) {
      const isNew = !this.hasZero;
      this.hasZero = true;
      return isNew;
    }
    const hash = hashOf(low, high);
    const shard = hash & (SHARDS - 1);
    const table = this.tables[shard];
    const at = slotFor(table, hash, low, high);
    if ((table[at] | table[at + 1]) !== 0) return false;
    table[at] = low;
    table[at + 1] = high;
    if (++this.counts[shard] > (table.length / 2) * MOST_LOAD) this.tables[shard] = grown(table);
    return true;
  }

  hasWords(low: number, high: number): boolean {
    if ((low | high) === 0) return this.hasZero;
    const hash = hashOf(low, high);
    const table = this.tables[hash & (SHARDS - 1)];
    const at = slotFor(table, hash, low, high);
    return (table[at] | table[at + 1]) !== 0;
  }
}

// A tweet ID's low bits are a sequence number that is mostly zero, so every bit has to be mixed in.
export function hashOf(low: number, high: number): number {
  let hash = Math.imul(high, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15) ^ low, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Where the ID is, or else the empty slot where it belongs. */
function slotFor(table: Int32Array, hash: number, low: number, high: number): number {
  // Scaling the hash keeps slots in hash order, so growing a table writes the new one front to back.
  let at = 2 * (((hash >>> 0) * 2 ** -33 * table.length) | 0);
  while ((table[at] !== low || table[at + 1] !== high) && (table[at] | table[at + 1]) !== 0) {
    at += 2;
    if (at === table.length) at = 0;
  }
  return at;
}

function grown(old: Int32Array): Int32Array {
  const table = new Int32Array(2 * Math.ceil((old.length / 2) * GROWTH));
  for (let from = 0; from < old.length; from += 2) {
    const low = old[from];
    const high = old[from + 1];
    if ((low | high) === 0) continue;
    const at = slotFor(table, hashOf(low, high), low, high);
    table[at] = low;
    table[at + 1] = high;
  }
  return table;
}
