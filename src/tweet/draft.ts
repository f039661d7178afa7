// What a dialect makes of a record. Text stays where it lies in the JSON until a column wants it.
import type { Node } from '../kernel/json.js';
import type { DELETE_COLUMNS, TWEET_COLUMNS } from './columns.js';

/** A string in the record, or text of the dialect's own. Any other node, 0 among them, is null. */
export type Text = Node | string;

interface Cells {
  bool: boolean | null;
  int32: number | null;
  int64: bigint | null;
  float64: number | null;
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

/** What is known of a file's records from outside them. */
export interface Origin {
  author?: Author;
  /** They are the rows of a Parquet file in the store's columns. */
  table?: 'tweets' | 'deletes';
}

/** Where a dialect puts what it finds in a record. */
export interface Output {
  tweet(draft: TweetDraft): void;
  delete(draft: DeleteDraft): void;
  /** One of the record's tweets cannot be read, and the others can. */
  bad(cause: string): void;
}

/** A record that is meant as a tweet or a delete, and cannot be read as one. */
export class BadRecord extends Error {}
