// What a dialect makes of a record. Text stays where it lies in the JSON until a column wants it.
import type { Node } from '../kernel/json.js';
import type { DELETE_COLUMNS, TWEET_COLUMNS } from './columns.js';

/** A string in the record, or text of the dialect's own. Any other node, 0 among them, is null. */
export type Text = Node | string;

/** Stands for a side field that was written but cannot be read. It is stored as null, and counted. */
export const SPOILED = Symbol('spoiled');
export type Spoiled = typeof SPOILED;

interface Cells {
  bool: boolean | null;
  int32: number | null | Spoiled;
  int64: bigint | null | Spoiled;
  float64: number | null | Spoiled;
  time: number | null;
  /** A list is joined into one text. */
  text: Text | Text[];
  texts: readonly Text[] | null;
}

type RowOf<Layout extends Record<string, keyof Cells>> = {
  -readonly [Name in keyof Layout]: Cells[Layout[Name]];
};

export type TweetDraft = RowOf<typeof TWEET_COLUMNS> & {
  id: bigint;
  created_at: number;
  /** The texts have no HTML in them to decode or strip. */
  isPlain?: boolean;
};

export type DeleteDraft = RowOf<typeof DELETE_COLUMNS> & { id: bigint };

/** Whose personal archive it is. */
export interface Author {
  id: bigint | null;
  screenName: Text;
  name: Text;
}

/** The whole text of a post that is longer than 280 characters. */
export interface Note {
  text: string;
  urls: string[];
}

export interface PersonalArchive {
  author?: Author;
  /** By their times. */
  notes: Map<number, Note[]>;
}

/** What is known of a file's records from outside them. */
export interface Origin {
  archive?: PersonalArchive;
  /** The users, tweets and places that a companion file holds, under keys such as `users 12`. */
  included?: Map<string, Record<string, unknown>>;
  /** The columns that Hive keeps in the names of folders, such as `lang=en`. */
  partition?: Record<string, string | null>;
}

/** What the user should hear of a piece's tweets, though none was lost. */
export interface Tally {
  madeIds: number;
  /** IDs too small for their tweets' times, which may be mere row numbers. */
  smallIds: number;
  zonelessTimes: number;
  repairedTexts: number;
  truncated: number;
  /** How many values of each column were spoiled. */
  spoiled: Record<string, number>;
  /** For a table, the column that was taken for each field. */
  columns?: Record<string, string>;
  /** What the records are, if they are another network's posts. */
  otherNetwork?: string;
}

export function emptyTally(): Tally {
  return { madeIds: 0, smallIds: 0, zonelessTimes: 0, repairedTexts: 0, truncated: 0, spoiled: {} };
}

/** Where a dialect puts what it finds in a record. */
export interface Output {
  tweet(draft: TweetDraft): void;
  delete(draft: DeleteDraft): void;
  /** One of the record's tweets cannot be read, and the others can. */
  bad(error: BadRecord): void;
  readonly tally: Tally;
}

/** A record that is meant as a tweet or a delete, and cannot be read as one. */
export class BadRecord extends Error {
  constructor(
    cause: string,
    readonly remedy?: string,
  ) {
    super(cause);
  }
}
