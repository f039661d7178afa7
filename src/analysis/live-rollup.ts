// A rollup of tweets as they arrive, repeats and all.
import type { RecordBatch } from 'apache-arrow';
import { toPlain } from '../arrow/batch.js';
import { IdSet } from '../arrow/id-set.js';
import { wordsOf } from '../arrow/plain.js';
import { int64s, times } from '../arrow/read.js';
import { Rows } from '../query/rows.js';
import { endOf } from '../time.js';
import type { OutputMode } from './output-mode.js';
import type { Rollup } from './rollup.js';

export class LiveRollup {
  /** Tweets dropped because their period had closed. */
  late = 0;
  /** Whether tweets have been counted since the last `emit`. */
  hasNews = false;
  private newest = -Infinity;
  /** IDs by the end of their period, so that they go when it closes. With no watermark nothing ever does. */
  private readonly seen = new Map<number, IdSet>();

  constructor(
    private readonly rollup: Rollup,
    private readonly mode: OutputMode,
    private readonly watermark = Infinity,
  ) {}

  /** The watermark moves with each tweet, so what is late never depends on how the input was batched. */
  add(tweets: RecordBatch): void {
    const time = times(tweets, 'created_at');
    const ids = wordsOf(int64s(tweets, 'id'));
    const isFresh = new Uint8Array(time.length);
    for (let row = 0; row < time.length; row++) {
      this.newest = Math.max(this.newest, time[row]);
      const end = this.watermark === Infinity ? Infinity : endOf(this.rollup.rules.by, time[row]);
      if (end <= this.closedUntil) this.late++;
      else if (this.idsUntil(end).addWords(ids[2 * row], ids[2 * row + 1])) isFresh[row] = 1;
    }
    this.rollup.addTweets(Rows.of(toPlain(tweets)).only(isFresh));
    this.hasNews ||= isFresh.includes(1);
    for (const end of this.seen.keys()) if (end <= this.closedUntil) this.seen.delete(end);
  }

  /** The rows for one trigger. The end of the input closes every period. */
  *emit({ atEnd = false } = {}): Generator<RecordBatch> {
    if (this.mode === 'append') yield* this.rollup.takeUntil(atEnd ? Infinity : this.closedUntil);
    else if (this.mode === 'update') {
      yield* this.rollup.changedRows();
      this.rollup.forgetUntil(this.closedUntil);
    } else if (this.hasNews) yield* this.rollup.allRows();
    this.hasNews = false;
  }

  private get closedUntil(): number {
    return this.newest - this.watermark;
  }

  private idsUntil(end: number): IdSet {
    if (!this.seen.has(end)) this.seen.set(end, new IdSet());
    return this.seen.get(end) as IdSet;
  }
}
