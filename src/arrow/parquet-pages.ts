// Reads chosen rows of single columns from the Parquet that the store writes, decoding only the pages that hold them.
//
// parquet-wasm, which reads everyone else's Parquet, cannot skip a page, and takes three times as long over a whole
// column. This reader knows only what any release has written there: zstd, version 1 data pages, plain or dictionary
// values, and an offset index.
import { ColumnDecoder, type Page } from '../kernel/pages.js';
import { decompressFrame } from '../kernel/zstd.js';
import {
  CHUNK,
  CODEC,
  ENCODING,
  FILE,
  LOCATION,
  METADATA,
  OFFSET_INDEX,
  PAGE,
  ROW_GROUP,
  STORAGE,
  VALUES,
} from './parquet-format.js';
import type { ColumnKind, PlainColumn } from './plain.js';
import { fieldOf, listOf, readCount, readStruct, readText, structOf, type ThriftStruct } from './thrift.js';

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
    for (const group of structsAt(readStruct(footer), FILE.rowGroups)) {
      const chunks = structsAt(group, ROW_GROUP.columns).map((chunk) => {
        const metaData = structOf(chunk, CHUNK.metadata);
        return [readText(listOf(metaData, METADATA.path)[0]), { chunk, metaData }] as const;
      });
      const endRow = firstRow + countAt(group, ROW_GROUP.rows);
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
    const sizes = [sum(METADATA.entries), sum(METADATA.plainSize)] as const;
    const decoder = new ColumnDecoder(STORAGE[kind].form, rows ?? this.length, ...sizes);
    for (const group of this.groups) {
      const { firstRow, endRow } = group;
      if (decoder.nextRow >= endRow) continue;
      const { chunk, metaData } = chunkOf(group);
      if (countAt(metaData, METADATA.codec) !== CODEC.zstd) unknown('compression');
      if (metaData.has(METADATA.dictionaryPage)) {
        const start = countAt(metaData, METADATA.dictionaryPage);
        decoder.setDictionary(this.page(start, countAt(metaData, METADATA.dataPage)));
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
    const offset = countAt(chunk, CHUNK.offsetIndex);
    const index = readStruct(this.read(offset, offset + countAt(chunk, CHUNK.offsetIndexSize)));
    return structsAt(index, OFFSET_INDEX.locations).map((location) => {
      const start = countAt(location, LOCATION.offset);
      const end = start + countAt(location, LOCATION.size);
      return { start, end, row: countAt(location, LOCATION.firstRow) };
    });
  }

  private page(start: number, end: number): Page {
    const bytes = this.read(start, end);
    const header = readStruct(bytes);
    const values = structOf(header, header.has(PAGE.dictionary) ? PAGE.dictionary : PAGE.data);
    const encoding = countAt(values, VALUES.encoding);
    if (encoding !== ENCODING.plain && encoding !== ENCODING.dictionary) unknown('encoding');
    const frame = bytes.subarray(bytes.length - countAt(header, PAGE.size));
    return {
      bytes: decompressFrame(frame, countAt(header, PAGE.plainSize)),
      count: countAt(values, VALUES.entries),
      usesDictionary: encoding === ENCODING.dictionary,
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
  return { length, validity, values: new Values(decoder.copy('cells', STORAGE[kind].form * length)) };
}

const countAt = (struct: ThriftStruct, id: number) => readCount(fieldOf(struct, id).value);
const structsAt = (struct: ThriftStruct, id: number) => listOf(struct, id).map(readStruct);

function unknown(what: string): never {
  throw new Error(`its ${what} is not one that oldnews writes`);
}
