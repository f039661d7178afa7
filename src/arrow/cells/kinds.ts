// Sorts Arrow's many types into the few that formats tell apart.
import type { Data, DataType, Dictionary, Type } from 'apache-arrow';
import { OldnewsError } from '../../errors.js';

/** Arrow's type IDs, as its format fixes them. Importing them would load the library, which is slow to start. */
export const TYPE = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  fixedSizeBinary: 15,
  fixedSizeList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  binaryView: 23,
  utf8View: 24,
} as const satisfies Record<string, Type>;

const KINDS = {
  integer: [TYPE.int],
  float: [TYPE.float],
  decimal: [TYPE.decimal],
  boolean: [TYPE.bool],
  timestamp: [TYPE.timestamp],
  date: [TYPE.date],
  text: [TYPE.utf8, TYPE.largeUtf8, TYPE.utf8View, TYPE.null, TYPE.time, TYPE.duration, TYPE.interval],
  binary: [TYPE.binary, TYPE.largeBinary, TYPE.fixedSizeBinary, TYPE.binaryView],
  nested: [TYPE.list, TYPE.largeList, TYPE.fixedSizeList, TYPE.struct, TYPE.map],
};

export type Kind = keyof typeof KINDS;

export function kindOf(type: DataType): Kind {
  if (type.typeId === TYPE.dictionary) return kindOf((type as Dictionary).dictionary);
  for (const [kind, ids] of Object.entries<Type[]>(KINDS)) if (ids.includes(type.typeId)) return kind as Kind;
  throw new OldnewsError(`a column of type ${type} has no form as text. Write Arrow, or leave it out.`);
}

/** `id`, `user_id`, `USER_ID`: a name for a thing, which no reader may round or add up. */
export function isIdColumn(name: string): boolean {
  return /(^|_)id$/i.test(name);
}

/** Does something with a row of one column. */
export type PerRow<T> = (row: number) => T;

/** Deals with nulls and dictionaries, so that `ofValues` meets only rows that hold a plain value. */
export function perRow<T>(data: Data, ofNull: () => T, ofValues: (data: Data) => PerRow<T>): PerRow<T> {
  if (data.typeId === TYPE.null) return ofNull;
  const ofValue = data.dictionary
    ? throughDictionary(data.values, data.dictionary.data, (chunk) => perRow(chunk, ofNull, ofValues))
    : ofValues(data);
  const { nullBitmap, offset } = data;
  if (data.nullCount === 0 || !nullBitmap?.length) return ofValue;
  return (row) => (isBitSet(nullBitmap, offset + row) ? ofValue(row) : ofNull());
}

export function isBitSet(bits: Uint8Array, at: number): boolean {
  return (bits[at >> 3] & (1 << (at & 7))) !== 0;
}

function throughDictionary<T>(
  indices: ArrayLike<number | bigint>,
  chunks: readonly Data[],
  ofChunk: (chunk: Data) => PerRow<T>,
): PerRow<T> {
  const readers = chunks.map(ofChunk);
  return (row) => {
    let index = Number(indices[row]);
    let chunk = 0;
    while (index >= chunks[chunk].length) index -= chunks[chunk++].length;
    return readers[chunk](index);
  };
}
