import type { RecordBatch } from 'apache-arrow';
import { readTop, type TopOptions } from '../answers/top.js';
import { toBatches } from '../arrow/batch.js';

export type { TopOptions };

/**
 * `hashtag,count` for the most used tags; with `rising`, also `count_before,change,least_change`. With `of`, the first
 * column has the name of that kind.
 */
export function top(options: TopOptions = {}): AsyncGenerator<RecordBatch> {
  return toBatches(() => [readTop(options)]);
}
