// Reading and editing a Parquet file's footer, chiefly to join files of one schema: their pages end to end, under
// one footer.
//
// parquet-wasm has a streaming writer, but it skips a batch that it fails to write and still ends the file as
// if all were well. Its whole-file writer throws, so we write small files with that and join them.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { addNotes, keyOf } from '../../arrow/parquet-footer.js';
import {
  CHUNK,
  FILE,
  footerLength,
  footerOf,
  MAGIC,
  METADATA,
  PAGE_INDEXES,
  ROW_GROUP,
  TRAILER_BYTES,
  withTrailer,
} from '../../arrow/parquet-format.js';
import {
  countOf,
  fieldOf,
  listOf,
  readList,
  readStruct,
  readText,
  type ThriftStruct,
  withValue,
  writeCount,
  writeList,
  writeStruct,
} from '../../arrow/thrift.js';

export class ParquetJoiner {
  private readonly rowGroups: Uint8Array[] = [];
  private rows = 0;
  private pageBytes = 0;

  /** Gives the file's pages, which are to follow the magic and the pages given before. */
  add(file: Uint8Array): Uint8Array {
    const footer = fieldsOf(file);
    const shift = this.pageBytes;
    this.rows += countOf(footer, FILE.rows);
    for (const bytes of listOf(footer, FILE.rowGroups)) {
      const group = moved(bytes, [ROW_GROUP.offset], shift);
      const columns = fieldOf(group, ROW_GROUP.columns);
      columns.value = writeList(readList(columns.value).map((chunk) => this.addChunk(chunk, shift)));
      group.delete(ROW_GROUP.ordinal);
      this.rowGroups.push(writeStruct(group));
    }
    return file.subarray(MAGIC.length, MAGIC.length + this.pageBytes - shift);
  }

  /** Gives the end of the joined file. `template` is any file of the same schema. */
  finish(template: Uint8Array): Uint8Array {
    const footer = fieldsOf(template);
    fieldOf(footer, FILE.rows).value = writeCount(this.rows);
    fieldOf(footer, FILE.rowGroups).value = writeList(this.rowGroups);
    return endOf(footer);
  }

  private addChunk(bytes: Uint8Array, shift: number): Uint8Array {
    const chunk = moved(bytes, [CHUNK.offset], shift);
    // Page indexes are optional, and lie after the pages, in the part of the file that is dropped.
    for (const id of PAGE_INDEXES) chunk.delete(id);
    const field = fieldOf(chunk, CHUNK.metadata);
    const metadata = moved(
      field.value,
      [METADATA.dataPage, METADATA.indexPage, METADATA.dictionaryPage],
      shift,
    );
    field.value = writeStruct(metadata);
    this.pageBytes += countOf(metadata, METADATA.size);
    return writeStruct(chunk);
  }
}

export function withNotes(file: Uint8Array, notes: Record<string, string>): Uint8Array {
  const body = file.subarray(0, -TRAILER_BYTES - footerLength(file));
  return Buffer.concat([body, endOf(addNotes(fieldsOf(file), notes))]);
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
    const footer = fieldsOf(last(TRAILER_BYTES + footerLength(last(TRAILER_BYTES))));
    const keys = listOf(footer, FILE.notes).map(keyOf);
    return { createdBy: readText(fieldOf(footer, FILE.createdBy).value), keys };
  } catch {
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

const endOf = (footer: ThriftStruct) => withTrailer(writeStruct(footer));

const fieldsOf = (file: Uint8Array) => readStruct(footerOf(file));

/** An offset of zero means that there is none. */
function moved(bytes: Uint8Array, offsets: number[], shift: number): ThriftStruct {
  const struct = readStruct(bytes);
  for (const id of offsets)
    if (countOf(struct, id) > 0) withValue(struct, id, writeCount(countOf(struct, id) + shift));
  return struct;
}
