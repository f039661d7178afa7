import type { RecordBatch } from 'apache-arrow';
import { inMemory, type Partitioning } from '../analysis/waves/buckets.js';
import { best, type Labels, resultBatch, type Score, sumByUser } from '../analysis/waves/ranking.js';
import { UsageError } from '../errors.js';
import type { StoreOptions } from '../store/store.js';
import type { TimeWindow } from '../time.js';

export interface WavesOptions extends StoreOptions, TimeWindow {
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
  /** For the store: only tweets in these languages. */
  lang?: string | readonly string[];
  /** For the store: about how many megabytes of links to hold before using a temporary file. 512 by default. */
  memory?: number;
  onWarning?: (message: string) => void;
}

/** The options with their defaults, and the step from all scores to the winners. */
export interface WavesPlan extends WavesOptions {
  depth: number;
  rank(scores: Iterable<Score>, partitioning?: Partitioning): Score[];
}

export interface Winners extends Labels {
  winners: Score[];
}

const MOST_WAVE_COLUMNS = 1000;

/** The messages, or users, with the most retweets in their first waves: one batch, best first. */
export async function* waves(options: WavesOptions = {}): AsyncGenerator<RecordBatch> {
  const { top = 10, depth = 2, by, perWave } = options;
  const { avro, users, texts, messages, retweets } = options;
  const fromAvro = [avro, users, texts, messages, retweets].some((path) => path !== undefined);
  validate({ ...options, depth }, fromAvro);

  const rank: WavesPlan['rank'] = (scores, partitioning = inMemory()) =>
    best(by === 'user' ? sumByUser(scores, partitioning) : scores, top);
  const { findWinners } = await (fromAvro ? import('./waves-avro.js') : import('./waves-store.js'));
  const { winners, ...labels } = await findWinners({ ...options, depth, rank });
  yield resultBatch(winners, labels, perWave ? depth : 0);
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
  refuse(perWave && depth > MOST_WAVE_COLUMNS, `--per-wave takes a --depth of at most ${MOST_WAVE_COLUMNS}.`);
  for (const name of ['since', 'until', 'lang', 'memory'] as const) {
    refuse(
      fromAvro && options[name] !== undefined,
      `--${name} is for the store, not for Avro tables. Leave it out.`,
    );
  }
}
