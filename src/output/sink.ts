// Where results go. A source yields Arrow batches, and `drain` hands them to a sink, which opens, takes each batch,
// and closes. create-sink.ts chooses the sink of a format. Most sinks turn batches into bytes for a destination,
// which is a stream or a file. overlap.ts keeps a file from landing on an input or a store.
import type { RecordBatch, Schema } from 'apache-arrow';
import { beat } from '../workers/heartbeat.js';

export interface Sink {
  open(schema: Schema): void | Promise<void>;
  /** The source is held back until this settles. */
  write(batch: RecordBatch): void | Promise<void>;
  /** Always runs, and is given the error that ended the run, if one did. */
  close(error?: unknown): void | Promise<void>;
}

export interface Destination {
  /** Settles once the bytes are taken, so a slow reader holds the writer back. They must not change later. */
  write(bytes: Uint8Array | string): Promise<void>;
  /** Must always be called. Given an error, it leaves no file behind. */
  close(error?: unknown): Promise<void>;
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
      beat();
    }
  } catch (error) {
    await sink.close(error);
    throw error;
  }
  await sink.close();
  return rows;
}

/** Keeps a result's batches. `new Table(sink.batches)` makes one Arrow table of them. */
export class MemorySink implements Sink {
  schema: Schema | undefined;
  readonly batches: RecordBatch[] = [];
  /** The error that ended the run, if one did. */
  error: unknown;

  open(schema: Schema): void {
    this.schema = schema;
  }

  write(batch: RecordBatch): void {
    this.batches.push(batch);
  }

  close(error?: unknown): void {
    this.error = error;
  }
}
