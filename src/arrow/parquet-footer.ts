// A Parquet file's footer, from which small files are made: some columns of one row group, under a footer of their own.
import { fromHadoopLz4 } from './lz4.js';
import {
  CHUNK,
  CODEC,
  ELEMENT,
  FILE,
  footerLength,
  MAGIC,
  METADATA,
  NOTE,
  PAGE,
  PAGE_INDEXES,
  PHYSICAL_TYPE,
  ROW_GROUP,
  TRAILER_BYTES,
  withTrailer,
} from './parquet-format.js';
import {
  countOf,
  fieldOf,
  listOf,
  readStruct,
  readText,
  structOf,
  Thrift,
  type ThriftStruct,
  withValue,
  writeCount,
  writeList,
  writeStruct,
} from './thrift.js';

/** Bytes that can be read in any order. */
export interface Seekable {
  size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** WebAssembly has 4 GiB in all, for these bytes and for what they decode to. */
const LARGEST_PART = 1 << 30;

/** The fields of a chunk that say where something other than its data pages lies. */
const OTHER_PLACES = [
  METADATA.dictionaryPage,
  METADATA.indexPage,
  METADATA.bloomFilter,
  METADATA.bloomFilterSize,
];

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
    const length = footerLength(await file.read(Math.max(end, 0), TRAILER_BYTES));
    if (length > Math.min(end, LARGEST_PART)) throw new Error('its footer is damaged');
    return new ParquetFooter(file, readStruct(await file.read(end - length, length)));
  }

  private constructor(
    private readonly file: Seekable,
    private readonly fields: ThriftStruct,
  ) {
    this.rowGroups = listOf(fields, FILE.rowGroups);
    const [root, ...elements] = listOf(fields, FILE.schema);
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
      column.hasInt96 ||= countOf(element, ELEMENT.type) === PHYSICAL_TYPE.int96;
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
    withValue(footer, FILE.schema, writeList([writeStruct(root), ...columns.flatMap((one) => one.elements)]));
    withValue(footer, FILE.rows, writeCount(group ? countOf(group, ROW_GROUP.rows) : 0));
    withValue(footer, FILE.rowGroups, writeList(group ? [writeStruct(group)] : []));
    if (arrowSchema) addNotes(footer, { [ARROW_SCHEMA]: Buffer.from(arrowSchema).toString('base64') });

    const bytes = writeStruct(footer);
    return Buffer.concat([...pages, withTrailer(bytes)]);
  }

  /** Adds the columns' pages to `pages`, and gives the row group that finds them there. */
  private async moveGroup(bytes: Uint8Array, columns: Column[], pages: Uint8Array[]): Promise<ThriftStruct> {
    const group = readStruct(bytes);
    const chunks = listOf(group, ROW_GROUP.columns);
    const moved: Uint8Array[] = [];
    let to = MAGIC.length;
    for (const leaf of columns.flatMap(({ leaves }) => leaves)) {
      const chunk = readStruct(chunks[leaf] ?? new Uint8Array(0));
      const metadata = structOf(chunk, CHUNK.metadata);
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
      for (const id of OTHER_PLACES) metadata.delete(id);
      for (const id of PAGE_INDEXES) chunk.delete(id);
      moved.push(writeStruct(withValue(chunk, CHUNK.metadata, writeStruct(metadata))));
      to += length;
    }
    group.delete(ROW_GROUP.sorting);
    return withValue(group, ROW_GROUP.columns, writeList(moved));
  }
}

/** Adds notes to a footer, in place of any that have their keys. */
export function addNotes(footer: ThriftStruct, notes: Record<string, string>): ThriftStruct {
  const kept = footer.has(FILE.notes)
    ? listOf(footer, FILE.notes).filter((note) => !Object.hasOwn(notes, keyOf(note)))
    : [];
  const added = Object.entries(notes).map(([key, value]) =>
    Thrift.struct({ [NOTE.key]: Thrift.text(key), [NOTE.value]: Thrift.text(value) }),
  );
  return footer.set(FILE.notes, Thrift.list([...kept.map((value) => ({ ...added[0], value })), ...added]));
}

export const keyOf = (note: Uint8Array): string => readText(fieldOf(readStruct(note), NOTE.key).value);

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
