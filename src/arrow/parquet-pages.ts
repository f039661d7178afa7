// Reads chosen rows of single columns from the Parquet that the store writes, decoding only the pages that hold them.
//
// parquet-wasm, which reads everyone else's Parquet, cannot skip a page, and takes three times as long over a whole
// column. This reader knows only what our own encoder writes: zstd, version 1 data pages, plain or dictionary values,
// and an offset index. The names are those of parquet.thrift.
import { ColumnDecoder, type Page, VALUE_FORMS } from '../kernel/pages.js';
import { decompressFrame } from '../kernel/zstd.js';
import type { ColumnKind, PlainColumn } from './plain.js';
import { readCount, readList, readStruct, type ThriftStruct } from './thrift.js';

// The IDs of the fields that are read, by struct.
const FILE_META_DATA = { rowGroups: 4 };
const ROW_GROUP = { columns: 1, numRows: 3 };
const COLUMN_CHUNK = { metaData: 3, offsetIndexOffset: 4, offsetIndexLength: 5 };
const COLUMN_META_DATA = {
  pathInSchema: 3,
  codec: 4,
  numValues: 5,
  totalUncompressedSize: 6,
  dataPageOffset: 9,
  dictionaryPageOffset: 11,
};
const OFFSET_INDEX = { pageLocations: 1 };
const PAGE_LOCATION = { offset: 1, compressedPageSize: 2, firstRowIndex: 3 };
const PAGE_HEADER = {
  uncompressedPageSize: 2,
  compressedPageSize: 3,
  dataPageHeader: 5,
  dictionaryPageHeader: 7,
};
/** The headers of data pages and of dictionary pages both start so. */
const VALUES_HEADER = { numValues: 1, encoding: 2 };

const FORMS: Record<ColumnKind, number> = {
  bool: VALUE_FORMS.bits,
  int32: VALUE_FORMS.fourBytes,
  int64: VALUE_FORMS.eightBytes,
  float64: VALUE_FORMS.eightBytes,
  time: VALUE_FORMS.eightBytes,
  text: VALUE_FORMS.text,
  texts: VALUE_FORMS.textList,
};

const ZSTD = 6;
const ENCODING = { plain: 0, rleDictionary: 8 };

/** Gives the file's bytes from `start` up to `end`. They need last only until the next call. */
export type ReadRange = (start: number, end: number) => Uint8Array;

interface RowGroup {
  firstRow: number;
  endRow: number;
  chunks: Map<string, { chunk: ThriftStruct; metaData: ThriftStruct }>;
}

export class ParquetPages {
  readonly length: number;
  private readonly groups: RowGroup[] = [];

  constructor(
    footer: Uint8Array,
    private readonly read: ReadRange,
  ) {
    let firstRow = 0;
    for (const group of structsAt(readStruct(footer), FILE_META_DATA.rowGroups)) {
      const chunks = structsAt(group, ROW_GROUP.columns).map((chunk) => {
        const metaData = readStruct(fieldAt(chunk, COLUMN_CHUNK.metaData));
        // A string is its length, which for our names takes one byte, and then its bytes.
        const name = readList(fieldAt(metaData, COLUMN_META_DATA.pathInSchema))[0].subarray(1);
        return [String.fromCharCode(...name), { chunk, metaData }] as const;
      });
      const endRow = firstRow + countAt(group, ROW_GROUP.numRows);
      this.groups.push({ firstRow, endRow, chunks: new Map(chunks) });
      firstRow = endRow;
    }
    this.length = firstRow;
  }

  get names(): string[] {
    return [...(this.groups[0]?.chunks.keys() ?? [])];
  }

