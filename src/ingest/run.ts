// One run of ingest: sources to pieces to committed files.
import type { Progress } from '../input/options.js';
import type { Source } from '../input/sources.js';
import { type Findings, FindingsLog } from '../read/findings.js';
import type { TweetInputOptions } from '../read/parcel.js';
import { readPieces } from '../read/pieces.js';
import { countDamage } from '../store/damage.js';
import type { WritableStore } from '../store/writable-store.js';
import { tableSettingsOf } from '../tweet/table/options.js';
import { Workers } from '../workers/pool.js';
import { prepareHealing } from './heal.js';
import { Ledger, type PieceEntry } from './ledger.js';
import { Writer } from './writer.js';

export interface RunOptions extends TweetInputOptions {
  /** Bytes of uncompressed columns to gather for each Parquet file. By default 32 MiB. */
  partSize?: number;
  /** Build the search index too, which otherwise waits for the first question that needs it. */
  index?: boolean;
}

/** What one run did. */
export interface IngestSummary extends Findings {
  /** Rows stored. */
  tweets: number;
  /** Tweets that were read and not stored, because the store has their ID. */
  duplicates: number;
  /** Delete notices read. */
  deletes: number;
  /** Other notices, such as `limit`. */
  notices: number;
  blankLines: number;
  /** Records, and stretches of input, that were skipped. */
  damaged: number;
  /** Entries of earlier damage that this run has made good. */
  repaired: number;
  /** Files and pipes that an earlier run had read, wholly or in part. */
  alreadyRead: number;
  /** False if `signal` stopped the run. */
  complete: boolean;
}

/** `inputs` are the names that led to the sources, where the caller should hear of any that gave nothing. */
export async function ingestSources(
  store: WritableStore,
  sources: Source[],
  options: RunOptions,
  inputs: readonly string[] = [],
): Promise<IngestSummary> {
  const { catalog } = store;
  const damageBefore = countDamage(catalog);
  const ledger = new Ledger(catalog);
  const log = new FindingsLog(inputs);
  const { map, timezone, dateOrder, header } = tableSettingsOf(options);
  // These options may make readable what an earlier run had to skip.
  const { done, left } = ledger.resume(sources, { again: Boolean(map ?? timezone ?? dateOrder ?? header) });
  const alreadyRead = new Set(done);
  const heal = prepareHealing(catalog);

  const totals = { tweets: 0, duplicates: 0, deletes: 0, notices: 0, blankLines: 0, damaged: 0 };
  const onCommit = ({ counts, damage }: PieceEntry) => {
    totals.tweets += counts.tweets - counts.duplicates;
    for (const name of ['duplicates', 'deletes', 'notices', 'blankLines'] as const)
      totals[name] += counts[name];
    totals.damaged += damage.length;
  };
  const workers = new Workers(options.jobs);
  const writer = new Writer(store, workers, ledger, { ...options, onCommit });
  let share = 0;
  const onProgress = (progress: Progress) => {
    share = progress.bytes / (progress.totalBytes ?? Infinity);
    options.onProgress?.(progress);
  };
  try {
    for await (const reading of readPieces(left, {
      ...options,
      workers,
      log,
      onProgress,
      storedLinesOf: ledger.storedLinesOf,
    })) {
      if (reading.type === 'stored') alreadyRead.add(reading.source);
      else await writer.add(reading, share);
    }
    await writer.finish();
  } finally {
    await writer.settle();
    await workers.close();
  }

  if (damageBefore > 0) heal();
  for (const source of alreadyRead) log.excuse(source.argument);
  const findings = log.finish(options, map);
  totals.damaged += log.refused;
  if (options.index && !options.signal?.aborted) {
    const { jobs, onWarning, onProgress } = options;
    await (await import('../store/index/upkeep.js')).buildIndex(store, { jobs, onWarning, onProgress });
  }
  const repaired = Math.max(damageBefore - countDamage(catalog), 0);
  return {
    ...totals,
    repaired,
    alreadyRead: alreadyRead.size,
    complete: !options.signal?.aborted,
    ...findings,
  };
}
