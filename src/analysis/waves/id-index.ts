// A hash table from 64-bit IDs to 0, 1, 2… in order of first sight, so that joins can use plain arrays.
// It works on a column at a time and on 32-bit words, so it makes no BigInt, and has no Map's limit on size.
import { hashOf } from '../../arrow/id-set.js';
import { wordsOf } from '../../arrow/plain.js';

/** A slot is the ID's two words, then its number plus one; zero marks it free. */
const SLOT = 3;
const FIRST_SLOTS = 16;

export const ABSENT = -1;

export class IdIndex {
  size = 0;
  private slots = new Int32Array(FIRST_SLOTS * SLOT);
  private mask = FIRST_SLOTS - 1;

  /** The number of each ID. Those not seen before take the next numbers. */
  add(ids: BigInt64Array): Int32Array {
    const words = wordsOf(ids);
    const numbers = new Int32Array(ids.length);
    for (let row = 0; row < numbers.length; row++)
      numbers[row] = this.addPair(words[2 * row], words[2 * row + 1]);
    return numbers;
  }

  /** The number of each ID, or ABSENT. */
  find(ids: BigInt64Array): Int32Array {
    const words = wordsOf(ids);
    const numbers = new Int32Array(ids.length);
    for (let row = 0; row < numbers.length; row++)
      numbers[row] = this.findPair(words[2 * row], words[2 * row + 1]);
    return numbers;
  }

  /** Any two 32-bit numbers make a key, as the two words of an ID do. */
  addPair(low: number, high: number): number {
    const { slots } = this;
    const at = this.slotOf(low, high);
    if (slots[at + 2] !== 0) return slots[at + 2] - 1;
    slots[at] = low;
    slots[at + 1] = high;
    slots[at + 2] = ++this.size;
    if (this.size > this.mask * 0.7) this.grow();
    return this.size - 1;
  }

  findPair(low: number, high: number): number {
    return this.slots[this.slotOf(low, high) + 2] - 1;
  }

  /** The IDs, by their numbers. */
  ids(): BigInt64Array {
    const { slots } = this;
    const words = new Int32Array(2 * this.size);
    for (let at = 0; at < slots.length; at += SLOT) {
      if (slots[at + 2] === 0) continue;
      words[2 * slots[at + 2] - 2] = slots[at];
      words[2 * slots[at + 2] - 1] = slots[at + 1];
    }
    return new BigInt64Array(words.buffer);
  }

  /** The slot that holds the key, or the free one where it belongs. */
  private slotOf(low: number, high: number): number {
    const { slots, mask } = this;
    for (let slot = hashOf(low, high) & mask; ; slot = (slot + 1) & mask) {
      const at = slot * SLOT;
      if (slots[at + 2] === 0 || (slots[at] === low && slots[at + 1] === high)) return at;
    }
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.mask = 2 * this.mask + 1;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 2] === 0) continue;
      const to = this.slotOf(old[from], old[from + 1]);
      for (let word = 0; word < SLOT; word++) this.slots[to + word] = old[from + word];
    }
  }
}

/** `keys`, with ABSENT in each row whose key and partner have been together in an earlier one. */
export function withoutRepeats(keys: Int32Array, partners: Int32Array, pairs = new IdIndex()): Int32Array {
  return keys.map((key, row) => {
    const known = pairs.size;
    return key !== ABSENT && pairs.addPair(key, partners[row]) === known ? key : ABSENT;
  });
}
