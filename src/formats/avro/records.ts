// The general way to decode a block, through avsc. It reads any schema, and is the twin of flat.ts.
import type avro from 'avsc';
import { OldnewsError } from '../../errors.js';
import type { AvroFile, Block } from './container.js';
import { cellOf } from './schema.js';

export type AvroRecord = Record<string, unknown>;

/** The rows of a block in which no ID is null. They last until the next block is decoded. */
export interface BlockIds {
  /** A column for each ID field asked for. */
  ids: BigInt64Array[];
  /** Where each row starts in the block, so that its other fields can be decoded if it is wanted. */
  starts: Int32Array;
}

export type IdDecoder = (block: Block) => BlockIds;

export const RECORDS_MISMATCH = 'its records do not match its length';

export function* readRecords(type: avro.Type, { rows, bytes }: Block): Generator<[AvroRecord, number]> {
  let start = 0;
  for (let row = 0; row < rows; row++) {
    const { value, offset } = type.decode(bytes, start);
    if (offset < 0) throw new Error(RECORDS_MISMATCH);
    yield [value, start];
    start = offset;
  }
  if (start !== bytes.length) throw new Error(RECORDS_MISMATCH);
}

export function generalIdDecoder(file: AvroFile, fields: avro.types.Field[]): IdDecoder {
  return (block) => {
    const columns = fields.map((): bigint[] => []);
    const starts: number[] = [];
    for (const [record, start] of readRecords(file.type, block)) {
      const ids = fields.map((field) => toId(cellOf(record, field), field, file));
      if (ids.includes(null)) continue;
      for (let at = 0; at < ids.length; at++) columns[at].push(ids[at] as bigint);
      starts.push(start);
    }
    return { ids: columns.map((column) => BigInt64Array.from(column)), starts: Int32Array.from(starts) };
  };
}

const MOST_SHOWN = 40;

/** Blank text is null. */
export function toId(value: unknown, field: avro.types.Field, file: AvroFile): bigint | null {
  if (typeof value !== 'string') return value === null ? null : BigInt(value as number | bigint);
  const text = value.trim();
  if (text === '') return null;
  const id = /^-?\d+$/.test(text) ? BigInt(text) : undefined;
  if (id !== undefined && id === BigInt.asIntN(64, id)) return id;
  throw new OldnewsError(
    `${file.path}: ${field.name} holds ${JSON.stringify(value.slice(0, MOST_SHOWN))}, which is not a whole number of 64 bits. Correct the row, or make that ID null.`,
  );
}
