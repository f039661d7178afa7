// One zstd Parquet file of any size, written a row group at a time.
import type { RecordBatch, Schema } from 'apache-arrow';
import { batchOfData } from '../../arrow/batch.js';
import { encodeParquet } from '../../arrow/parquet-encoder.js';
import { MAGIC } from '../../arrow/parquet-format.js';
import { closeAfter, type Destination } from '../destination.js';
import type { Sink } from '../sink.js';
import { ParquetJoiner } from './parquet-footer.js';

const ROW_GROUP_BYTES = 24 * 1024 * 1024;
/** Roughly what a column of a batch costs in objects, however few its rows. */
const COLUMN_OVERHEAD = 1024;

export function memoryOf(batch: RecordBatch): number {
  return batch.data.byteLength + COLUMN_OVERHEAD * batch.numCols;
}

export function parquetSink(destination: Destination): Sink {
  const joiner = new ParquetJoiner();
  const held: RecordBatch[] = [];
  let heldBytes = 0;
  let schema: Schema | undefined;

  async function writeHeld(schema: Schema): Promise<Uint8Array> {
    const file = encodeParquet(schema, held.splice(0));
    heldBytes = 0;
    await destination.write(joiner.add(file));
    return file;
  }

  return {
    open(first) {
      schema = first;
      return destination.write(MAGIC);
    },
    async write(batch) {
      schema ??= batch.schema;
      held.push(batchOfData(schema, batch.numRows, batch.data.children));
      heldBytes += memoryOf(batch);
      if (heldBytes >= ROW_GROUP_BYTES) await writeHeld(schema);
    },
    close(error) {
      if (error) return destination.close(error);
      return closeAfter(destination, async () => {
        if (schema) await destination.write(joiner.finish(await writeHeld(schema)));
      });
    },
  };
}
