// A rollup of the store, in time order, holding only the periods that are still being counted.
import type { RecordBatch } from 'apache-arrow';
import type { Rollup } from '../analysis/rollup.js';
import { spanOf } from '../arrow/span.js';
import type { Catalog } from '../store/catalog.js';
import { progressThrough } from '../store/file-progress.js';
import { tweetFiles } from '../store/files.js';
import { openStore, type Store } from '../store/store.js';
import { findLeaders } from '../store/tiers/leaders.js';
import { collectedSpan, type Selection } from '../store/tiers/read.js';
import { slicesOf, sweepCounts } from '../store/tiers/sweep.js';
import { updateRollups } from '../store/tiers/update.js';
import { endOf, HOUR, type Period, periodsOf, wholePeriods } from '../time.js';
import { type CountOptions, warnOfEmptySelection } from './counts.js';

const LONG_PERIODS: Period[] = ['month', 'year'];

export async function* rollupStore(counts: Rollup, options: CountOptions): AsyncGenerator<RecordBatch> {
  const store = openStore(options);
  try {
    if (tiersCanAnswer(counts)) {
      await updateRollups(store, options);
      warnOfEmptySelection(store.catalog, options);
      yield* fromTiers(store, counts);
    } else yield* fromFiles(store, counts, options);
    yield* counts.takeUntil(Infinity);
  } finally {
    store.close();
  }
}

function tiersCanAnswer({ rules }: Rollup): boolean {
  return rules.retweets !== false && !rules.keepCase && !rules.topLevel;
}

/** Whole hours come from the tiers. Only the part of an hour at either end needs the tweets themselves. */
async function* fromTiers(store: Store, counts: Rollup): AsyncGenerator<RecordBatch> {
  const { rules } = counts;
  const span = collectedSpan(store.catalog);
  if (!span) return;
  const since = Math.max(rules.since, span.first);
  const until = Math.min(rules.until, span.last + HOUR);
  if (since >= until) return;
  const whole = wholePeriods('hour', since, until);

  // The tweets of a part of an hour could change who leads.
  const wantsLeaders =
    rules.top && LONG_PERIODS.includes(rules.by) && whole.since === since && whole.until === until;
  await addFromFiles(store, counts, since, whole.since);
  yield* (wantsLeaders ? fromLeaders : fromSweeps)(store.catalog, counts, whole);
  await addFromFiles(store, counts, whole.until, until);
}

function* fromSweeps(catalog: Catalog, counts: Rollup, window: Selection): Generator<RecordBatch> {
  for (const slice of slicesOf(catalog, window, counts.rules.by)) {
    sweepCounts(catalog, { ...slice, lang: counts.rules.lang }, counts.add);
    yield* counts.takeUntil(slice.until);
  }
}

/** The totals can often name a long period's most used tags, and spare the counting of millions of others. */
function* fromLeaders(catalog: Catalog, counts: Rollup, window: Selection): Generator<RecordBatch> {
  const { by, lang, top } = counts.rules;
  for (const start of periodsOf(by, window.since, window.until)) {
    const period = {
      since: Math.max(start, window.since),
      until: Math.min(endOf(by, start), window.until),
      lang,
    };
    const leaders = findLeaders(catalog, period, top as number);
    if (leaders) for (const { tag, uses } of leaders) counts.add(spanOf(tag), start, uses);
    else yield* fromSweeps(catalog, counts, period);
    yield* counts.takeUntil(period.until);
  }
}

async function addFromFiles(store: Store, counts: Rollup, since: number, until: number): Promise<void> {
  if (since >= until) return;
  const { scanTweets } = await import('../store/scan.js');
  for await (const batch of scanTweets(store, { since, until, columns: counts.columns }))
    counts.addTweets(batch);
}

async function* fromFiles(store: Store, counts: Rollup, options: CountOptions): AsyncGenerator<RecordBatch> {
  const { readStoredFile } = await import('../store/scan.js');
  const files = tweetFiles(store.catalog, counts.rules).sort((a, b) => Number(a.minTime) - Number(b.minTime));
  const report = progressThrough(files, options.onProgress);
  for (const file of files) {
    yield* counts.takeUntil(Number(file.minTime));
    for await (const batch of readStoredFile(store, file, counts.columns)) counts.addTweets(batch);
    report(file);
  }
}
