// Chooses a format's sink. Each is loaded only when it is wanted, since some bring heavy libraries.
import type { Writable } from 'node:stream';
import { UsageError } from '../errors.js';
import { type Destination, isSpecialFile, openDestination } from './destination.js';
import { ALL_FORMATS, compressionOf, type Format, formatOfPath, type SinkOptions } from './format.js';
import type { Sink } from './sink.js';

type SinkMaker = (destination: Destination, options: SinkOptions) => Sink;

const MAKERS: Record<Format, () => Promise<SinkMaker>> = {
  table: async () => (await import('./formats/table.js')).tableSink,
  csv: async () => (await import('./formats/delimited.js')).csvSink,
  tsv: async () => (await import('./formats/delimited.js')).tsvSink,
  ndjson: async () => (await import('./formats/json.js')).ndjsonSink,
  json: async () => (await import('./formats/json.js')).jsonSink,
  mongo: async () => (await import('./formats/json.js')).mongoSink,
  parquet: async () => (await import('./formats/parquet.js')).parquetSink,
  arrow: async () => (await import('./formats/arrow.js')).arrowStreamSink,
  sqlite: async () => (await import('./formats/sqlite.js')).sqliteStreamSink,
  xlsx: async () => (await import('./formats/xlsx.js')).xlsxSink,
  gexf: async () => (await import('./formats/graph.js')).gexfSink,
  graphml: async () => (await import('./formats/graph.js')).graphmlSink,
};

/** A sink for a file, which appears whole or not at all, or for a stream, which is left open. */
export async function createSink(target: string | Writable, options: SinkOptions = {}): Promise<Sink> {
  const format = options.format ?? (typeof target === 'string' ? formatOfPath(target) : undefined);
  if (!format || !ALL_FORMATS.includes(format)) {
    const cause = format
      ? `"${format}" is not a format`
      : 'no format is given, nor a file name that tells one';
    throw new UsageError(`${cause}. Choose from ${ALL_FORMATS.join(', ')}.`);
  }
  const file = typeof target === 'string' && !isSpecialFile(target) ? target : undefined;

  if (options.partitionBy !== undefined) {
    if (format !== 'parquet' || file === undefined) {
      throw new UsageError('--partition-by writes a folder of Parquet files. Use it with -o FOLDER.');
    }
    return (await import('./formats/parquet-partitions.js')).partitionedSink(file, options.partitionBy);
  }
  if (file && format === 'sqlite' && !compressionOf(file)) {
    return (await import('./formats/sqlite.js')).sqliteSink(file, options);
  }
  const make =
    file && format === 'arrow' ? (await import('./formats/arrow.js')).arrowFileSink : await MAKERS[format]();
  return make(await openDestination(target), options);
}
