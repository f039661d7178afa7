// Writes chosen rows of some batches as a Parquet file of one row group, with zstd and an offset index. It writes only
// what parquet-pages.ts reads, which is also what every release of the store's format reads.
import { ColumnEncoder, type ColumnSource } from '../kernel/columns.js';
import type { Page } from '../kernel/pages.js';
import { compressFrame } from '../kernel/zstd-compressor.js';
import { type Picks, withoutUnpicked } from './gather.js';
import {
  CHUNK,
  CODEC,
  COLUMN_ORDER,
  ENCODING,
  FILE,
  LOCATION,
  MAGIC,
  METADATA,
  OFFSET_INDEX,
  PAGE,
  PAGE_TYPE,
  ROW_GROUP,
  STATISTICS,
  STORAGE,
  VALUES,
  withTrailer,
} from './parquet-format.js';
import { pathOf, schemaField } from './parquet-schema.js';
import type { ColumnKind, Layout, PlainBatch, PlainColumn } from './plain.js';
import { Thrift, type ThriftField } from './thrift.js';

const { i32, i64, list, struct, text } = Thrift;

const ZSTD_LEVEL = 1;

/** The bytes in an integer column's statistics. Other columns have no range worth noting: it would rule out no file. */
const INTEGER_BYTES: Partial<Record<ColumnKind, number>> = { int32: 4, int64: 8, time: 8 };

export interface ParquetFile {
  /** All that comes before the footer. It lasts until the next file is written. */
  body: Uint8Array;
  /** The footer and the trailer. */
  end: Uint8Array;
  /** The least and greatest value of each column of integers or times that has any. */
  ranges: Record<string, [bigint, bigint]>;
}

/** A column's pages. Places count from its start. */
interface Chunk {
  size: number;
  plainSize: number;
  entries: number;
  nulls: number;
  dictionarySize: number;
  pages: { start: number; size: number; firstRow: number }[];
}

/** One buffer serves all of a thread's files. A new one would cost a page fault for every page of it. */
let body = Buffer.alloc(0);

/** There must be at least one pick. No list may have a null among its items. */
export function writeParquet(layout: Layout, offered: PlainBatch[], chosen: Picks): ParquetFile {
  const { batches, picks } = withoutUnpicked(offered, chosen);
  const ranges: ParquetFile['ranges'] = {};
  let length = put(0, MAGIC);
  const columns = Object.entries(layout).map(([name, kind]) => {
    const sources = batches.map((batch) => sourceOf(batch.columns[name]));
    const encoder = new ColumnEncoder(STORAGE[kind].form, sources, picks);
    const start = length;
    const isText = kind === 'text' || kind === 'texts';
    const chunk = (isText && writeWithDictionary(encoder, start)) || writePages(encoder, start, false);
    if (INTEGER_BYTES[kind] && chunk.nulls < chunk.entries) ranges[name] = encoder.range;
    length += chunk.size;
    return { chunk, start, metadata: metadataOf(name, kind, chunk, start, ranges[name]) };
  });

  const group = {
    [ROW_GROUP.plainSize]: i64(columns.reduce((sum, { chunk }) => sum + chunk.plainSize, 0)),
    [ROW_GROUP.rows]: i64(picks.rows.length),
    [ROW_GROUP.offset]: i64(MAGIC.length),
    [ROW_GROUP.size]: i64(length - MAGIC.length),
  };
  const chunks = columns.map(({ chunk, start, metadata }) => {
    const [at, { value: index }] = [length, offsetIndexOf(chunk, start)];
    length = put(at, index);
    return struct({
      [CHUNK.offset]: i64(0),
      [CHUNK.metadata]: metadata,
      [CHUNK.offsetIndex]: i64(at),
      [CHUNK.offsetIndexSize]: i32(index.length),
    });
  });
  const footer = struct({
    [FILE.version]: i32(1),
    [FILE.schema]: schemaField(layout),
    [FILE.rows]: i64(picks.rows.length),
    [FILE.rowGroups]: list([struct({ ...group, [ROW_GROUP.columns]: list(chunks) })]),
    // Java's reader trusts statistics only if it can parse this. The number is the writer's own, not the package's.
    [FILE.createdBy]: text('oldnews version 1.0.0 (build store)'),
    [FILE.columnOrders]: list(columns.map(() => struct({ [COLUMN_ORDER.byType]: struct({}) }))),
  });
  return { body: body.subarray(0, length), end: withTrailer(footer.value), ranges };
}

function sourceOf({ validity, bits, values, offsets, items }: PlainColumn): ColumnSource {
  return [validity, bits ?? items?.values ?? values, offsets, items?.offsets];
}

