// Parquet and Arrow files as tables. Their rows become JSON lines, as `export` would write them, so that nested
// columns are read as any record is and a filter has lines to pass on.
import type { FileHandle } from 'node:fs/promises';
import {
  CompressionType,
  compressionRegistry,
  type Data,
  type RecordBatch,
  RecordBatchReader,
  type Schema,
} from 'apache-arrow';
import { select } from '../arrow/batch.js';
import { boundLists } from '../arrow/bound-lists.js';
import { type JsonFlavour, objectWriter, plainJson } from '../arrow/cells/json.js';
import { kindOf, TYPE } from '../arrow/cells/kinds.js';
import { scalars, scalarText } from '../arrow/cells/scalars.js';
import { TextBuffer } from '../arrow/cells/text-buffer.js';
import { valueReaders } from '../arrow/cells/values.js';
import { fromLz4Frame } from '../arrow/lz4.js';
import { messageOf, OldnewsError } from '../errors.js';
import type { ByteReader, Region } from '../input/byte-reader.js';
import { Gap } from '../input/gap.js';
import { ownCopy } from '../input/own-copy.js';
import { LINE_FEED } from '../input/text/bytes.js';
import { PIECE_SIZE, type Piece } from '../input/text/cutter.js';
import { floatText, type Table } from './table.js';

type Batches = (columns?: readonly string[]) => AsyncGenerator<RecordBatch>;

const SAMPLE = 200;
const ARROW_MAGIC = 'ARROW1';

export async function* openParquet(file: Region): AsyncGenerator<Table | Gap> {
  const { readParquet, readParquetSchema } = await import('../arrow/parquet.js');
  let table: Table;
  try {
    const schema = await readParquetSchema(file);
    table = await tableOf('parquet', schema, readParquet(file), (columns) => readParquet(file, columns));
  } catch (error) {
    return yield gapOf('parquet', error);
  }
  yield table;
}

/** Arrow's file form, which is Feather, is read by the index at its end. */
export function openArrowFile(file: Region): AsyncGenerator<Table | Gap> {
  let reads = 0;
  // The library reads in any order only from what looks like one of Node's file handles.
  const handle = {
    fd: -1,
    stat: async () => file,
    close: async () => {},
    async read(buffer: Uint8Array, offset: number, length: number, position: number) {
      const bytes = await file.read(position, length);
      if (position < 0 || bytes.length < length) throw new Error('it is cut short');
      // A damaged index can claim billions of batches, and no sound one is read a few bytes at a time.
      if (++reads > file.size / 4) throw new Error('its index is damaged');
      buffer.set(bytes, offset);
      return { buffer, bytesRead: length };
    },
  };
  return openArrow(async () => {
    const end = Buffer.from(await file.read(file.size - ARROW_MAGIC.length, ARROW_MAGIC.length));
    if (end.toString() !== ARROW_MAGIC) throw new Error('it is cut short');
    return RecordBatchReader.from(handle as unknown as FileHandle);
  });
}

export function openArrowStream(bytes: ByteReader): AsyncGenerator<Table | Gap> {
  return openArrow(() => RecordBatchReader.from(messagesOf(bytes)));
}

async function* openArrow(readerOf: () => Promise<RecordBatchReader>): AsyncGenerator<Table | Gap> {
  boundLists();
  // The registry is shared with a program that uses Arrow itself, and may have a decoder of its own.
  if (!compressionRegistry.get(CompressionType.LZ4_FRAME))
    compressionRegistry.set(CompressionType.LZ4_FRAME, { decode: fromLz4Frame });
  let table: Table;
  try {
    const reader = await readerOf();
    const { schema } = await reader.open();
    if (!schema) throw new Error('it has no schema');
    const batches = async function* () {
      for await (const batch of reader) {
        if (!isSound(batch.data)) throw new Error('a batch of its rows is damaged');
        if (batch.numRows > 0) yield batch;
      }
    };
    table = await tableOf('arrow', schema, batches());
  } catch (error) {
    return yield gapOf('arrow', error);
  }
  yield table;
}

