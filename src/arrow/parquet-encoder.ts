// Arrow batches to Parquet, through parquet-wasm. Its memory never shrinks, so files are written at a modest size.
import { type RecordBatch, type Schema, Table, tableToIPC } from 'apache-arrow';
import { free } from '../workers/heap.js';
import { withParquet } from './parquet-library.js';
import { withoutNullType } from './retype.js';

/** A search decodes a whole page for one row. Pages this small make a file under 2% larger than pages of 1 MB do. */
const PAGE_BYTES = 64 << 10;

/** One whole zstd Parquet file. Every column has a dictionary, unless `dictionaries` names those that should. */
export function encodeParquet(
  schema: Schema,
  batches: RecordBatch[],
  dictionaries?: readonly string[],
): Uint8Array {
  const stream = tableToIPC(new Table(...withoutNullType(schema, batches)), 'stream');
  return withParquet((parquet) => {
    const table = parquet.Table.fromIPCStream(stream);
    free(stream);
    let properties = new parquet.WriterPropertiesBuilder()
      .setCompression(parquet.Compression.ZSTD)
      .setDictionaryEnabled(!dictionaries)
      .setDataPageSizeLimit(PAGE_BYTES)
      .setStatisticsEnabled(parquet.EnabledStatistics.Chunk);
    for (const name of dictionaries ?? []) properties = properties.setColumnDictionaryEnabled(name, true);
    return parquet.writeParquet(table, properties.build());
  });
}
