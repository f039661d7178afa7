// A Parquet file's footer, from which small files are made: some columns of one row group, under a footer of their own.
import { fromHadoopLz4 } from './lz4.js';
import {
  readCount,
  readList,
  readStruct,
  type ThriftField,
  type ThriftStruct,
  writeCount,
  writeStruct,
  writeStructList,
} from './thrift.js';

/** Bytes that can be read in any order. */
export interface Seekable {
  size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
}

export const MAGIC = Buffer.from('PAR1');
/** A file ends with the footer's length, and then the magic again. */
export const TRAILER_BYTES = 8;

/** A footer's bytes, with the trailer that ends a file. */
export function withTrailer(footer: Uint8Array): Uint8Array {
  const length = Buffer.alloc(TRAILER_BYTES - MAGIC.length);
  length.writeUInt32LE(footer.length);
  return Buffer.concat([footer, length, MAGIC]);
}

/** WebAssembly has 4 GiB in all, for these bytes and for what they decode to. */
const LARGEST_PART = 1 << 30;

// Field IDs and values in the format's parquet.thrift.
const FILE = { schema: 2, rows: 3, rowGroups: 4, keyValues: 5, columnOrders: 7 };
const ELEMENT = { type: 1, children: 5 };
const ROW_GROUP = { columns: 1, rows: 3, sorting: 4 };
const CHUNK = { metadata: 3, pageIndexes: [4, 5, 6, 7] };
const METADATA = { codec: 4, size: 7, dataPage: 9, dictionaryPage: 11, others: [10, 14, 15] };
const KEY_VALUE = { key: 1, value: 2 };
const PAGE = { plainSize: 2, size: 3, crc: 4, secondVersion: 8 };
const CODEC = { none: 0, hadoopLz4: 5 };
const INT96 = 3;
const THRIFT = { binary: 8, list: 9 };

const ARROW_SCHEMA = 'ARROW:schema';

/** A column at the top of the schema. A nested one has several elements, and a chunk of pages for each leaf. */
interface Column {
  elements: Uint8Array[];
  leaves: number[];
  hasInt96: boolean;
}

export class ParquetFooter {
  readonly columns: Column[] = [];
  readonly rowGroups: Uint8Array[];
  private readonly root: Uint8Array;

  static async of(file: Seekable): Promise<ParquetFooter> {
    const end = file.size - TRAILER_BYTES;
    const trailer = Buffer.from(await file.read(Math.max(end, 0), TRAILER_BYTES));
    if (!trailer.subarray(4).equals(MAGIC)) throw new Error('its footer is missing, so it may be cut short');
    const length = trailer.readUInt32LE();
    if (length > Math.min(end, LARGEST_PART)) throw new Error('its footer is damaged');
    return new ParquetFooter(file, readStruct(await file.read(end - length, length)));
  }

  private constructor(
    private readonly file: Seekable,
    private readonly fields: ThriftStruct,
  ) {
    this.rowGroups = readList(fieldOf(fields, FILE.rowGroups).value);
    const [root, ...elements] = readList(fieldOf(fields, FILE.schema).value);
    this.root = root;
    // The schema is a tree written depth first, in which each group says how many children it has.
    let awaited = 0;
    let leaves = 0;
    for (const bytes of elements) {
      if (awaited === 0) this.columns.push({ elements: [], leaves: [], hasInt96: false });
      const column = this.columns[this.columns.length - 1];
      const element = readStruct(bytes);
      const children = countOf(element, ELEMENT.children);
      awaited = Math.max(awaited - 1, 0) + children;
      column.elements.push(bytes);
      if (children === 0 && element.has(ELEMENT.type)) column.leaves.push(leaves++);
      column.hasInt96 ||= countOf(element, ELEMENT.type) === INT96;
    }
  }

  /**
   * A whole file of the columns at these places, with one row group or none. `arrowSchema` is an Arrow schema message
   * that tells the reader which types to give.
   */
  async part(places: number[], rowGroup?: Uint8Array, arrowSchema?: Uint8Array): Promise<Buffer> {
    const columns = places.map((place) => this.columns[place]);
    const pages: Uint8Array[] = [MAGIC];
    const group = rowGroup && (await this.moveGroup(rowGroup, columns, pages));
    const root = withValue(readStruct(this.root), ELEMENT.children, writeCount(columns.length));

    const footer = new Map(this.fields);
    footer.delete(FILE.columnOrders);
    withValue(
      footer,
      FILE.schema,
      writeStructList([writeStruct(root), ...columns.flatMap((one) => one.elements)]),
    );
    withValue(footer, FILE.rows, writeCount(group ? countOf(group, ROW_GROUP.rows) : 0));
    withValue(footer, FILE.rowGroups, writeStructList(group ? [writeStruct(group)] : []));
    if (arrowSchema)
      footer.set(FILE.keyValues, { type: THRIFT.list, value: this.keyValuesWith(arrowSchema) });

    const bytes = writeStruct(footer);
    return Buffer.concat([...pages, withTrailer(bytes)]);
  }

