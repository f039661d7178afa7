// Parquet to Arrow batches, through parquet-wasm. Its memory never shrinks, so files are read a
// batch at a time.
import { openAsBlob } from 'node:fs';
import { type RecordBatch, type Schema, tableFromIPC } from 'apache-arrow';
import * as parquet from 'parquet-wasm';
import { messageOf, OldnewsError } from '../errors.js';
import { select } from './batch.js';

const BATCH_ROWS = 65_536;

/** Reads a file, or bytes in a Blob, a row group at a time. `columns` come in the order asked for. */
export async function* readParquet(
  source: string | Blob,
  columns?: readonly string[],
): AsyncGenerator<RecordBatch> {
  let file: parquet.ParquetFile | undefined;
  try {
    file = await openParquet(source);
    const metadata = file.metadata();
    const groups = metadata.numRowGroups();
    metadata.free();
    for (let group = 0; group < groups; group++) {
      const table = await file.read({ rowGroups: [group], columns: columns?.slice(), batchSize: BATCH_ROWS });
      for (const batch of tableFromIPC(table.intoIPCStream()).batches) {
        yield columns ? select(batch, columns) : batch;
      }
    }
  } catch (error) {
    throw unreadable(source, error);
  } finally {
    file?.free();
  }
}

export async function readParquetSchema(source: string | Blob): Promise<Schema> {
  let file: parquet.ParquetFile | undefined;
  try {
    file = await openParquet(source);
    return tableFromIPC(file.schema().intoIPCStream()).schema;
  } catch (error) {
    throw unreadable(source, error);
  } finally {
    file?.free();
  }
}

async function openParquet(source: string | Blob): Promise<parquet.ParquetFile> {
  return parquet.ParquetFile.fromFile(typeof source === 'string' ? await openAsBlob(source) : source);
}

function unreadable(source: string | Blob, cause: unknown): OldnewsError {
  const place = typeof source === 'string' ? `${source}: ` : '';
  return new OldnewsError(`${place}cannot be read as Parquet (${messageOf(cause)}).`, { cause });
}
