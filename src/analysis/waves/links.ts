// What stored tweets show of who passed on what. Twitter points every retweet at the original, so the links are
// a retweet to its original and a quote to what it quotes; a retweet of a quote shows both.
import { isValid, type PlainBatch, textReader } from '../../arrow/plain.js';
import { Buckets, type Partitioning } from './buckets.js';

export const LINK_COLUMNS = [
  'id',
  'user_id',
  'retweet_of_id',
  'retweet_of_user_id',
  'quote_of_id',
  'quote_of_user_id',
] as const;

export const LABEL_COLUMNS = [
  'id',
  'text',
  'user_screen_name',
  'retweet_of_id',
  'retweet_of_screen_name',
  'quote_of_screen_name',
  'quote_of_text',
] as const;

/** Twitter has no negative IDs. */
export const UNKNOWN_AUTHOR = -1n;

export interface Links {
  partitioning: Partitioning;
  /** A post, and the post that it retweets or quotes. A link that several tweets show is repeated. */
  upward: Buckets;
  /** The same two, the other way round. */
  downward: Buckets;
  /** A post, its author, and the stored tweet that shows them: itself, a retweet or a quote. */
  sightings: Buckets;
}

export async function collectLinks(
  batches: AsyncIterable<PlainBatch> | Iterable<PlainBatch>,
  partitioning: Partitioning,
): Promise<Links> {
  const [upward, downward, sightings] = [2, 2, 3].map((width) => new Buckets(width, partitioning));
  for await (const batch of batches) {
    const [id, original, quoted] = ['id', 'retweet_of_id', 'quote_of_id'].map((name) => int64s(batch, name));
    const sighter = (post: BigInt64Array, author: string) =>
      sightings.pusherOf(post, authors(batch, author), id);
    const linker = (post: BigInt64Array, parent: BigInt64Array) => {
      const [up, down] = [upward.pusherOf(post, parent), downward.pusherOf(parent, post)];
      return (row: number) => {
        up(row);
        down(row);
      };
    };
    const seeTweet = sighter(id, 'user_id');
    const seeOriginal = sighter(original, 'retweet_of_user_id');
    const seeQuoted = sighter(quoted, 'quote_of_user_id');
    const linkRetweet = linker(id, original);
    const linkQuote = linker(id, quoted);
    const linkRetweetedQuote = linker(original, quoted);
    const isRetweet = presence(batch, 'retweet_of_id');
    const hasQuote = presence(batch, 'quote_of_id');

    for (let row = 0, { length } = batch; row < length; row++) {
      seeTweet(row);
      if (isRetweet(row)) {
        seeOriginal(row);
        linkRetweet(row);
      }
      if (hasQuote(row)) {
        seeQuoted(row);
        (isRetweet(row) ? linkRetweetedQuote : linkQuote)(row);
      }
    }
  }
  return { partitioning, upward, downward, sightings };
}

const int64s = (batch: PlainBatch, name: string) => batch.columns[name].values as BigInt64Array;

function presence(batch: PlainBatch, name: string): (row: number) => boolean {
  const { validity } = batch.columns[name];
  return (row) => isValid(validity, row);
}

function authors(batch: PlainBatch, name: string): BigInt64Array {
  const ids = int64s(batch, name).slice();
  const isKnown = presence(batch, name);
  for (let row = 0; row < ids.length; row++) if (!isKnown(row)) ids[row] = UNKNOWN_AUTHOR;
  return ids;
}

export interface PostLabel {
  screenName: string | null;
  text: string | null;
}

/** Reads a post's name and text from a row that shows it. */
export function labelReader(batch: PlainBatch): (row: number, post: bigint) => PostLabel {
  const id = int64s(batch, 'id');
  const original = int64s(batch, 'retweet_of_id');
  const isRetweet = presence(batch, 'retweet_of_id');
  const cell = (name: (typeof LABEL_COLUMNS)[number], row: number) =>
    presence(batch, name)(row) ? textReader(batch.columns[name])(row) : null;
  return (row, post) => {
    if (id[row] === post) return { screenName: cell('user_screen_name', row), text: cell('text', row) };
    if (isRetweet(row) && original[row] === post) {
      const text = cell('text', row)?.replace(/^RT @\w*: /, '') ?? null;
      return { screenName: cell('retweet_of_screen_name', row), text };
    }
    return { screenName: cell('quote_of_screen_name', row), text: cell('quote_of_text', row) };
  };
}
