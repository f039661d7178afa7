// A store of ten synthetic years, written straight to Parquet with only the columns that counting reads.
// Every tweet has a hashtag, so a scan of the store has no more rows to read than it must.
import { batchOf, toPlain } from '../dist/arrow/batch.js';
import { Random } from '../dist/generate/random.js';
import { coinedWord, LANGUAGES } from '../dist/generate/vocabulary.js';
import { stagePart } from '../dist/store/part.js';
import { openWritableStore } from '../dist/store/writable-store.js';
import { endOf, periodsOf } from '../dist/time.js';
import { TWEET_COLUMNS } from '../dist/tweet/columns.js';

const TWEETS_A_MONTH = 45_000;
const TAGS = 4_000_000;
const CODES = LANGUAGES.flatMap(({ code, weight }) => Array(weight).fill(code));

/** Tags are in lower case, which spares a rival the folding. `coinedWord(n)` is about the nth most used. */
export function writeYears(folder) {
  const random = new Random(1);
  const rows = (cell) => Array.from({ length: TWEETS_A_MONTH }, cell);
  const columnsOf = (layout, cells) => toPlain(batchOf(layout, cells)).columns;
  const empty = columnsOf(
    TWEET_COLUMNS,
    Object.fromEntries(Object.keys(TWEET_COLUMNS).map((name) => [name, rows(() => null)])),
  );
  const store = openWritableStore({ store: folder });
  for (const month of periodsOf('month', Date.UTC(2013), Date.UTC(2023))) {
    const step = (endOf('month', month) - month) / TWEETS_A_MONTH;
    const times = rows((_, row) => month + Math.floor((row + random.next()) * step));
    const filled = columnsOf(
      { id: 'int64', created_at: 'time', lang: 'text', hashtags: 'texts' },
      {
        id: times.map((time, row) => (BigInt(time) << 22n) + BigInt(row)),
        created_at: times,
        lang: rows(() => random.pick(CODES)),
        hashtags: rows(() =>
          [coinedWord(random.rank(TAGS)), coinedWord(random.rank(TAGS))].slice(random.chance(0.2) ? 0 : 1),
        ),
      },
    );
    const part = { length: TWEETS_A_MONTH, columns: { ...empty, ...filled } };
    store.commit({ add: [stagePart(store.staging, 'tweets', [part])] });
  }
  store.close();
}
