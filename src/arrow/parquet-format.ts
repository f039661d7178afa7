// What Parquet's specification fixes: a file's frame, and the IDs and values in parquet.thrift that oldnews uses.
import { VALUE_FORMS } from '../kernel/pages.js';
import type { ColumnKind } from './plain.js';

export const MAGIC = Buffer.from('PAR1');
/** A file ends with the footer's length, and then the magic again. */
export const TRAILER_BYTES = 8;

/** A footer's bytes, with the trailer that ends a file. */
export function withTrailer(footer: Uint8Array): Buffer {
  const length = Buffer.alloc(TRAILER_BYTES - MAGIC.length);
  length.writeUInt32LE(footer.length);
  return Buffer.concat([footer, length, MAGIC]);
}

/** `end` is a file, or as much of its end as has the trailer. */
export function footerLength(end: Uint8Array): number {
  const trailer = Buffer.from(end.subarray(-TRAILER_BYTES));
  if (!trailer.subarray(4).equals(MAGIC)) throw new Error('its footer is missing, so it may be cut short');
  return trailer.readUInt32LE();
}

export function footerOf(file: Uint8Array): Uint8Array {
  return file.subarray(-TRAILER_BYTES - footerLength(file), -TRAILER_BYTES);
}

// The IDs of fields, by struct.
export const FILE = { version: 1, schema: 2, rows: 3, rowGroups: 4, notes: 5, createdBy: 6, columnOrders: 7 };
export const NOTE = { key: 1, value: 2 };
export const ELEMENT = { type: 1, repetition: 3, name: 4, children: 5, convertedType: 6, logicalType: 10 };
export const ROW_GROUP = { columns: 1, plainSize: 2, rows: 3, sorting: 4, offset: 5, size: 6, ordinal: 7 };
export const CHUNK = { offset: 2, metadata: 3, offsetIndex: 4, offsetIndexSize: 5 };
/** The places and sizes of a chunk's offset index and column index. */
export const PAGE_INDEXES = [4, 5, 6, 7];
export const METADATA = {
  ...{ type: 1, encodings: 2, path: 3, codec: 4, entries: 5, plainSize: 6, size: 7 },
  ...{ dataPage: 9, indexPage: 10, dictionaryPage: 11, statistics: 12, bloomFilter: 14, bloomFilterSize: 15 },
};
export const STATISTICS = { nulls: 3, greatest: 5, least: 6 };
export const OFFSET_INDEX = { locations: 1 };
export const LOCATION = { offset: 1, size: 2, firstRow: 3 };
export const PAGE = { type: 1, plainSize: 2, size: 3, crc: 4, data: 5, dictionary: 7, secondVersion: 8 };
/** The header of a dictionary page has only the first two. */
export const VALUES = { entries: 1, encoding: 2, definitionEncoding: 3, repetitionEncoding: 4 };
export const LOGICAL_TYPE = { string: 1, list: 3, timestamp: 8 };
export const TIMESTAMP = { isUtc: 1, unit: 2 };
export const TIME_UNIT = { millis: 1 };
export const COLUMN_ORDER = { byType: 1 };

// The values of enums.
export const PHYSICAL_TYPE = { boolean: 0, int32: 1, int64: 2, int96: 3, double: 5, bytes: 6 };
export const CONVERTED_TYPE = { string: 0, list: 3, timestampMillis: 9 };
export const REPETITION = { optional: 1, repeated: 2 };
export const CODEC = { none: 0, hadoopLz4: 5, zstd: 6 };
export const ENCODING = { plain: 0, hybrid: 3, dictionary: 8 };
export const PAGE_TYPE = { data: 0, dictionary: 2 };

/** How each of our kinds of column is stored: its type in the schema, and its form to the kernel. */
export const STORAGE: Record<ColumnKind, { type: number; form: number }> = {
  bool: { type: PHYSICAL_TYPE.boolean, form: VALUE_FORMS.bits },
  int32: { type: PHYSICAL_TYPE.int32, form: VALUE_FORMS.fourBytes },
  int64: { type: PHYSICAL_TYPE.int64, form: VALUE_FORMS.eightBytes },
  float64: { type: PHYSICAL_TYPE.double, form: VALUE_FORMS.eightBytes },
  time: { type: PHYSICAL_TYPE.int64, form: VALUE_FORMS.eightBytes },
  text: { type: PHYSICAL_TYPE.bytes, form: VALUE_FORMS.text },
  texts: { type: PHYSICAL_TYPE.bytes, form: VALUE_FORMS.textList },
};