/** The library checks nothing, and a length, an offset or a code that points outside its buffer would be followed. */
function isSound(data: Data): boolean {
  const { length, values, valueOffsets, children, dictionary, stride, typeId } = data;
  if (!(length >= 0) || ![...children, ...(dictionary?.data ?? [])].every(isSound)) return false;
  if (length === 0 || typeId === TYPE.null) return true;
  if (typeId === TYPE.bool) return 8 * values.length >= length;
  for (let row = 0; dictionary && row < length; row++)
    if (data.getValid(row) && !(values[row] >= 0 && values[row] < dictionary.length)) return false;
  if (!valueOffsets) return (values ? [values] : children).every((one) => one.length >= length * stride);
  for (let row = 0; row < length; row++) if (!(valueOffsets[row] <= valueOffsets[row + 1])) return false;
  return valueOffsets[0] >= 0 && valueOffsets[length] <= (children[0] ?? values).length;
}

/** The library stops asking at the mark that ends a stream. If it asks past the last byte, that mark is missing. */
async function* messagesOf(bytes: ByteReader): AsyncGenerator<Uint8Array> {
  for await (const chunk of bytes) {
    if (chunk instanceof Gap) throw new Error(chunk.cause);
    // The library takes views of wider numbers, which must be aligned.
    yield ownCopy([chunk]);
  }
  throw new Error('it is cut short');
}

/** `all` is begun for the sample, and carried on unless `some` can save reading columns that are not wanted. */
async function tableOf(
  format: Table['format'],
  schema: Schema,
  all: AsyncGenerator<RecordBatch>,
  some?: Batches,
): Promise<Table> {
  const first: RecordBatch | undefined = (await all.next()).value;
  const readers = first ? valueReaders(first) : [];
  const textsOf = (row: number) =>
    readers.map((read) => read(row)).map((value) => (value === null ? null : scalarText(value)));
  async function* batches(columns?: readonly string[]): AsyncGenerator<RecordBatch | Gap> {
    try {
      if (some && columns && columns.length < schema.fields.length) return yield* some(columns);
      if (first) yield columns ? select(first, columns) : first;
      for await (const batch of all) yield columns ? select(batch, columns) : batch;
    } catch (error) {
      yield gapOf(format, error);
    }
  }
  return {
    kind: 'table',
    format,
    names: schema.fields.map(({ name }) => name),
    sample: Array.from({ length: Math.min(first?.numRows ?? 0, SAMPLE) }, (_, row) => textsOf(row)),
    fields: schema.fields,
    schema,
    batches,
    async *pieces(columns) {
      for await (const batch of batches(columns)) {
        if (batch instanceof Gap) yield { text: new Uint8Array(0), afterGap: false, gap: batch };
        else yield* linesOf(batch);
      }
    },
  };
}

const withRoundingShown: JsonFlavour = (name, data, out) => {
  if (kindOf(data.type) !== 'float') return plainJson(name, data, out);
  const read = scalars(data);
  return (row) => out.text(Number.isFinite(read(row)) ? floatText(read(row) as number) : 'null');
};

function* linesOf(batch: RecordBatch): Generator<Piece> {
  const out = new TextBuffer();
  const writeRow = objectWriter(batch.schema.names.map(String), batch.data.children, out, withRoundingShown);
  for (let row = 0; row < batch.numRows; row++) {
    writeRow(row);
    out.byte(LINE_FEED);
    if (out.length < PIECE_SIZE && row < batch.numRows - 1) continue;
    yield { text: ownCopy([out.bytes.subarray(0, out.length)]), afterGap: false };
    out.length = 0;
  }
}

/** Whatever a library makes of a bad file is damage to that file alone. */
function gapOf(format: Table['format'], error: unknown): Gap {
  const cause = messageOf(error instanceof OldnewsError ? (error.cause ?? error) : error);
  const name = format === 'arrow' ? 'Arrow' : 'Parquet';
  if (format === 'arrow' && /codec|compress/i.test(cause)) {
    const remedy = `Write it again with compression='lz4', or as Parquet.`;
    return new Gap('it is Arrow with columns in zstd, which oldnews does not read', remedy);
  }
  return new Gap(`it cannot be read as ${name} (${cause})`);
}
