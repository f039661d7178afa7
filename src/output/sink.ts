// Where results go. A source yields Arrow batches; a sink opens, takes each batch, and closes.
import type { RecordBatch, Schema } from 'apache-arrow';

export interface Sink {
  open(schema: Schema): void | Promise<void>;
  /** The source is held back until this settles. */
  write(batch: RecordBatch): void | Promise<void>;
  /** Always runs, and is given the error that ended the run, if one did. */
  close(error?: unknown): void | Promise<void>;
}

/** A result. It yields at least one batch, which may be empty, so that its columns are always known. */
export type Batches = AsyncIterable<RecordBatch> | Iterable<RecordBatch>;

/** Writes a result to a sink and returns the number of rows. */
export async function drain(batches: Batches, sink: Sink): Promise<number> {
  let rows = 0;
  let opened = false;
  try {
    for await (const batch of batches) {
      if (!opened) await sink.open(batch.schema);
      opened = true;
      if (batch.numRows > 0) await sink.write(batch);
      rows += batch.numRows;
    }
  } catch (error) {
    await sink.close(error);
    throw error;
  }
  await sink.close();
  return rows;
}
