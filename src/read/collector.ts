// Gathers what one piece of input holds: its tweets and deletes as columns, its counts and its problems.
import type { PlainBatch } from '../arrow/plain.js';
import { RecordReader, type RecordVisitor } from '../input/text/records.js';
import type { JsonScanner } from '../kernel/json.js';
import { BatchBuilder } from '../tweet/builder.js';
import { DELETE_COLUMNS, TWEET_COLUMNS, type TweetColumn } from '../tweet/columns.js';
import { mapRecord } from '../tweet/dialects/index.js';
import { BadRecord, type DeleteDraft, type Origin, type Output, type TweetDraft } from '../tweet/draft.js';
import { RecordKind, type Records } from './parcel.js';

export interface Problem {
  /** From 1, within the piece. */
  line: number;
  cause: string;
  /** What it is, which decides whether it is damage in a file that holds no tweets. */
  kind: 'bad tweet' | 'bad JSON' | 'unknown';
}

export interface Contents {
  tweets: PlainBatch;
  deletes: PlainBatch;
  notices: number;
  blankLines: number;
  lineFeeds: number;
  problems: Problem[];
  records?: Records;
}

export interface CollectOptions {
  origin?: Origin;
  columns?: readonly TweetColumn[];
  records?: boolean;
  isUnwrapped?: boolean;
}

/** Past this many in one piece, problems are only counted. */
const MOST_PROBLEMS = 1000;

export class Collector implements RecordVisitor {
  readonly reader: RecordReader;
  private readonly origin: Origin;
  private readonly tweets: BatchBuilder<TweetDraft>;
  private readonly deletes: BatchBuilder<DeleteDraft>;
  private readonly problems: Problem[] = [];
  private problemCount = 0;
  private notices = 0;
  private blankLines = 0;
  private readonly records?: Record<Exclude<keyof Records, 'bytes'>, number[]>;

  private readonly output: Output = {
    tweet: (draft) => this.tweets.add(draft, draft.isPlain),
    delete: (draft) => this.deletes.add(draft),
    bad: (cause) => this.report('bad tweet', cause),
  };

  constructor(
    private readonly json: JsonScanner,
    { origin = {}, columns, records, isUnwrapped }: CollectOptions,
  ) {
    this.origin = origin;
    json.arena.clear();
    this.reader = new RecordReader(json, this, isUnwrapped);
    this.tweets = new BatchBuilder(json, TWEET_COLUMNS, columns && [...new Set(columns)]);
    this.deletes = new BatchBuilder(json, DELETE_COLUMNS);
    if (records) this.records = { starts: [], ends: [], kinds: [], rows: [0] };
  }

  record(start: number, end: number): void {
    const tweetsBefore = this.tweets.length;
    const deletesBefore = this.deletes.length;
    const problemsBefore = this.problemCount;
    try {
      if (!mapRecord(this.json, this.json.root, this.output, this.origin)) {
        this.report('unknown', 'it is JSON, but no kind of tweet or notice that oldnews knows');
      }
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      this.output.bad(error.message);
    }

    if (this.tweets.length > tweetsBefore) this.keep(RecordKind.tweets, start, end);
    else if (this.deletes.length > deletesBefore) this.keep(RecordKind.delete, start, end);
    else if (this.problemCount === problemsBefore) {
      this.notices++;
      this.keep(RecordKind.notice, start, end);
    }
  }

  blank(start: number, end: number): void {
    this.blankLines++;
    this.keep(RecordKind.blank, start, end);
  }

  bad(cause: string): void {
    this.report('bad JSON', cause);
  }

  /** `text` gives the bytes that the records' offsets refer to. */
  finish(text: () => Uint8Array): Contents {
    const { problems, records, notices, blankLines } = this;
    const unlisted = this.problemCount - problems.length;
    if (unlisted > 0) problems[problems.length - 1].cause += `, and ${unlisted} later records are bad too`;
    return {
      tweets: this.tweets.finish(),
      deletes: this.deletes.finish(),
      notices,
      blankLines,
      lineFeeds: this.reader.line - 1,
      problems,
      records: records && {
        bytes: text(),
        starts: new Int32Array(records.starts),
        ends: new Int32Array(records.ends),
        kinds: new Uint8Array(records.kinds),
        rows: new Int32Array(records.rows),
      },
    };
  }

  private keep(kind: number, start: number, end: number): void {
    this.records?.starts.push(start);
    this.records?.ends.push(end);
    this.records?.kinds.push(kind);
    this.records?.rows.push(this.tweets.length);
  }

  private report(kind: Problem['kind'], cause: string): void {
    if (this.problemCount++ < MOST_PROBLEMS) this.problems.push({ line: this.reader.line, cause, kind });
  }
}
