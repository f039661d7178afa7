// Terms, such as hashtags or words, as UTF-8 in one buffer. A year has tens of millions, more than a Map can hold, and
// never making strings of them is most of what makes counting fast.
import { compareSpans, type Span, spanOf, withRoom } from './span.js';

/** A slot is a term's hash, then its number plus one. Zero there marks it free. */
const SLOT = 2;

/** Fewer terms than this are sorted by comparing them. */
const FEW = 12;

/** Numbers distinct terms from 0, in the order they come. */
export class TermTable {
  size = 0;
  private bytes = new Uint8Array(64);
  private offsets = new Uint32Array(8);
  /** Open addressing, at most half full. */
  private slots = new Int32Array(8 * SLOT);
  private readonly left = spanOf(this.bytes);
  private readonly right = spanOf(this.bytes);

  /** The term's number, or -1. */
  find(term: Span): number {
    return this.slots[this.slotOf(term, hashOf(term)) + 1] - 1;
  }

  /** The term's number, which is new if the term is. */
  add(term: Span): number {
    const hash = hashOf(term);
    const slot = this.slotOf(term, hash);
    if (this.slots[slot + 1]) return this.slots[slot + 1] - 1;
    let end = this.offsets[this.size];
    this.bytes = withRoom(this.bytes, end + term.end - term.start);
    for (let at = term.start; at < term.end; at++) this.bytes[end++] = term.bytes[at];
    this.offsets = withRoom(this.offsets, this.size + 2);
    this.offsets[++this.size] = end;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (2 * SLOT * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  /** A loop can pass the same span to fill each time. */
  at(id: number, span = spanOf(this.bytes)): Span {
    span.bytes = this.bytes;
    span.start = this.offsets[id];
    span.end = this.offsets[id + 1];
    return span;
  }

  compare(a: number, b: number): number {
    return compareSpans(this.at(a, this.left), this.at(b, this.right));
  }

  /** The terms' numbers, in the order of their bytes. */
  sorted(): Uint32Array {
    const { bytes, offsets } = this;
    const ids = new Uint32Array(this.size).map((_, id) => id);
    // Four bytes of each term go above its number in one 64-bit word, which the engine sorts natively. Terms that
    // share those bytes are then sorted by the next four.
    const keys = new BigUint64Array(this.size);
    const words = new Uint32Array(keys.buffer);
    for (const runs = [[0, this.size, 0]]; runs.length > 0; ) {
      const [from, to, depth] = runs.pop() as number[];
      let hasMore = false;
      for (let at = from; at < to && to - from >= FEW; at++) {
        const [start, end] = [offsets[ids[at]] + depth, offsets[ids[at] + 1]];
        let four = 0;
        for (let byte = start; byte < start + 4; byte++) four = (four << 8) | (byte < end ? bytes[byte] : 0);
        words[2 * at] = ids[at];
        words[2 * at + 1] = four;
        hasMore ||= start < end;
      }
      if (!hasMore) {
        this.insertionSort(ids, from, to);
        continue;
      }
      keys.subarray(from, to).sort();
      for (let at = from, first = from; at < to; at++) {
        ids[at] = words[2 * at];
        if (at + 1 < to && words[2 * at + 3] === words[2 * at + 1]) continue;
        if (at > first) runs.push([first, at + 1, depth + 4]);
        first = at + 1;
      }
    }
    return ids;
  }

  private insertionSort(ids: Uint32Array, from: number, to: number): void {
    for (let next = from + 1; next < to; next++) {
      const id = ids[next];
      let at = next;
      for (; at > from && this.compare(ids[at - 1], id) > 0; at--) ids[at] = ids[at - 1];
      ids[at] = id;
    }
  }

  /** The slot that holds the term, or the free one where it belongs. */
  private slotOf(term: Span, hash: number): number {
    const { slots, offsets, bytes } = this;
    const mask = slots.length - 1;
    const length = term.end - term.start;
    for (let slot = Math.imul(hash, SLOT) & mask; ; slot = (slot + SLOT) & mask) {
      const entry = slots[slot + 1];
      if (entry === 0) return slot;
      if (slots[slot] !== hash || offsets[entry] - offsets[entry - 1] !== length) continue;
      let same = 0;
      for (
        const start = offsets[entry - 1];
        same < length && bytes[start + same] === term.bytes[term.start + same];
      )
        same++;
      if (same === length) return slot;
    }
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 1] === 0) continue;
      let slot = Math.imul(old[from], SLOT) & mask;
      while (slots[slot + 1]) slot = (slot + SLOT) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

/** FNV-1a, with its high bits folded into the low ones that choose a slot. */
export function hashOf({ bytes, start, end }: Span): number {
  let state = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) state = Math.imul(state ^ bytes[at], 0x01000193);
  return state ^ (state >>> 15);
}
