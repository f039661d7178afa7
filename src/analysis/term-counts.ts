import { int64Column, textColumn } from '../arrow/fill.js';
import type { PlainColumn } from '../arrow/plain.js';
import { type Span, withRoom } from '../arrow/span.js';
import { TermTable } from '../arrow/term-table.js';

export interface Cutoffs {
  /** Keep only this many of the most used. */
  top?: number;
  /** Keep only terms with at least this count. */
  minCount?: number;
}

/** A count for each term. A term goes by its number in `terms`. */
export class TermCounts {
  readonly terms = new TermTable();
  counts = new Float64Array(0);
  private lastTweets = new Float64Array(0);

  /** Given the number of a tweet, from 1, a term is counted only once for that tweet. */
  add(term: Span, count: number, tweet?: number): void {
    const id = this.terms.add(term);
    if (id >= this.counts.length) this.counts = withRoom(this.counts, id + 1);
    if (tweet) {
      if (this.lastTweets[id] === tweet) return;
      this.lastTweets = withRoom(this.lastTweets, id + 1);
      this.lastTweets[id] = tweet;
    }
    this.counts[id] += count;
  }

  /** By count descending, then by the term's bytes. `wanted` picks among those that make the cut. */
  ranked({ top = Infinity, minCount = 1 }: Cutoffs, wanted: (id: number) => boolean = () => true): number[] {
    const { terms, counts } = this;
    const isCut = top < terms.size;
    const least = isCut ? Math.max(minCount, counts.slice(0, terms.size).sort()[terms.size - top]) : minCount;
    const ids: number[] = [];
    for (let id = 0; id < terms.size; id++) if (counts[id] >= least && (isCut || wanted(id))) ids.push(id);
    ids.sort((a, b) => counts[b] - counts[a] || terms.compare(a, b));
    return isCut ? ids.slice(0, top).filter(wanted) : ids;
  }

  /** The terms, under the given name, and their counts. */
  columns(name: string, ids: number[]): Record<string, PlainColumn> {
    return {
      [name]: textColumn(ids.length, (row) => this.terms.at(ids[row])),
      count: int64Column(ids.length, (row) => this.counts[ids[row]]),
    };
  }
}
