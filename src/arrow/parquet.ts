// Anyone's Parquet to Arrow batches. parquet-wasm decodes the pages, but it is given only the wanted columns of one row
// group at a time, as a small file of their own. That keeps its memory small, lets a file be larger than its 32-bit
// addresses reach, and lets us catch its traps.
import { open, stat } from 'node:fs/promises';
import {
  DataType,
  type Field,
  type RecordBatch,
  Schema,
  Table,
  TimestampMicrosecond,
  TimeUnit,
  tableFromIPC,
  tableToIPC,
} from 'apache-arrow';
import { messageOf, OldnewsError } from '../errors.js';
import { select } from './batch.js';
import { ParquetFooter, type Seekable } from './parquet-footer.js';
import { withParquet } from './parquet-library.js';
import { retyped } from './retype.js';

const BATCH_ROWS = 65_536;

/** A path, or the bytes themselves. */
export type ParquetSource = string | Blob | Seekable;

/** Reads a row group at a time. `columns` come in the order asked for. */
export async function* readParquet(
  source: ParquetSource,
  columns?: readonly string[],
): AsyncGenerator<RecordBatch> {
  try {
    const footer = await ParquetFooter.of(await seekableOf(source));
    const { fields, metadata } = await schemaOf(footer);
    const places = [...fields.keys()].filter((place) => columns?.includes(fields[place].name) ?? true);
    const wanted = new Schema(
      places.map((place) => fields[place]),
      metadata,
    );
    // The types that the writer noted, or that the library would choose, serve unless the columns are not the file's.
    const isAsWritten = places.length === fields.length && !footer.columns.some(({ hasInt96 }) => hasInt96);
    const types = isAsWritten ? undefined : tableToIPC(new Table(wanted), 'stream');
    for (const rowGroup of footer.rowGroups) {
      const part = await footer.part(places, rowGroup, types);
      const stream = withParquet((parquet) =>
        parquet.readParquet(part, { batchSize: BATCH_ROWS }).intoIPCStream(),
      );
      for (const batch of tableFromIPC(stream).batches) {
        if (batch.numRows > 0) yield columns ? select(batch, columns) : batch;
      }
    }
  } catch (error) {
    throw unreadable(source, error);
  }
}

export async function readParquetSchema(source: ParquetSource): Promise<Schema> {
  try {
    return await schemaOf(await ParquetFooter.of(await seekableOf(source)));
  } catch (error) {
    throw unreadable(source, error);
  }
}

async function schemaOf(footer: ParquetFooter): Promise<Schema> {
  const empty = await footer.part([...footer.columns.keys()]);
  const { fields, metadata } = tableFromIPC(
    withParquet((parquet) => parquet.readSchema(empty).intoIPCStream()),
  ).schema;
  return new Schema(
    fields.map((field, place) => (footer.columns[place].hasInt96 ? inMicroseconds(field) : field)),
    metadata,
  );
}

/** Spark's INT96 times hold microseconds. As nanoseconds they would wrap round before 1677 and after 2262. */
function inMicroseconds(field: Field): Field {
  return retyped(field, (type) =>
    DataType.isTimestamp(type) && type.unit === TimeUnit.NANOSECOND
      ? new TimestampMicrosecond(type.timezone)
      : type,
  );
}

async function seekableOf(source: ParquetSource): Promise<Seekable> {
  if (source instanceof Blob) {
    const read = async (at: number, length: number) =>
      new Uint8Array(await source.slice(at, at + length).arrayBuffer());
    return { size: source.size, read };
  }
  if (typeof source !== 'string') return source;
  return {
    size: (await stat(source)).size,
    async read(at, length) {
      const file = await open(source);
      const { buffer, bytesRead } = await file
        .read(Buffer.allocUnsafe(length), 0, length, at)
        .finally(() => file.close());
      return buffer.subarray(0, bytesRead);
    },
  };
}

function unreadable(source: ParquetSource, cause: unknown): OldnewsError {
  const place = typeof source === 'string' ? `${source}: ` : '';
  return new OldnewsError(`${place}cannot be read as Parquet (${messageOf(cause)}).`, { cause });
}
