import type { RecordBatch } from 'apache-arrow';
import { type NetworkOptions, readNetwork } from '../answers/network.js';
import { toBatches } from '../arrow/batch.js';

export type { NetworkOptions };

/** `source,target,weight`, heaviest first. The weight is the number of tweets that show the edge. */
export function network(options: NetworkOptions = {}): AsyncGenerator<RecordBatch> {
  return toBatches(() => readNetwork(options));
}