  /** The given rows of a column, which are in ascending order, or all of them. */
  column(name: string, kind: ColumnKind, rows?: Uint32Array): PlainColumn {
    const chunkOf = ({ chunks }: RowGroup) => chunks.get(name) ?? unknown('layout');
    const sum = (field: number) =>
      this.groups.reduce((total, group) => total + countAt(chunkOf(group).metaData, field), 0);
    const sizes = [sum(COLUMN_META_DATA.numValues), sum(COLUMN_META_DATA.totalUncompressedSize)] as const;
    const decoder = new ColumnDecoder(FORMS[kind], rows ?? this.length, ...sizes);
    for (const group of this.groups) {
      const { firstRow, endRow } = group;
      if (decoder.nextRow >= endRow) continue;
      const { chunk, metaData } = chunkOf(group);
      if (countAt(metaData, COLUMN_META_DATA.codec) !== ZSTD) unknown('compression');
      if (metaData.has(COLUMN_META_DATA.dictionaryPageOffset)) {
        const start = countAt(metaData, COLUMN_META_DATA.dictionaryPageOffset);
        decoder.setDictionary(this.page(start, countAt(metaData, COLUMN_META_DATA.dataPageOffset)));
      }
      const locations = this.locationsOf(chunk);
      for (const [at, { start, end, row }] of locations.entries()) {
        const pageEnd = firstRow + (locations[at + 1]?.row ?? endRow - firstRow);
        if (decoder.nextRow < pageEnd) decoder.addPage(this.page(start, end), firstRow + row);
      }
    }
    if (decoder.count('rows') < (rows?.length ?? this.length))
      throw new Error('a column has fewer rows than its file');
    return columnOf(decoder, kind);
  }

  private locationsOf(chunk: ThriftStruct): { start: number; end: number; row: number }[] {
    const offset = countAt(chunk, COLUMN_CHUNK.offsetIndexOffset);
    const index = readStruct(this.read(offset, offset + countAt(chunk, COLUMN_CHUNK.offsetIndexLength)));
    return structsAt(index, OFFSET_INDEX.pageLocations).map((location) => {
      const start = countAt(location, PAGE_LOCATION.offset);
      const end = start + countAt(location, PAGE_LOCATION.compressedPageSize);
      return { start, end, row: countAt(location, PAGE_LOCATION.firstRowIndex) };
    });
  }

  private page(start: number, end: number): Page {
    const bytes = this.read(start, end);
    const header = readStruct(bytes);
    const isDictionary = header.has(PAGE_HEADER.dictionaryPageHeader);
    const values = readStruct(
      fieldAt(header, isDictionary ? PAGE_HEADER.dictionaryPageHeader : PAGE_HEADER.dataPageHeader),
    );
    const encoding = countAt(values, VALUES_HEADER.encoding);
    if (encoding !== ENCODING.plain && encoding !== ENCODING.rleDictionary) unknown('encoding');
    const frame = bytes.subarray(bytes.length - countAt(header, PAGE_HEADER.compressedPageSize));
    return {
      bytes: decompressFrame(frame, countAt(header, PAGE_HEADER.uncompressedPageSize)),
      count: countAt(values, VALUES_HEADER.numValues),
      usesDictionary: encoding === ENCODING.rleDictionary,
    };
  }
}

function columnOf(decoder: ColumnDecoder, kind: ColumnKind): PlainColumn {
  const length = decoder.count('rows');
  const bitsAt = (what: 'validity' | 'cells') => new Uint8Array(decoder.copy(what, (length + 7) >> 3));
  const offsetsAt = (what: 'cells' | 'itemOffsets', count: number) =>
    new Int32Array(decoder.copy(what, 4 * count + 4));
  const text = () => new Uint8Array(decoder.copy('text', decoder.count('textSize')));
  const validity = decoder.count('nulls') > 0 ? bitsAt('validity') : undefined;
  if (kind === 'bool') return { length, validity, bits: bitsAt('cells') };
  if (kind === 'text') return { length, validity, offsets: offsetsAt('cells', length), values: text() };
  if (kind === 'texts') {
    const count = decoder.count('items');
    const items = { length: count, offsets: offsetsAt('itemOffsets', count), values: text() };
    return { length, validity, offsets: offsetsAt('cells', length), items };
  }
  const Values = kind === 'int32' ? Int32Array : kind === 'float64' ? Float64Array : BigInt64Array;
  return { length, validity, values: new Values(decoder.copy('cells', FORMS[kind] * length)) };
}

const fieldAt = (struct: ThriftStruct, id: number) => struct.get(id)?.value ?? unknown('layout');
const countAt = (struct: ThriftStruct, id: number) => readCount(fieldAt(struct, id));
const structsAt = (struct: ThriftStruct, id: number) => readList(fieldAt(struct, id)).map(readStruct);

function unknown(what: string): never {
  throw new Error(`its ${what} is not one that oldnews writes`);
}
