// JSON in no dialect of the API: what scrapers, pandas and people's own scripts write. The scanner keeps only the API's
// keys, so such a record is parsed again in full, and then read as a row whose columns are its keys.
import { TWEET_COLUMNS } from '../columns.js';
import { BadRecord, type Origin, type Output } from '../draft.js';
import { isStructure, type Structure } from '../table/literal.js';
import { Mapping } from '../table/mapping.js';
import type { ColumnMap, Habits } from '../table/options.js';
import { RowReader } from '../table/row.js';
import { graphqlTweets } from './graphql.js';

/** A tweet that has only these keys may be the API's, with HTML in its text. With any other column of ours, it is ours. */
const API_KEYS = [
  'id',
  '_id',
  'created_at',
  'lang',
  'text',
  'source',
  'retweet_count',
  'place',
  'truncated',
  'conversation_id',
];

const USUAL = /^(id_str|full_text|favorite_count|entities|user|in_reply_to_\w+)$/;

/** Records that each have keys of their own, as a dictionary's do, must not fill the memory. */
const MOST_SHAPES = 1000;

interface Shape {
  reader: RowReader;
  holdsTweets: boolean;
  /** Whether the summary should say what its keys were taken for. */
  isTold: boolean;
}

export class OtherJson {
  /** By their keys. */
  private readonly shapes = new Map<string, Shape>();

  constructor(
    private readonly output: Output,
    private readonly origin: Origin,
    private readonly habits: Habits,
  ) {}

  /** The key that was taken for each field. Undefined if there is nothing to tell, because all had their usual names. */
  used(): ColumnMap | undefined {
    const used = [...this.shapes.values()]
      .filter(({ isTold }) => isTold)
      .map(({ reader }) => reader.mapping.used());
    const columns: ColumnMap = Object.assign({}, ...used.toReversed());
    const isUsual = Object.entries(columns).every(([field, name]) => name === field || USUAL.test(name));
    return used.length === 0 || (isUsual && !this.output.tally.columns) ? undefined : columns;
  }

  /** False if it holds no tweet. `around` has columns that the record lacks, from what it was wrapped in. */
  read(record: unknown, around?: Structure): boolean {
    if (!isStructure(record)) return false;
    const rows = pandasRows(record);
    if (rows) return this.readEach(rows);
    if (this.readRow({ ...around, ...this.origin.partition, ...this.completed(record) })) return true;
    const found = graphqlTweets(record);
    return found.length > 0 && this.readEach(found, false);
  }

  private readEach(rows: Structure[], isTold = true): boolean {
    return eachItem(rows, this.output, (row) => this.readRow(row, isTold));
  }

  private readRow(record: Structure, isTold = !this.origin.included): boolean {
    const shape = this.shapeOf(Object.keys(record));
    shape.isTold &&= isTold;
    const { reader, holdsTweets } = shape;
    const { mapping } = reader;
    const values = Object.values(record);
    const row = (column: number) => values[column];
    mapping.row = row;
    const network = mapping.otherNetwork();
    if (network) this.output.tally.otherNetwork = network;
    else if (mapping.holdsDeletes) this.output.delete(reader.delete(row));
    else if (holdsTweets && reader.isTweet(row)) this.output.tweet(reader.tweet(row));
    else return false;
    return !network;
  }

  private shapeOf(names: string[]): Shape {
    const key = names.join('\n');
    let shape = this.shapes.get(key);
    if (!shape) {
      const mapping = new Mapping(names, this.habits.map);
      const isOwn =
        names.every((name) => name in TWEET_COLUMNS || name === '_id') &&
        names.some((name) => !API_KEYS.includes(name));
      const habits = { ...this.habits, isExported: this.habits.isExported || mapping.isExported || isOwn };
      shape = {
        reader: new RowReader(mapping, habits, this.output.tally),
        holdsTweets: mapping.holdsTweets,
        isTold: !habits.isExported,
      };
      if (this.shapes.size < MOST_SHAPES) this.shapes.set(key, shape);
    }
    return shape;
  }

  /** academictwitteR keeps a v2 response's `includes` in a file of their own. */
  private completed(tweet: Structure, isEmbedded = false): Structure {
    const { included } = this.origin;
    if (!included) return tweet;
    const find = (list: string, id: unknown) => included.get(`${list} ${id}`);
    const references = Array.isArray(tweet.referenced_tweets) && !isEmbedded ? tweet.referenced_tweets : [];
    const geo = isStructure(tweet.geo) ? tweet.geo : {};
    return {
      ...tweet,
      author: find('users', tweet.author_id),
      in_reply_to_user: find('users', tweet.in_reply_to_user_id),
      geo: { ...find('places', geo.place_id), ...geo },
      referenced_tweets: references.map((reference) => ({
        ...this.completed(find('tweets', reference?.id) ?? {}, true),
        ...reference,
      })),
    };
  }
}

/** The rows of what pandas' `to_json` writes by default, `{column: {row: value}}`, or with `orient='split'`. */
function pandasRows(frame: Structure): Structure[] | undefined {
  const { columns, data } = frame;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    return data.map((row) => Object.fromEntries(columns.map((name, column) => [name, row[column]])));
  }
  for (const name in frame) if (!isStructure(frame[name])) return undefined;
  const entries = Object.entries(frame) as [string, Structure][];
  const labels = entries.map(([, column]) => Object.keys(column));
  if (entries.length < 2 || labels[0].length === 0 || labels.some((own) => own.join() !== labels[0].join()))
    return undefined;
  return labels[0].map((label) => Object.fromEntries(entries.map(([name, column]) => [name, column[label]])));
}

/** For a record that holds many. A bad one among them costs only itself. False if none is of a kind that we know. */
export function eachItem<Item>(items: Item[], output: Output, read: (item: Item) => boolean): boolean {
  const unknown: number[] = [];
  for (const [at, item] of items.entries()) {
    try {
      if (!read(item)) unknown.push(at);
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      output.bad(new BadRecord(`in item ${at + 1} of ${items.length}, ${error.message}`, error.remedy));
    }
  }
  if (items.length > 0 && unknown.length === items.length) return false;
  for (const at of unknown)
    output.bad(new BadRecord(`item ${at + 1} of ${items.length} is no kind of tweet that oldnews knows`));
  return true;
}
