// Hashtags as UTF-8 in one buffer. A year has tens of millions, more than a Map can hold, and never making
// strings of them is most of what makes counting fast.
import { compareSpans, type Span, spanOf, withRoom } from './span.js';

/** Numbers distinct tags from 0, in the order they come. */
export class TermTable {
  size = 0;
  private bytes = new Uint8Array(64);
  private offsets = new Uint32Array(8);
  /** Open addressing, at most half full. A slot holds a tag's number plus one. */
  private slots = new Uint32Array(8);
  private readonly left = spanOf(this.bytes);
  private readonly right = spanOf(this.bytes);

  /** The tag's number, or -1. */
  find(tag: Span): number {
    return this.slots[this.slotOf(tag)] - 1;
  }

  /** The tag's number, which is new if the tag is. */
  add(tag: Span): number {
    const slot = this.slotOf(tag);
    if (this.slots[slot]) return this.slots[slot] - 1;
    let end = this.offsets[this.size];
    this.bytes = withRoom(this.bytes, end + tag.end - tag.start);
    for (let at = tag.start; at < tag.end; at++) this.bytes[end++] = tag.bytes[at];
    this.offsets = withRoom(this.offsets, this.size + 2);
    this.offsets[++this.size] = end;
    this.slots[slot] = this.size;
    if (2 * this.size > this.slots.length) this.rehashOf();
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

  private slotOf(tag: Span): number {
    const mask = this.slots.length - 1;
    let slot = hashOf(tag) & mask;
    while (this.slots[slot] && compareSpans(this.at(this.slots[slot] - 1, this.left), tag) !== 0) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private rehashOf(): void {
    this.slots = new Uint32Array(2 * this.slots.length);
    const mask = this.slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = hashOf(this.at(id, this.left)) & mask;
      while (this.slots[slot]) slot = (slot + 1) & mask;
      this.slots[slot] = id + 1;
    }
  }
}

/** FNV-1a, with its high bits folded into the low ones that choose a slot. */
export function hashOf({ bytes, start, end }: Span): number {
  let state = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) state = Math.imul(state ^ bytes[at], 0x01000193);
  return state ^ (state >>> 15);
}