  /** Adds the columns' pages to `pages`, and gives the row group that finds them there. */
  private async moveGroup(bytes: Uint8Array, columns: Column[], pages: Uint8Array[]): Promise<ThriftStruct> {
    const group = readStruct(bytes);
    const chunks = readList(fieldOf(group, ROW_GROUP.columns).value);
    const moved: Uint8Array[] = [];
    let to = MAGIC.length;
    for (const leaf of columns.flatMap(({ leaves }) => leaves)) {
      const chunk = readStruct(chunks[leaf] ?? new Uint8Array(0));
      const metadata = readStruct(fieldOf(chunk, CHUNK.metadata).value);
      const size = countOf(metadata, METADATA.size);
      const data = countOf(metadata, METADATA.dataPage);
      const dictionary = countOf(metadata, METADATA.dictionaryPage);
      // An offset of zero means that there is no such page.
      const from = Math.min(data || dictionary, dictionary || data);
      if (from + size > this.file.size) throw new Error('its footer points past its end');
      if (to + size > LARGEST_PART) throw new Error('a row group is larger than the limit of 1 GiB');
      const packed = await this.file.read(from, size);
      const plain =
        countOf(metadata, METADATA.codec) === CODEC.hadoopLz4 ? withoutHadoopLz4(packed) : undefined;
      const { length } = plain ?? packed;
      pages.push(plain ?? packed);
      if (plain) withValue(metadata, METADATA.codec, writeCount(CODEC.none));

      // The library reads on from the first page, and knows a dictionary by its own header.
      withValue(metadata, METADATA.size, writeCount(length));
      withValue(metadata, METADATA.dataPage, writeCount(to));
      metadata.delete(METADATA.dictionaryPage);
      for (const id of METADATA.others) metadata.delete(id);
      for (const id of CHUNK.pageIndexes) chunk.delete(id);
      moved.push(writeStruct(withValue(chunk, CHUNK.metadata, writeStruct(metadata))));
      to += length;
    }
    group.delete(ROW_GROUP.sorting);
    return withValue(group, ROW_GROUP.columns, writeStructList(moved));
  }

  private keyValuesWith(arrowSchema: Uint8Array): Uint8Array {
    const key = textField(ARROW_SCHEMA);
    const isOther = (pair: Uint8Array) =>
      Buffer.compare(fieldOf(readStruct(pair), KEY_VALUE.key).value, key.value) !== 0;
    const pairs = this.fields.get(FILE.keyValues);
    const pair = new Map([
      [KEY_VALUE.key, key],
      [KEY_VALUE.value, textField(Buffer.from(arrowSchema).toString('base64'))],
    ]);
    return writeStructList([...(pairs ? readList(pairs.value).filter(isOther) : []), writeStruct(pair)]);
  }
}

/**
 * A chunk's pages, uncompressed. The library misreads a page that Hadoop has split into several blocks, as it does
 * any large one. Undefined for the other things that old writers have meant by this codec, which the library knows.
 */
function withoutHadoopLz4(chunk: Uint8Array): Buffer | undefined {
  const parts: Uint8Array[] = [];
  for (let at = 0; at < chunk.length; ) {
    const header = readStruct(chunk.subarray(at));
    const start = at + writeStruct(header).length;
    at = start + countOf(header, PAGE.size);
    if (header.has(PAGE.secondVersion)) return undefined;
    let page: Uint8Array;
    try {
      page = fromHadoopLz4(chunk.subarray(start, at));
    } catch {
      return undefined;
    }
    if (page.length !== countOf(header, PAGE.plainSize)) return undefined;
    header.delete(PAGE.crc);
    parts.push(writeStruct(withValue(header, PAGE.size, writeCount(page.length))), page);
  }
  return Buffer.concat(parts);
}

function fieldOf(struct: ThriftStruct, id: number): ThriftField {
  const field = struct.get(id);
  if (!field) throw new Error('its footer is damaged');
  return field;
}

function countOf(struct: ThriftStruct, id: number): number {
  const field = struct.get(id);
  const count = field ? readCount(field.value) : 0;
  // In Thrift's zigzag form, a negative number reads as a half.
  if (!Number.isInteger(count)) throw new Error('its footer is damaged');
  return count;
}

function withValue(struct: ThriftStruct, id: number, value: Uint8Array): ThriftStruct {
  return struct.set(id, { type: fieldOf(struct, id).type, value });
}

/** A length, unlike a count, is written undoubled. */
function textField(ascii: string): ThriftField {
  return { type: THRIFT.binary, value: Buffer.concat([writeCount(ascii.length / 2), Buffer.from(ascii)]) };
}
