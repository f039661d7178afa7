// One zstd Parquet file.
import type { RecordBatch, Schema } from 'apache-arrow';
import { encodeParquet } from '../../columns/parquet.js';
import { closeAfter, type Destination } from '../destination.js';
import type { Sink } from '../sink.js';

export function parquetSink(destination: Destination): Sink {
  let schema: Schema;
  const batches: RecordBatch[] = [];
  return {
    open(first) {
      schema = first;
    },
    write(batch) {
      batches.push(batch);
    },
    close: (error) =>
      error
        ? destination.close(error)
        : closeAfter(destination, () => destination.write(encodeParquet(schema, batches))),
  };
}
