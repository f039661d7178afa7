// What the formats that are a run of text rows have in common.
import type { RecordBatch, Schema } from 'apache-arrow';
import { TextBuffer } from '../arrow/cells/text-buffer.js';
import type { CellWriter } from '../arrow/cells/writers.js';
import { closeAfter, type Destination } from './destination.js';
import type { Sink } from './sink.js';

export interface TextFormat {
  head?(schema: Schema, out: TextBuffer): void;
  rows(batch: RecordBatch, out: TextBuffer): CellWriter;
  /** Left out after an error, so that a cut result does not look whole. */
  tail?(out: TextBuffer): void;
}

const CHUNK_BYTES = 256 * 1024;

/** Nothing is held back between batches, so a live pipe's rows leave as they come. */
export function textSink(destination: Destination, format: TextFormat): Sink {
  const out = new TextBuffer();
  const flush = async () => {
    if (out.length > 0) await destination.write(out.take());
  };
  return {
    open(schema) {
      format.head?.(schema, out);
      return flush();
    },
    async write(batch) {
      const writeRow = format.rows(batch, out);
      const { numRows } = batch;
      for (let row = 0; row < numRows; ) {
        while (row < numRows && out.length < CHUNK_BYTES) writeRow(row++);
        await flush();
      }
    },
    close(error) {
      if (error) return destination.close(error);
      format.tail?.(out);
      return closeAfter(destination, flush);
    },
  };
}
