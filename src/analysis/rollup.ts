// Uses of each hashtag in each period. Counts go in in any order; whoever feeds them knows when a period is
// complete, and takes it out.
import type { RecordBatch } from 'apache-arrow';
import { fromPlain, schemaOf } from '../arrow/batch.js';
import { int64Column } from '../arrow/fill.js';
import { columnOf, presence, times } from '../arrow/read.js';
import type { Span } from '../arrow/span.js';
import { endOf, type Period, startOf } from '../time.js';
import type { TweetColumn } from '../tweet/columns.js';
import { hashtagUses } from '../tweet/hashtag-uses.js';
import { byLanguage } from '../tweet/language.js';
import { type Cutoffs, TagCounts } from './tag-counts.js';

export interface RollupRules extends Cutoffs {
  by: Period;
  since: number;
  until: number;
  /** In lower case. */
  lang?: readonly string[];
  retweets?: boolean;
  keepCase?: boolean;
  topLevel?: boolean;
}

const SCHEMA = schemaOf({ time: 'time', hashtag: 'text', count: 'int64' });
const BATCH_ROWS = 65_536;

interface Bucket {
  start: number;
  end: number;
  uses: TagCounts;
  /** The counts as `changedRows` last gave them. */
  given: Float64Array;
  changed: boolean;
}

export class Rollup {
  /** What `addTweets` reads. */
  readonly columns: TweetColumn[];
  private readonly tagColumn: TweetColumn;
  private readonly buckets = new Map<number, Bucket>();
  private latest?: Bucket;

  constructor(readonly rules: RollupRules) {
    this.tagColumn = rules.topLevel ? 'top_level_hashtags' : 'hashtags';
    this.columns = ['created_at', this.tagColumn];
    if (rules.lang) this.columns.push('lang');
    if (rules.retweets === false) this.columns.push('retweet_of_id');
  }

  readonly add = (tag: Span, time: number, count: number): void => {
    if (!this.latest || time < this.latest.start || time >= this.latest.end)
      this.latest = this.bucketOf(time);
    this.latest.uses.add(tag, count);
    this.latest.changed = true;
  };

  /** Counts the tweets that the rules allow: of the given rows, or of all. */
  addTweets(tweets: RecordBatch, rows?: ArrayLike<number>): void {
    const { since, until, lang, retweets } = this.rules;
    const time = times(tweets, 'created_at');
    const inLanguage = lang && byLanguage(columnOf(tweets, 'lang'), (code) => lang.includes(code));
    const isLeftOut = retweets === false ? presence(tweets, 'retweet_of_id') : undefined;
    const forEachUse = hashtagUses(columnOf(tweets, this.tagColumn), this.rules);
    let row = 0;
    const addUse = (tag: Span) => this.add(tag, time[row], 1);
    for (let at = 0; at < (rows ?? time).length; at++) {
      row = rows ? rows[at] : at;
      if (time[row] < since || time[row] >= until || isLeftOut?.(row)) continue;
      if (!inLanguage || inLanguage(row)) forEachUse(row, addUse);
    }
  }

  /** Gives and forgets the periods that are over by `time`. */
  *takeUntil(time: number): Generator<RecordBatch> {
    for (const bucket of this.forgetUntil(time)) yield* batchesOf(bucket, bucket.uses.ranked(this.rules));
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
      bucket.given = uses.counts.slice(0, uses.tags.size);
      bucket.changed = false;
      yield* batchesOf(bucket, ids);
    }
  }

  *allRows(): Generator<RecordBatch> {
    for (const bucket of this.inOrder(() => true)) yield* batchesOf(bucket, bucket.uses.ranked(this.rules));
  }

  private inOrder(wanted: (bucket: Bucket) => boolean): Bucket[] {
    return [...this.buckets.values()].filter(wanted).sort((a, b) => a.start - b.start);
  }

  private bucketOf(time: number): Bucket {
    const start = startOf(this.rules.by, time);
    let bucket = this.buckets.get(start);
    if (!bucket) {
      const end = endOf(this.rules.by, start);
      bucket = { start, end, uses: new TagCounts(), given: new Float64Array(0), changed: false };
      this.buckets.set(start, bucket);
    }
    return bucket;
  }
}

/** The columns with no rows. */
export function emptyRollup(): RecordBatch {
  return rowsOf(0, new TagCounts(), []);
}

function* batchesOf({ start, uses }: Bucket, ids: number[]): Generator<RecordBatch> {
  for (let at = 0; at < ids.length; at += BATCH_ROWS)
    yield rowsOf(start, uses, ids.slice(at, at + BATCH_ROWS));
}

function rowsOf(time: number, uses: TagCounts, ids: number[]): RecordBatch {
  const { length } = ids;
  return fromPlain(SCHEMA, {
    length,
    columns: { time: int64Column(length, () => time), ...uses.columns(ids) },
  });
}
