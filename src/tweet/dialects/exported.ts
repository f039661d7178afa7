// Our own rows, whole, as `export` writes them in JSON or Parquet. Each column is read by its kind, so a new column
// needs nothing here. Rows that are not exactly as `export` left them are read as any other table's are.
import { type JsonScanner, Kind, type Node } from '../../kernel/json.js';
import { TWEET_COLUMN_NAMES, TWEET_COLUMNS } from '../columns.js';
import type { TweetDraft } from '../draft.js';
import { retweetIn } from '../entities.js';
import { K } from '../keys.js';
import { timeOf } from '../times.js';
import { countOf, flagOf, idOf, isString, numberOf, wholeIn } from '../values.js';

const READERS = {
  bool: flagOf,
  int32: countOf,
  int64: idOf,
  float64: numberOf,
  time: timeOf,
  text: (_: JsonScanner, node: Node) => node,
  texts: (json: JsonScanner, node: Node) => (json.kind(node) === Kind.array ? json.items(node) : null),
};

const COLUMNS = TWEET_COLUMN_NAMES.map((name) => ({
  name,
  key: K[name],
  read: READERS[TWEET_COLUMNS[name]],
}));
const BLANK = Object.fromEntries([...TWEET_COLUMN_NAMES, 'isPlain'].map((name) => [name, true]));

export function exportedTweet(json: JsonScanner, row: Node): TweetDraft | undefined {
  const id = json.digits(wholeIn(json, json.get(row, K.id) || json.get(row, K._id)));
  if (id < 0n || !isString(json, json.get(row, K.text))) return undefined;
  const cells: Record<string, unknown> = { ...BLANK };
  for (const { name, key, read } of COLUMNS) cells[name] = read(json, json.get(row, key));
  const draft = Object.assign(cells, { id }) as TweetDraft;
  draft.retweet_of_screen_name ||= retweetIn(json, json.get(row, K.text))?.name ?? 0;
  return draft.created_at !== null &&
    draft.hashtags &&
    draft.top_level_hashtags &&
    draft.mentions &&
    draft.urls
    ? draft
    : undefined;
}