/** Undefined unless the column has few different texts, each used twice on average. */
function writeWithDictionary(encoder: ColumnEncoder, start: number): Chunk | undefined {
  const chunk = writePages(encoder, start, true);
  const { dictionary } = encoder;
  if (!dictionary?.count || 2 * dictionary.count > chunk.entries - chunk.nulls) return undefined;
  // The dictionary is known last, and must come first.
  const pages = Buffer.from(body.subarray(start, start + chunk.size));
  const { size, plainSize } = writePage(dictionary, start, PAGE_TYPE.dictionary);
  put(start + size, pages);
  for (const page of chunk.pages) page.start += size;
  return { ...chunk, dictionarySize: size, size: chunk.size + size, plainSize: chunk.plainSize + plainSize };
}

function writePages(encoder: ColumnEncoder, start: number, usesDictionary: boolean): Chunk {
  const chunk: Chunk = { size: 0, plainSize: 0, entries: 0, nulls: 0, dictionarySize: 0, pages: [] };
  for (const page of encoder.pages(usesDictionary)) {
    const { size, plainSize } = writePage(page, start + chunk.size, PAGE_TYPE.data);
    chunk.pages.push({ start: chunk.size, size, firstRow: page.firstRow });
    chunk.size += size;
    chunk.plainSize += plainSize;
    chunk.entries += page.count;
    chunk.nulls += page.nulls;
  }
  return chunk;
}

const LEVELS = {
  [VALUES.definitionEncoding]: i32(ENCODING.hybrid),
  [VALUES.repetitionEncoding]: i32(ENCODING.hybrid),
};

/** Both sizes include the page's header. */
function writePage({ bytes, count, usesDictionary }: Page, start: number, type: number) {
  const frame = compressFrame(bytes, ZSTD_LEVEL);
  const isData = type === PAGE_TYPE.data;
  const { value: header } = struct({
    [PAGE.type]: i32(type),
    [PAGE.plainSize]: i32(bytes.length),
    [PAGE.size]: i32(frame.length),
    [isData ? PAGE.data : PAGE.dictionary]: struct({
      [VALUES.entries]: i32(count),
      [VALUES.encoding]: i32(usesDictionary ? ENCODING.dictionary : ENCODING.plain),
      ...(isData && LEVELS),
    }),
  });
  return { size: put(put(start, header), frame) - start, plainSize: header.length + bytes.length };
}

/** Puts bytes into the body, in place of all from `at` on, and gives its new length. */
function put(at: number, bytes: Uint8Array): number {
  const end = at + bytes.length;
  if (end > body.length) {
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * end, 32 << 20));
    body.copy(larger, 0, 0, at);
    body = larger;
  }
  body.set(bytes, at);
  return end;
}

function metadataOf(
  name: string,
  kind: ColumnKind,
  chunk: Chunk,
  start: number,
  range?: bigint[],
): ThriftField {
  const [least, greatest] = (range ?? []).map((value) =>
    Thrift.binary(new Uint8Array(BigInt64Array.of(value).buffer, 0, INTEGER_BYTES[kind])),
  );
  const hasDictionary = chunk.dictionarySize > 0;
  const encodings = [ENCODING.plain, ENCODING.hybrid, ...(hasDictionary ? [ENCODING.dictionary] : [])];
  return struct({
    [METADATA.type]: i32(STORAGE[kind].type),
    [METADATA.encodings]: list(encodings.map(i32)),
    [METADATA.path]: list(pathOf(name, kind).map(text)),
    [METADATA.codec]: i32(CODEC.zstd),
    [METADATA.entries]: i64(chunk.entries),
    [METADATA.plainSize]: i64(chunk.plainSize),
    [METADATA.size]: i64(chunk.size),
    [METADATA.dataPage]: i64(start + chunk.dictionarySize),
    [METADATA.dictionaryPage]: hasDictionary ? i64(start) : undefined,
    [METADATA.statistics]: struct({
      [STATISTICS.nulls]: i64(chunk.nulls),
      [STATISTICS.least]: least,
      [STATISTICS.greatest]: greatest,
    }),
  });
}

function offsetIndexOf({ pages }: Chunk, start: number): ThriftField {
  const locations = pages.map((page) =>
    struct({
      [LOCATION.offset]: i64(start + page.start),
      [LOCATION.size]: i32(page.size),
      [LOCATION.firstRow]: i64(page.firstRow),
    }),
  );
  return struct({ [OFFSET_INDEX.locations]: list(locations) });
}
