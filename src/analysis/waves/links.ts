// What stored tweets show of who passed on what. Twitter points every retweet at the original, so the links are
// a retweet to its original and a quote to what it quotes; a retweet of a quote shows both.
import { hashOf } from '../../arrow/id-set.js';
import { isValid, type PlainBatch, textReader, wordsOf } from '../../arrow/plain.js';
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

/** A parent is a post that another retweets or quotes, and that other is its child. */
export interface Links {
  partitioning: Partitioning;
  /**
   * A parent, its child, the parent's author, and the stored tweet that shows all this. A link that several tweets
   * show is repeated.
   */
  downward: Buckets;
  /** A child and its parent, for every child that is a parent too, and for a few others. */
  upward: Buckets;
  /** A stored tweet and its author, for every one that is a parent, and for a few others. */
  stored: Buckets;
}

/** Stored tweets wait on the shelf in pages of this many. */
const PAGE_ROWS = 16_384;

/** Few tweets are parents, and which is known only at the end. So until then the tweets are put by, unsorted. */
export async function collectLinks(
  batches: AsyncIterable<PlainBatch> | Iterable<PlainBatch>,
  partitioning: Partitioning,
): Promise<Links> {
  const { count, shelf } = partitioning;
  const [downward, upward, stored] = [4, 2, 2].map((width) => new Buckets(width, partitioning));
  const parents = new Sieve(count);
  const pages: { ids: number; users: number; words: number }[] = [];
  for await (const batch of batches) {
    addLinks(batch, downward, parents);
    const columns = [int64s(batch, 'id'), authors(batch, 'user_id')];
    for (let start = 0; start < batch.length; start += PAGE_ROWS) {
      const [ids, users] = columns.map((column) =>
        wordsOf(column.subarray(start, Math.min(start + PAGE_ROWS, batch.length))),
      );
      pages.push({ ids: shelf.put(ids), users: shelf.put(users), words: ids.length });
    }
  }

  const longsOf = ({ buffer, byteOffset, length }: Int32Array) =>
    new BigInt64Array(buffer, byteOffset, length / 2);
  for (const { ids, users, words } of pages) {
    // A page lasts only until the next is asked for.
    const id = longsOf(shelf.get(ids, words).slice());
    parents.sift(id, stored.pusherOf(id, longsOf(shelf.get(users, words))));
  }
  for (let bucket = 0; bucket < count; bucket++) {
    const [parent, child] = downward.read(bucket, 2);
    parents.sift(child, upward.pusherOf(child, parent));
  }
  return { partitioning, downward, upward, stored };
}

function addLinks(batch: PlainBatch, downward: Buckets, parents: Sieve): void {
  const [id, original, quoted] = ['id', 'retweet_of_id', 'quote_of_id'].map((name) => int64s(batch, name));
  const quotedAuthor = authors(batch, 'quote_of_user_id');
  const linkRetweet = downward.pusherOf(original, id, authors(batch, 'retweet_of_user_id'), id);
  const linkQuote = downward.pusherOf(quoted, id, quotedAuthor, id);
  const linkRetweetedQuote = downward.pusherOf(quoted, original, quotedAuthor, id);
  const [retweets, quotes] = [batch.columns.retweet_of_id.validity, batch.columns.quote_of_id.validity];
  const [originalWords, quotedWords] = [wordsOf(original), wordsOf(quoted)];
  for (let row = 0, { length } = batch; row < length; row++) {
    const isRetweet = isValid(retweets, row);
    if (isRetweet) {
      linkRetweet(row);
      parents.add(originalWords, row);
    }
    if (isValid(quotes, row)) {
      (isRetweet ? linkRetweetedQuote : linkQuote)(row);
      parents.add(quotedWords, row);
    }
  }
}

/** A bucket's rows need about this many bits of a sieve. Past the most, more IDs slip through, which only costs time. */
const SIEVE_BITS = { aBucket: 2 ** 17, most: 2 ** 28 };

/** A set of IDs as one bit for each hash. It lets through every ID that was added, and a few that were not. */
class Sieve {
  private readonly bits: Int32Array;
  private readonly shift: number;

  constructor(buckets: number) {
    this.shift = Math.clz32(Math.min(buckets * SIEVE_BITS.aBucket, SIEVE_BITS.most) - 1);
    this.bits = new Int32Array(2 ** (32 - this.shift) / 32);
  }

  add(words: Int32Array, row: number): void {
    const bit = hashOf(words[2 * row], words[2 * row + 1]) >>> this.shift;
    this.bits[bit >> 5] |= 1 << (bit & 31);
  }

  sift(ids: BigInt64Array, keep: (row: number) => void): void {
    const { bits, shift } = this;
    const words = wordsOf(ids);
    for (let row = 0; row < ids.length; row++) {
      const bit = hashOf(words[2 * row], words[2 * row + 1]) >>> shift;
      if (bits[bit >> 5] & (1 << (bit & 31))) keep(row);
    }
  }
}

const int64s = (batch: PlainBatch, name: string) => batch.columns[name].values as BigInt64Array;

function presence(batch: PlainBatch, name: string): (row: number) => boolean {
  const { validity } = batch.columns[name];
  return (row) => isValid(validity, row);
}

function authors(batch: PlainBatch, name: string): BigInt64Array {
  const { validity } = batch.columns[name];
  if (!validity) return int64s(batch, name);
  const ids = int64s(batch, name).slice();
  const words = wordsOf(ids);
  // Both words of UNKNOWN_AUTHOR are -1. Masking them in takes no branch, where half of the rows are null by chance.
  for (let row = 0; row < batch.length; row++) {
    const mask = ((validity[row >> 3] >> (row & 7)) & 1) - 1;
    words[2 * row] |= mask;
    words[2 * row + 1] |= mask;
  }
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
