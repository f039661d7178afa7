// One BSON document (bsonspec.org) as a line of JSON, from bytes to bytes. No JavaScript object is made on the way,
// which saves time and keeps every digit of a 64-bit ID.
import { jsonString } from '../../arrow/cells/json.js';
import type { TextBuffer } from '../../arrow/cells/text-buffer.js';
import { MAX_DEPTH } from '../../kernel/json.js';
import { floatText } from '../table.js';

export const TYPE = {
  double: 0x01,
  string: 0x02,
  document: 0x03,
  array: 0x04,
  binary: 0x05,
  undefined: 0x06,
  objectId: 0x07,
  boolean: 0x08,
  date: 0x09,
  null: 0x0a,
  regex: 0x0b,
  pointer: 0x0c,
  code: 0x0d,
  symbol: 0x0e,
  scopedCode: 0x0f,
  int32: 0x10,
  timestamp: 0x11,
  int64: 0x12,
  decimal: 0x13,
  maxKey: 0x7f,
  minKey: 0xff,
};

const [COMMA, COLON] = Buffer.from(',:');
const [BRACES, BRACKETS] = [Buffer.from('{}'), Buffer.from('[]')];
const OBJECT_ID_BYTES = 12;
const LARGEST_DATE = 8.64e15;

/** Throws a RangeError if the document is malformed. Gives where it ends. */
export function writeDocument(
  bson: Buffer,
  start: number,
  out: TextBuffer,
  depth = 0,
  isArray = false,
): number {
  const last = start + bson.readInt32LE(start) - 1;
  if (last < start + 4 || bson[last] !== 0 || depth > MAX_DEPTH) throw new RangeError();
  const [open, close] = isArray ? BRACKETS : BRACES;
  out.byte(open);
  let at = start + 4;
  while (at < last) {
    if (at > start + 4) out.byte(COMMA);
    const nameEnd = endOfName(bson, at + 1);
    if (!isArray) {
      jsonString(out, bson, at + 1, nameEnd);
      out.byte(COLON);
    }
    at = writeValue(bson, bson[at], nameEnd + 1, out, depth);
  }
  if (at !== last) throw new RangeError();
  out.byte(close);
  return last + 1;
}

function writeValue(bson: Buffer, type: number, at: number, out: TextBuffer, depth: number): number {
  switch (type) {
    case TYPE.string:
    case TYPE.code:
    case TYPE.symbol: {
      const end = endOfSized(bson, at, 4);
      if (end < at + 5 || bson[end - 1] !== 0) throw new RangeError();
      jsonString(out, bson, at + 4, end - 1);
      return end;
    }
    case TYPE.document:
    case TYPE.array:
      return writeDocument(bson, at, out, depth + 1, type === TYPE.array);
    case TYPE.int32:
      return put(out, String(bson.readInt32LE(at)), at + 4);
    case TYPE.int64:
    case TYPE.timestamp:
      return put(out, String(bson.readBigInt64LE(at)), at + 8);
    case TYPE.double: {
      const value = bson.readDoubleLE(at);
      return put(out, Number.isFinite(value) ? floatText(value) : 'null', at + 8);
    }
    case TYPE.boolean:
      return put(out, bson[at] ? 'true' : 'false', at + 1);
    case TYPE.null:
    case TYPE.undefined:
    case TYPE.minKey:
    case TYPE.maxKey:
      return put(out, 'null', at);
    case TYPE.date: {
      const time = bson.readBigInt64LE(at);
      const isDate = Math.abs(Number(time)) <= LARGEST_DATE;
      return put(out, isDate ? `"${new Date(Number(time)).toISOString()}"` : String(time), at + 8);
    }
    case TYPE.objectId:
      return put(out, `"${bson.toString('hex', at, at + OBJECT_ID_BYTES)}"`, at + OBJECT_ID_BYTES);
    case TYPE.binary: {
      const end = endOfSized(bson, at, 5);
      return put(out, `"${bson.toString('base64', at + 5, end)}"`, end);
    }
    case TYPE.decimal:
      return put(out, decimalText(bson.readBigUInt64LE(at + 8), bson.readBigUInt64LE(at)), at + 16);
    case TYPE.regex: {
      const end = endOfName(bson, at);
      jsonString(out, bson, at, end);
      return endOfName(bson, end + 1) + 1;
    }
    case TYPE.pointer:
      return put(out, 'null', endOfSized(bson, at, 4) + OBJECT_ID_BYTES);
    case TYPE.scopedCode:
      return put(out, 'null', endOfSized(bson, at, 0));
    default:
      throw new RangeError();
  }
}

function put(out: TextBuffer, ascii: string, end: number): number {
  for (let at = 0; at < ascii.length; at++) out.byte(ascii.charCodeAt(at));
  return end;
}

function endOfName(bson: Buffer, start: number): number {
  let at = start;
  while (at < bson.length && bson[at] !== 0) at++;
  return at;
}

/** The end of a value that starts with its size. `uncounted` is how many of its bytes that size leaves out. */
function endOfSized(bson: Buffer, at: number, uncounted: number): number {
  const end = at + bson.readUInt32LE(at) + uncounted;
  if (end > bson.length) throw new RangeError();
  return end;
}

/** IEEE 754's decimal128: a sign, 14 bits of exponent and 113 of digits. Two set bits after the sign mark no number. */
function decimalText(high: bigint, low: bigint): string {
  if (((high >> 61n) & 3n) === 3n) return 'null';
  const exponent = ((high >> 49n) & 0x3fffn) - 6176n;
  return `${high >> 63n ? '-' : ''}${(BigInt.asUintN(49, high) << 64n) | low}${exponent ? `e${exponent}` : ''}`;
}
