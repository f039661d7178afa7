// Gathers what one piece of input holds: its tweets and deletes as columns, its counts and its problems.
import type { PlainBatch } from '../arrow/plain.js';
import type { RecordVisitor } from '../input/text/records.js';
import type { JsonScanner } from '../kernel/json.js';
import { BatchBuilder } from '../tweet/builder.js';
import { DELETE_COLUMNS, TWEET_COLUMNS, type TweetColumn } from '../tweet/columns.js';
import { type Context, mapRecord } from '../tweet/dialects/index.js';
import { OtherJson } from '../tweet/dialects/other.js';
import {
  BadRecord,
  type DeleteDraft,
  emptyTally,
  type Origin,
  type Output,
  type Tally,
  type TweetDraft,
} from '../tweet/draft.js';
import { cellsOfPartition } from '../tweet/table/cells.js';
import type { Habits } from '../tweet/table/options.js';
import { type Parcel, RecordKind, type Records } from './parcel.js';

export interface Problem {
  /** From 1, within the piece. */
  line: number;
  cause: string;
  remedy?: string;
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
  tally: Tally;
  records?: Records;
  matches?: Parcel['matches'];
  checksum?: string;
}

export interface CollectOptions {
  origin?: Origin;
  habits?: Habits;
  columns?: readonly TweetColumn[];
  records?: boolean;
  /** The piece is from a table, even if it has come as JSON. */
  isTable?: boolean;
}

/** Past this many in one piece, problems are only counted. */
const MOST_PROBLEMS = 1000;

export class Collector implements Output, RecordVisitor {
  readonly tally = emptyTally();
  /** Whatever steps through the piece, and so knows the line of the record at hand. */
  cursor = { line: 1 };
  private readonly context: Context;
  private readonly partition: [TweetColumn, unknown][];
  private readonly tweets: BatchBuilder<TweetDraft>;
  private readonly deletes: BatchBuilder<DeleteDraft>;
  private readonly problems: Problem[] = [];
  private problemCount = 0;
  private notices = 0;
  private blankLines = 0;
  private readonly records?: Record<'starts' | 'ends' | 'kinds' | 'rows', number[]>;

  constructor(
    private readonly json: JsonScanner,
    { origin = {}, habits, columns, records, isTable }: CollectOptions,
  ) {
    this.context = {
      archive: origin.archive,
      included: origin.included,
      other: new OtherJson(this, origin, { ...habits, wanted: columns }),
    };
    this.partition = cellsOfPartition(origin.partition ?? {});
    json.arena.clear();
    this.tweets = new BatchBuilder(json, TWEET_COLUMNS, columns && [...new Set(columns)]);
    this.deletes = new BatchBuilder(json, DELETE_COLUMNS);
    if (records) this.records = { starts: [], ends: [], kinds: [], rows: [0] };
    if (isTable) this.tally.columns = {};
  }

  /** How much it has gathered so far. */
  get counts(): Record<'tweets' | 'deletes' | 'notices' | 'blankLines', number> {
    const { tweets, deletes, notices, blankLines } = this;
    return { tweets: tweets.length, deletes: deletes.length, notices, blankLines };
  }

  tweet(draft: TweetDraft): void {
    for (const [name, cell] of this.partition) {
      const isNull = draft[name] === null || (draft[name] === 0 && TWEET_COLUMNS[name] === 'text');
      if (isNull) Object.assign(draft, { [name]: cell });
    }
    if (draft.truncated) this.tally.truncated++;
    this.tweets.add(draft, draft.isPlain);
  }

  delete(draft: DeleteDraft): void {
    this.deletes.add(draft);
  }

  bad({ message, remedy }: BadRecord): void {
    this.report('bad tweet', message, remedy);
  }

  /** Reads the JSON that the scanner has just scanned. */
  readJson(): void {
    if (mapRecord(this.json, this.json.root, this, this.context)) return;
    this.report('unknown', 'it is JSON, but no kind of tweet or notice that oldnews knows');
  }

  /** `read` reads the record that lies from `start` to `end`, unless it is the JSON just scanned. */
  record(start: number, end: number, read?: () => void): void {
    const tweetsBefore = this.tweets.length;
    const deletesBefore = this.deletes.length;
    const problemsBefore = this.problemCount;
    try {
      if (read) read();
      else this.readJson();
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      this.bad(error);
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

  malformed(cause: string): void {
    this.report('bad JSON', cause);
  }

  private report(kind: Problem['kind'], cause: string, remedy?: string): void {
    if (this.problemCount++ < MOST_PROBLEMS)
      this.problems.push({ line: this.cursor.line, cause, remedy, kind });
  }

  /** `source` gives the bytes that the records' offsets refer to. */
  finish(lineFeeds: number, source: () => Pick<Records, 'bytes' | 'csv'>): Contents {
    const { problems, records, notices, blankLines, tally } = this;
    const unlisted = this.problemCount - problems.length;
    if (unlisted > 0) problems[problems.length - 1].cause += `, and ${unlisted} later records are bad too`;
    const columns = this.context.other.used();
    return {
      tweets: this.tweets.finish(),
      deletes: this.deletes.finish(),
      notices,
      blankLines,
      lineFeeds,
      problems,
      tally: { ...tally, spoiled: this.tweets.spoiled, columns: columns ?? tally.columns },
      records: records && {
        ...source(),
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
}
