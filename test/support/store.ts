// Builds batches and stores from plain rows, without going through ingest.
import { batchOf, toPlain } from '../../dist/arrow/batch.js';
import { stagePart } from '../../dist/store/part.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { startOf, toTime } from '../../dist/time.js';
import { TWEET_COLUMNS } from '../../dist/tweet/columns.js';

/** Rows such as `{ id: 1n, created_at: '2019-08-01T06:00Z', hashtags: ['rain'] }`; what they omit is null. */
export function tweetBatch(rows) {
  const cell = (row, name, kind) =>
    kind === 'time' ? toTime(row[name]) : (row[name] ?? (kind === 'texts' ? [] : null));
  const columns = Object.entries(TWEET_COLUMNS).map(([name, kind]) => [
    name,
    rows.map((row) => cell(row, name, kind)),
  ]);
  return batchOf(TWEET_COLUMNS, Object.fromEntries(columns));
}

/** Commits the rows, whose IDs must be new to the store, as one file a month. */
export function addTweets(folder, rows) {
  const months = new Map();
  for (const row of rows.toSorted((a, b) => (a.id < b.id ? -1 : 1))) {
    const month = startOf('month', toTime(row.created_at));
    if (!months.has(month)) months.set(month, []);
    months.get(month).push(row);
  }
  const store = openWritableStore({ store: folder });
  try {
    store.commit({
      add: [...months.values()].map((part) =>
        stagePart(store.staging, 'tweets', [toPlain(tweetBatch(part))]),
      ),
    });
  } finally {
    store.close();
  }
}
