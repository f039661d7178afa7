// Chooses a format's sink. Each is loaded only when it is wanted, since some bring heavy libraries.
import type { Writable } from 'node:stream';
import { UsageError } from '../errors.js';
import { type Destination, openDestination } from './destination.js';
import { FORMATS, type Format, formatOfPath, type SinkOptions } from './format.js';
import type { Sink } from './sink.js';
import { isSpecialFile } from './staging.js';

type SinkMaker = (destination: Destination, options: SinkOptions) => Sink;

const MAKERS: Record<Format, () => Promise<SinkMaker>> = {
  table: async () => (await import('./formats/table.js')).tableSink,
  csv: async () => (await import('./formats/csv.js')).csvSink,
  tsv: async () => (await import('./formats/tsv.js')).tsvSink,
  ndjson: async () => (await import('./formats/json.js')).ndjsonSink,
  json: async () => (await import('./formats/json.js')).jsonSink,
  mongo: async () => (await import('./formats/mongo.js')).mongoSink,
  parquet: async () => (await import('./formats/parquet.js')).parquetSink,
  arrow: async () => (await import('./formats/arrow.js')).arrowStreamSink,
  sqlite: async () => (await import('./formats/sqlite.js')).sqliteStreamSink,
  xlsx: async () => (await import('./formats/xlsx.js')).xlsxSink,
};

/** A sink for a file, which appears whole or not at all, or for a stream, which is left open. */
export async function createSink(target: string | Writable, options: SinkOptions = {}): Promise<Sink> {
  const format = options.format ?? (typeof target === 'string' ? formatOfPath(target) : undefined);
  if (!format || !FORMATS.includes(format)) {
    const cause = format
      ? `"${format}" is not a format`
      : 'no format is given, nor a file name that tells one';
    throw new UsageError(`${cause}. Choose from ${FORMATS.join(', ')}.`);
  }
  const file = typeof target === 'string' && !isSpecialFile(target) ? target : undefined;

  if (options.partitionBy !== undefined) {
    if (format !== 'parquet' || file === undefined) {
      throw new UsageError('--partition-by writes a folder of Parquet files. Use it with -o FOLDER.');
    }
    return (await import('./formats/parquet-partitions.js')).partitionedSink(file, options.partitionBy);
  }
  if (file && format === 'sqlite') return (await import('./formats/sqlite.js')).sqliteSink(file, options);
  const make =
    file && format === 'arrow' ? (await import('./formats/arrow.js')).arrowFileSink : await MAKERS[format]();
  return make(await openDestination(target), options);
}
