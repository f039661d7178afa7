// Ranks messages by their retweet waves. waves-store.ts and waves-avro.ts each find the winners in their own source.
import type { RecordBatch } from 'apache-arrow';
import { best, type Ranker, resultBatch, type Scorer, sumByUser } from '../analysis/waves/ranking.js';
import { UsageError } from '../errors.js';
import { SpillingShelf } from '../store/spill.js';
import type { CountOptions } from './common.js';

export interface WavesOptions extends CountOptions {
  /** A folder that holds the four Avro tables. With no Avro table named, the store is read. */
  avro?: string;
  /** Each names one Avro table outright: a file, or a folder of parts. */
  users?: string;
  texts?: string;
  messages?: string;
  retweets?: string;
  /** How many rows to give. 10 by default. */
  top?: number;
  /** How many waves to count. 2 by default. */
  depth?: number;
  by?: 'message' | 'user';
  /** Adds the columns WAVE_1, WAVE_2 and so on. */
  perWave?: boolean;
  /** For Avro tables: `subscriber` joins wave 2 as the original Spark job does. */
  join?: 'message' | 'subscriber';
  /** For the store: read only the tweets that match this, in the language of Twitter's search. */
  query?: string | readonly string[];
  /** For the store: adds REPORTED_RETWEETS, the greatest total that Twitter reported for the message. */
  totals?: boolean;
  /** About how many megabytes of retweets to hold before using a temporary file. 512 by default. */
  memory?: number;
}

const MOST_WAVE_COLUMNS = 1000;

export async function readWaves(options: WavesOptions): Promise<RecordBatch> {
  const { depth = 2, perWave } = options;
  const { avro, users, texts, messages, retweets } = options;
  const fromAvro = [avro, users, texts, messages, retweets].some((path) => path !== undefined);
  validate({ ...options, depth }, fromAvro);

  const rank: Ranker = (rows, score) => rankWithin(options, rows, score);
  const { findWinners } = await (fromAvro ? import('./waves-avro.js') : import('./waves-store.js'));
  const { winners, ...labels } = await findWinners({ ...options, depth, rank });
  return resultBatch(winners, labels, perWave ? depth : 0);
}

/** What a row costs while its bucket is being joined, and the share of the memory that is kept for that. */
const JOIN = { bytesPerRow: 256, share: 0.25 };
/** What each bucket holds back for pages that are not yet full, at most. */
const OPEN_PAGE_BYTES = 64 * 1024;
/** Buckets this small fit the processor's cache, but so must the pages that are being filled. */
const CACHE = { rowsPerBucket: 32_768, mostBuckets: 256 };

async function rankWithin({ top = 10, by, memory = 512 }: WavesOptions, rows: number, score: Scorer) {
  const bytes = memory * 1e6;
  const joinBytes = rows * JOIN.bytesPerRow;
  // Beyond the square root, another bucket's open pages cost more than it saves.
  const forMemory = Math.min(joinBytes / (bytes * JOIN.share), Math.sqrt(joinBytes / OPEN_PAGE_BYTES));
  const forCache = Math.min(rows / CACHE.rowsPerBucket, CACHE.mostBuckets);
  const shelf = new SpillingShelf(bytes * (1 - JOIN.share));
  const partitioning = { count: Math.ceil(Math.max(1, forMemory, forCache)), shelf };
  try {
    const bar = { least: 0 };
    if (by !== 'user') return best(await score(partitioning, bar), top, bar);
    // Every message adds to its author's total, so none may be skipped.
    return best(sumByUser(await score(partitioning, { least: 0 }), partitioning), top, bar);
  } finally {
    shelf.close();
  }
}

function validate(options: WavesOptions & { depth: number }, fromAvro: boolean): void {
  const { depth, by = 'message', join = 'message', perWave } = options;
  const refuse = (wrong: boolean | undefined, message: string) => {
    if (wrong) throw new UsageError(message);
  };
  for (const name of ['top', 'depth', 'memory'] as const) {
    const value = options[name] ?? 1;
    refuse(!Number.isInteger(value) || value < 1, `--${name} must be a whole number, 1 or more.`);
  }
  refuse(by !== 'message' && by !== 'user', '--by must be message or user.');
  refuse(join !== 'message' && join !== 'subscriber', '--join must be message or subscriber.');
  refuse(join === 'subscriber' && !fromAvro, '--join subscriber is for Avro tables. Name them with --avro.');
  refuse(join === 'subscriber' && depth > 2, '--join subscriber has two waves. Use --depth 1 or 2.');
  refuse(options.totals && by === 'user', '--totals is for messages. Leave out it or --by user.');
  refuse(perWave && depth > MOST_WAVE_COLUMNS, `--per-wave takes a --depth of at most ${MOST_WAVE_COLUMNS}.`);
  for (const name of ['since', 'until', 'lang', 'query', 'totals'] as const) {
    refuse(
      fromAvro && options[name] !== undefined,
      `--${name} is for the store, not for Avro tables. Leave it out.`,
    );
  }
}
