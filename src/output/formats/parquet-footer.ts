// Reading and editing a Parquet file's footer, chiefly to join files of one schema: their pages end to end, under
// one footer.
//
// parquet-wasm has a streaming writer, but it skips a batch that it fails to write and still ends the file as
// if all were well. Its whole-file writer throws, so we write small files with that and join them.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { MAGIC, TRAILER_BYTES, withTrailer } from '../../arrow/parquet-footer.js';
import {
  readCount,
  readList,
  readStruct,
  type ThriftField,
  type ThriftStruct,
  writeCount,
  writeStruct,
  writeStructList,
} from '../../arrow/thrift.js';

// Field IDs in the format's parquet.thrift.
const FILE = { rows: 3, rowGroups: 4, notes: 5, createdBy: 6 };
/** Thrift's type for text. */
const BINARY = 8;
const NOTE = { key: 1, value: 2 };
const ROW_GROUP = { columns: 1, offsets: [5], ordinal: 7 };
const CHUNK = { offsets: [2], metadata: 3, pageIndexes: [4, 5, 6, 7] };
const METADATA = { size: 7, offsets: [9, 10, 11] };

export class ParquetJoiner {
  private readonly rowGroups: Uint8Array[] = [];
  private rows = 0;
  private pageBytes = 0;

  /** Gives the file's pages, which are to follow the magic and the pages given before. */
  add(file: Uint8Array): Uint8Array {
    const footer = footerOf(file);
    const shift = this.pageBytes;
    this.rows += readCount(fieldOf(footer, FILE.rows).value);
    for (const bytes of readList(fieldOf(footer, FILE.rowGroups).value)) {
      const group = moved(bytes, ROW_GROUP.offsets, shift);
      const columns = fieldOf(group, ROW_GROUP.columns);
      columns.value = writeStructList(readList(columns.value).map((chunk) => this.addChunk(chunk, shift)));
      group.delete(ROW_GROUP.ordinal);
      this.rowGroups.push(writeStruct(group));
    }
    return file.subarray(MAGIC.length, MAGIC.length + this.pageBytes - shift);
  }

  /** Gives the end of the joined file. `template` is any file of the same schema. */
  finish(template: Uint8Array): Uint8Array {
    const footer = footerOf(template);
    fieldOf(footer, FILE.rows).value = writeCount(this.rows);
    fieldOf(footer, FILE.rowGroups).value = writeStructList(this.rowGroups);
    return endOf(footer);
  }

  private addChunk(bytes: Uint8Array, shift: number): Uint8Array {
    const chunk = moved(bytes, CHUNK.offsets, shift);
    // Page indexes are optional, and lie after the pages, in the part of the file that is dropped.
    for (const id of CHUNK.pageIndexes) chunk.delete(id);
    const field = fieldOf(chunk, CHUNK.metadata);
    const metadata = moved(field.value, METADATA.offsets, shift);
    field.value = writeStruct(metadata);
    this.pageBytes += readCount(fieldOf(metadata, METADATA.size).value);
    return writeStruct(chunk);
  }
}

/** The file with these notes in its footer. It has the list already, since Arrow's schema is kept there. */
export function withNotes(file: Uint8Array, notes: Record<string, string>): Uint8Array {
  const footer = footerOf(file);
  const list = fieldOf(footer, FILE.notes);
  const added = Object.entries(notes).map(([key, value]) =>
    writeStruct(
      new Map([
        [NOTE.key, textField(key)],
        [NOTE.value, textField(value)],
      ]),
    ),
  );
  list.value = writeStructList([...readList(list.value), ...added]);
  return Buffer.concat([file.subarray(0, -TRAILER_BYTES - footerLength(file)), endOf(footer)]);
}

/** The library that wrote a file, and the keys of its notes. Undefined if it has no such footer. */
export function originOf(path: string): { createdBy: string; keys: string[] } | undefined {
  const descriptor = openSync(path, 'r');
  const { size } = fstatSync(descriptor);
  const last = (length: number) => {
    const bytes = Buffer.alloc(Math.min(length, size));
    readSync(descriptor, bytes, 0, bytes.length, size - bytes.length);
    return bytes;
  };
  try {
    if (!last(MAGIC.length).equals(MAGIC)) return undefined;
    const footer = footerOf(last(TRAILER_BYTES + footerLength(last(TRAILER_BYTES))));
    const notes = readList(fieldOf(footer, FILE.notes).value).map(readStruct);
    const keys = notes.map((note) => readText(fieldOf(note, NOTE.key).value));
    return { createdBy: readText(fieldOf(footer, FILE.createdBy).value), keys };
  } catch {
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

const endOf = (footer: ThriftStruct) => withTrailer(writeStruct(footer));

function footerLength(file: Uint8Array): number {
  return new DataView(file.buffer, file.byteOffset).getUint32(file.length - TRAILER_BYTES, true);
}

function footerOf(file: Uint8Array): ThriftStruct {
  return readStruct(file.subarray(-TRAILER_BYTES - footerLength(file), -TRAILER_BYTES));
}

function fieldOf(struct: ThriftStruct, id: number): ThriftField {
  const field = struct.get(id);
  if (!field) throw new Error(`a Parquet footer lacks its field ${id}`);
  return field;
}

/** An offset of zero means that there is none. */
function moved(bytes: Uint8Array, offsets: number[], shift: number): ThriftStruct {
  const struct = readStruct(bytes);
  for (const field of offsets.map((id) => struct.get(id))) {
    if (field && readCount(field.value) > 0) field.value = writeCount(readCount(field.value) + shift);
  }
  return struct;
}

/** Text is its length and then its bytes. A length is not in zigzag form, so it is written as a count of half. */
const textField = (text: string): ThriftField => ({
  type: BINARY,
  value: Buffer.concat([writeCount(Buffer.byteLength(text) / 2), Buffer.from(text)]),
});

const readText = (bytes: Uint8Array) =>
  Buffer.from(bytes.subarray(bytes.length - 2 * readCount(bytes))).toString();
