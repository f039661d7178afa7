// The count of each term in each period. Counts go in in any order; whoever feeds them knows when a period is
// complete, and takes it out.
import type { RecordBatch, Schema } from 'apache-arrow';
import { fromPlain, schemaOf } from '../arrow/batch.js';
import { int64Column } from '../arrow/fill.js';
import { millisOf } from '../arrow/plain.js';
import type { Span } from '../arrow/span.js';
import { type Condition, columnsOf } from '../query/condition.js';
import { compile, type Matcher } from '../query/evaluate.js';
import type { Rows } from '../query/rows.js';
import { TERMS, type TermKind, type TermSource } from '../query/terms.js';
import { endOf, type Period, startOf } from '../time.js';
import type { TweetColumn } from '../tweet/columns.js';
import { type Cutoffs, TermCounts } from './term-counts.js';

export interface RollupRules extends Cutoffs {
  /** Of the column of terms. */
  name: string;
  kind: TermKind;
  isListed(term: Span): boolean;
  by: Period;
  /** The tweets that `addTweets` counts. */
  where: Condition;
}

const BATCH_ROWS = 65_536;

interface Bucket {
  start: number;
  end: number;
  uses: TermCounts;
  /** The counts as `changedRows` last gave them. */
  given: Float64Array;
  changed: boolean;
}

export class Rollup {
  /** What `addTweets` reads. */
  readonly columns: TweetColumn[];
  private readonly schema: Schema;
  private readonly source: TermSource;
  private readonly match: Matcher;
  private readonly buckets = new Map<number, Bucket>();
  private latest?: Bucket;
  private tweets = 0;

  constructor(readonly rules: RollupRules) {
    this.schema = schemaOf({ time: 'time', [rules.name]: 'text', count: 'int64' });
    this.source = TERMS[rules.kind];
    this.match = compile(rules.where);
    this.columns = [
      ...new Set<TweetColumn>(['created_at', ...this.source.columns, ...columnsOf(rules.where)]),
    ];
  }

  readonly add = (term: Span, time: number, count: number, tweet?: number): void => {
    if (!this.rules.isListed(term)) return;
    if (!this.latest || time < this.latest.start || time >= this.latest.end)
      this.latest = this.bucketOf(time);
    this.latest.uses.add(term, count, tweet);
    this.latest.changed = true;
  };

  addTweets(tweets: Rows): void {
    const { rows } = this.match(tweets);
    const time = millisOf(rows.column('created_at'));
    const forEachTerm = this.source.read(rows);
    let row = 0;
    const addTerm = (term: Span) =>
      this.add(term, time[row], 1, this.source.countsUses ? undefined : this.tweets);
    for (; row < rows.length; row++) {
      this.tweets++;
      forEachTerm(row, addTerm);
    }
  }

  /** The columns with no rows. */
  empty(): RecordBatch {
    return this.rowsOf(0, new TermCounts(), []);
  }

  /** Gives and forgets the periods that are over by `time`. */
  *takeUntil(time: number): Generator<RecordBatch> {
    for (const bucket of this.forgetUntil(time))
      yield* this.batchesOf(bucket, bucket.uses.ranked(this.rules));
  }

  forgetUntil(time: number): Bucket[] {
    const over = this.inOrder((bucket) => bucket.end <= time);
    for (const { start } of over) this.buckets.delete(start);
    this.latest = undefined;
    return over;
  }

  /** The rows whose count has changed since the last call. */
  *changedRows(): Generator<RecordBatch> {
    for (const bucket of this.inOrder(({ changed }) => changed)) {
      const { uses, given } = bucket;
      const ids = uses.ranked(this.rules, (id) => id >= given.length || uses.counts[id] !== given[id]);
      bucket.given = uses.counts.slice(0, uses.terms.size);
      bucket.changed = false;
      yield* this.batchesOf(bucket, ids);
    }
  }

  *allRows(): Generator<RecordBatch> {
    for (const bucket of this.inOrder(() => true))
      yield* this.batchesOf(bucket, bucket.uses.ranked(this.rules));
  }

  private inOrder(wanted: (bucket: Bucket) => boolean): Bucket[] {
    return [...this.buckets.values()].filter(wanted).sort((a, b) => a.start - b.start);
  }

  private bucketOf(time: number): Bucket {
    const start = startOf(this.rules.by, time);
    let bucket = this.buckets.get(start);
    if (!bucket) {
      const end = endOf(this.rules.by, start);
      bucket = { start, end, uses: new TermCounts(), given: new Float64Array(0), changed: false };
      this.buckets.set(start, bucket);
    }
    return bucket;
  }

  private *batchesOf({ start, uses }: Bucket, ids: number[]): Generator<RecordBatch> {
    for (let at = 0; at < ids.length; at += BATCH_ROWS)
      yield this.rowsOf(start, uses, ids.slice(at, at + BATCH_ROWS));
  }

  private rowsOf(time: number, uses: TermCounts, ids: number[]): RecordBatch {
    const { length } = ids;
    const columns = { time: int64Column(length, () => time), ...uses.columns(this.rules.name, ids) };
    return fromPlain(this.schema, { length, columns });
  }
}
