// Arrow batches to Parquet, through parquet-wasm. Its memory never shrinks, so files are written at a modest size.
import { type RecordBatch, type Schema, Table, tableToIPC } from 'apache-arrow';
import { free } from '../workers/heap.js';
import { withParquet } from './parquet-library.js';
import { withoutNullType } from './retype.js';

/** One whole zstd Parquet file, with columns of any type. */
export function encodeParquet(schema: Schema, batches: RecordBatch[]): Uint8Array {
  const stream = tableToIPC(new Table(...withoutNullType(schema, batches)), 'stream');
  return withParquet((parquet) => {
    const table = parquet.Table.fromIPCStream(stream);
    free(stream);
    const properties = new parquet.WriterPropertiesBuilder()
      .setCompression(parquet.Compression.ZSTD)
      .setStatisticsEnabled(parquet.EnabledStatistics.Chunk);
    return parquet.writeParquet(table, properties.build());
  });
}
