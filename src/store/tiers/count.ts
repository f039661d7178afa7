// Tweets to a tally. The rest of the tiers never loads Arrow.
import type { RecordBatch } from 'apache-arrow';
import { columnOf, times } from '../../arrow/read.js';
import { type Span, spanOf } from '../../arrow/span.js';
import { startOf } from '../../time.js';
import { hashtagUses } from '../../tweet/hashtag-uses.js';
import { byLanguage } from '../../tweet/language.js';
import { readStoredFile } from '../scan.js';
import type { Store } from '../store.js';
import { EVERY_TWEET } from './schema.js';
import type { Tally } from './tally.js';

const COUNTED_COLUMNS = ['created_at', 'lang', 'hashtags'] as const;

/** Adds a batch that has `COUNTED_COLUMNS` to the tally, or with a sign of -1 takes it away. */
export function countTweets(tally: Tally, tweets: RecordBatch, sign: 1 | -1 = 1): void {
  const time = times(tweets, 'created_at');
  const placeAt = byLanguage(columnOf(tweets, 'lang'), (code) => tally.placeOf(code));
  const forEachUse = hashtagUses(columnOf(tweets, 'hashtags'));
  let hour = 0;
  let place = 0;
  const addUse = (tag: Span) => tally.add(tag, hour, place, sign);

  // Tweets come nearly in time order, so they are summed a run of one hour at a time.
  for (let row = 0; row < time.length; ) {
    hour = startOf('hour', time[row]);
    const collected: number[] = [];
    do {
      place = placeAt(row);
      collected[place] = (collected[place] ?? 0) + sign;
      forEachUse(row++, addUse);
    } while (row < time.length && startOf('hour', time[row]) === hour);
    collected.forEach((count, at) => {
      tally.add(spanOf(EVERY_TWEET), hour, at, count);
    });
  }
}

export async function countFile(tally: Tally, store: Store, file: { path: string }): Promise<void> {
  for await (const batch of readStoredFile(store, file, COUNTED_COLUMNS)) countTweets(tally, batch);
}
