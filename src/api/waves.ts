import type { RecordBatch } from 'apache-arrow';
import { readWaves, type WavesOptions } from '../answers/waves.js';

export type { WavesOptions };

/** The messages, or users, with the most retweets in their first waves: one batch, best first. */
export async function* waves(options: WavesOptions = {}): AsyncGenerator<RecordBatch> {
  yield await readWaves(options);
}
