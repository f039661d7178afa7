// The fast way to decode a block's IDs, for records of primitives. It makes no object, string or BigInt: an ID
// goes from its varint or its digits to a column as two 32-bit words, and the rest is skipped.
import type avro from 'avsc';
import { withRoom } from '../../arrow/span.js';
import type { AvroFile } from './container.js';
import { Cursor } from './cursor.js';
import { type IdDecoder, RECORDS_MISMATCH, toId } from './records.js';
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
  /** Reads an ID from text that is not plain digits. */
  parse(text: string): bigint | null;
}

/** Gives nothing for a schema that needs the general decoder. */
export function flatIdDecoder(file: AvroFile, idFields: avro.types.Field[]): IdDecoder | undefined {
  const steps: Step[] = [];
  for (const field of fieldsOf(file.type)) {
    const forms = branchNames(field.type).map((name) => FORMS[name]);
    const column = idFields.indexOf(field);
    if (!forms.every((form) => form !== undefined)) return undefined;
    const parse = (text: string) => toId(text, field, file);
    steps.push({ union: isUnion(field.type), forms: Int32Array.from(forms), column, parse });
  }

  let words = idFields.map(() => new Int32Array(0));
  let starts = new Int32Array(0);
  return ({ rows, bytes }) => {
    // An ID takes a byte at least, which keeps a damaged count from asking for gigabytes.
    if (rows > bytes.length) throw new Error(RECORDS_MISMATCH);
    words = words.map((column) => withRoom(column, 2 * rows));
    starts = withRoom(starts, rows);
    const kept = decodeRows(new Cursor(bytes), steps, words, starts.subarray(0, rows));
    return {
      ids: words.map(({ buffer }) => new BigInt64Array(buffer, 0, kept)),
      starts: starts.subarray(0, kept),
    };
  };
}

/** A row with a null ID is overwritten by the next. Returns the number kept. */
function decodeRows(cursor: Cursor, steps: Step[], words: Int32Array[], starts: Int32Array): number {
  let kept = 0;
  for (let row = 0; row < starts.length; row++) {
    starts[kept] = cursor.at;
    let whole = true;
    for (let field = 0; field < steps.length; field++) {
      const { union, forms, column, parse } = steps[field];
      const form = forms[union ? cursor.readBelow(forms.length) : 0];
      if (column < 0) {
        skip(cursor, form);
        continue;
      }
      if (form === VARINT) cursor.readLong();
      else if (form !== COUNTED_BYTES || !cursor.readDigits(parse)) whole = false;
      words[column][2 * kept] = cursor.low;
      words[column][2 * kept + 1] = cursor.high;
    }
    if (whole) kept++;
  }
  if (cursor.at !== cursor.bytes.length) throw new Error(RECORDS_MISMATCH);
  return kept;
}

function skip(cursor: Cursor, form: number): void {
  if (form === VARINT) cursor.readLong();
  else cursor.skip(form === COUNTED_BYTES ? cursor.readSize() : form);
}
