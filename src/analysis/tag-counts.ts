import { int64Column, textColumn } from '../arrow/fill.js';
import type { PlainColumn } from '../arrow/plain.js';
import { type Span, withRoom } from '../arrow/span.js';
import { TermTable } from '../arrow/term-table.js';

export interface Cutoffs {
  /** Keep only this many of the most used. */
  top?: number;
  /** Keep only tags with at least this many uses. */
  minCount?: number;
}

/** Uses of each tag. A tag goes by its number in `tags`. */
export class TagCounts {
  readonly tags = new TermTable();
  counts = new Float64Array(0);

  add(tag: Span, count: number): void {
    const id = this.tags.add(tag);
    this.counts = withRoom(this.counts, id + 1);
    this.counts[id] += count;
  }

  /** By count descending, then by the tag's bytes. `wanted` picks among those that make the cut. */
  ranked({ top = Infinity, minCount = 1 }: Cutoffs, wanted: (id: number) => boolean = () => true): number[] {
    const { tags, counts } = this;
    const isCut = top < tags.size;
    const least = isCut ? Math.max(minCount, counts.slice(0, tags.size).sort()[tags.size - top]) : minCount;
    const ids: number[] = [];
    for (let id = 0; id < tags.size; id++) if (counts[id] >= least && (isCut || wanted(id))) ids.push(id);
    ids.sort((a, b) => counts[b] - counts[a] || tags.compare(a, b));
    return isCut ? ids.slice(0, top).filter(wanted) : ids;
  }

  columns(ids: number[]): { hashtag: PlainColumn; count: PlainColumn } {
    return {
      hashtag: textColumn(ids.length, (row) => this.tags.at(ids[row])),
      count: int64Column(ids.length, (row) => this.counts[ids[row]]),
    };
  }
}
