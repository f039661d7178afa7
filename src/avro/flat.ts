// The fast way to decode a block's IDs, for records of primitives whose IDs are int or long. It makes no
// object, string or BigInt: an ID goes from its varint to a column as two 32-bit words, and the rest is skipped.
import type avro from 'avsc';
import { type IdDecoder, RECORDS_MISMATCH } from './records.js';
import { branchNames, fieldsOf, isUnion } from './schema.js';

const VARINT = -1;
const COUNTED_BYTES = -2;

/** How each type is stored: one of the two forms above, or a fixed number of bytes. */
const FORMS: Record<string, number | undefined> = {
  null: 0,
  boolean: 1,
  float: 4,
  double: 8,
  int: VARINT,
  long: VARINT,
  string: COUNTED_BYTES,
  bytes: COUNTED_BYTES,
};

interface Step {
  union: boolean;
  /** The form of each branch. */
  forms: Int32Array;
  /** The ID column that the field fills, or -1. */
  column: number;
}

/** Gives nothing for a schema that needs the general decoder. */
export function flatIdDecoder(type: avro.Type, idFields: avro.types.Field[]): IdDecoder | undefined {
  const steps: Step[] = [];
  for (const field of fieldsOf(type)) {
    const forms = branchNames(field.type).map((name) => FORMS[name]);
    const column = idFields.indexOf(field);
    if (!forms.every((form) => form !== undefined)) return undefined;
    if (column >= 0 && forms.includes(COUNTED_BYTES)) return undefined;
    steps.push({ union: isUnion(field.type), forms: Int32Array.from(forms), column });
  }

  return ({ rows, bytes }) => {
    // An ID takes a byte at least, which keeps a damaged count from asking for gigabytes.
    if (rows > bytes.length) throw new Error(RECORDS_MISMATCH);
    const ids = idFields.map(() => new BigInt64Array(rows));
    const starts = new Int32Array(rows);
    const words = ids.map((column) => new Int32Array(column.buffer));
    const kept = decodeRows(new Cursor(bytes), steps, words, starts);
    return { ids: ids.map((column) => column.subarray(0, kept)), starts: starts.subarray(0, kept) };
  };
}

/** A row with a null ID is overwritten by the next. Returns the number kept. */
function decodeRows(cursor: Cursor, steps: Step[], words: Int32Array[], starts: Int32Array): number {
  let kept = 0;
  for (let row = 0; row < starts.length; row++) {
    starts[kept] = cursor.at;
    let whole = true;
    for (let field = 0; field < steps.length; field++) {
      const { union, forms, column } = steps[field];
      const form = forms[union ? cursor.readBelow(forms.length) : 0];
      if (form === VARINT) {
        cursor.readLong();
        if (column < 0) continue;
        words[column][2 * kept] = cursor.low;
        words[column][2 * kept + 1] = cursor.high;
      } else {
        const size = form === COUNTED_BYTES ? cursor.readBelow(cursor.bytes.length) : form;
        cursor.at += size;
        if (column >= 0) whole = false;
      }
    }
    if (whole) kept++;
  }
  if (cursor.at !== cursor.bytes.length) throw new Error(RECORDS_MISMATCH);
  return kept;
}

class Cursor {
  at = 0;
  /** The words of the long that was read last. */
  low = 0;
  high = 0;

  constructor(readonly bytes: Uint8Array) {}

  /** Reads a zigzag varint: seven bits a byte, lowest first, with the sign in the lowest bit of all. */
  readLong(): void {
    const { bytes } = this;
    let { at } = this;
    let low = 0;
    let high = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      if (at >= bytes.length || shift > 63) throw new Error(RECORDS_MISMATCH);
      byte = bytes[at++];
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift === 28) high = bits >> 4;
      else if (shift > 32) high |= bits << (shift - 32);
    }
    const sign = -(low & 1);
    this.low = ((low >>> 1) | (high << 31)) ^ sign;
    this.high = (high >>> 1) ^ sign;
    this.at = at;
  }

  /** Reads a union's branch or a length. */
  readBelow(limit: number): number {
    this.readLong();
    if (this.high !== 0 || this.low < 0 || this.low >= limit) throw new Error(RECORDS_MISMATCH);
    return this.low;
  }
}
