import type { RecordBatch, Schema } from 'apache-arrow';
import type { Sink } from './sink.js';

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
