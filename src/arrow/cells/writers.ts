// Writes a column's values as bare text. Integers, times and strings, which are nearly all that is ever
// written, go from buffer to buffer; making a BigInt, a Date or a string for each costs several times more.
import type { Data, Timestamp } from 'apache-arrow';
import { DAY } from '../../time.js';
import { wordsOf } from '../plain.js';
import { type PerRow, TYPE } from './kinds.js';
import { MILLISECONDS, scalars, scalarText } from './scalars.js';
import type { TextBuffer } from './text-buffer.js';

export type CellWriter = PerRow<void>;

/** Writes UTF-8 as a format needs it: quoted, escaped or both. */
export type StringWriter = (out: TextBuffer, bytes: Uint8Array, start: number, end: number) => void;

const [DASH, TIME, COLON, POINT, ZULU] = Buffer.from('-T:.Z');
const YEAR_10000 = Date.UTC(10_000);
const WORD = 2 ** 32;
const MILLION = 1e6;
const BILLION = 1e9;

export function writeString(out: TextBuffer, text: string, write: StringWriter): void {
  const bytes = Buffer.from(text);
  write(out, bytes, 0, bytes.length);
}

export function stringWriter(data: Data, out: TextBuffer, write: StringWriter): CellWriter {
  const { values, valueOffsets } = data;
  if (data.typeId === TYPE.utf8) return (row) => write(out, values, valueOffsets[row], valueOffsets[row + 1]);
  const read = scalars(data);
  return (row) => writeString(out, scalarText(read(row)), write);
}

/** For numbers, booleans and times, whose text never needs escaping. */
export function bareWriter(data: Data, out: TextBuffer): CellWriter {
  const { typeId, values } = data;
  const read = scalars(data);
  const plain: CellWriter = (row) => out.text(scalarText(read(row)));
  if (typeId === TYPE.int && values instanceof BigInt64Array) return int64Writer(values, out, plain);
  if (typeId === TYPE.int && values instanceof Int32Array) {
    return (row) => (values[row] < 0 ? plain(row) : out.digits(values[row]));
  }
  const isMillis = typeId === TYPE.timestamp && (data.type as Timestamp).unit === MILLISECONDS;
  return isMillis ? millisWriter(values, out, plain) : plain;
}

/** Reads 64-bit integers as doubles, which are exact only where they are safe integers. */
export function doublesOf(values: BigInt64Array): PerRow<number> {
  const words = wordsOf(values);
  return (row) => words[2 * row + 1] * WORD + (words[2 * row] >>> 0);
}

// With 2^32 split into millions and a rest, each product stays below 2^53 and so is exact.
const WORD_MILLIONS = Math.floor(WORD / MILLION);
const WORD_REST = WORD % MILLION;

function int64Writer(values: BigInt64Array, out: TextBuffer, plain: CellWriter): CellWriter {
  const words = wordsOf(values);
  return (row) => {
    const high = words[2 * row + 1];
    if (high < 0) return plain(row);
    if (high === 0 && words[2 * row] >= 0) return out.digits(words[2 * row]);
    const rest = high * WORD_REST + (words[2 * row] >>> 0);
    const carry = Math.floor(rest / MILLION);
    const millions = high * WORD_MILLIONS + carry;
    const top = Math.floor(millions / BILLION);
    if (top > 0) out.digits(top);
    out.digits(millions - top * BILLION, top > 0 ? 9 : 1);
    out.digits(rest - carry * MILLION, 6);
  };
}

function millisWriter(values: BigInt64Array, out: TextBuffer, plain: CellWriter): CellWriter {
  const read = doublesOf(values);
  let lastDay = Number.NaN;
  let [year, month, date] = [0, 0, 0];
  return (row) => {
    const time = read(row);
    if (time < 0 || time >= YEAR_10000) return plain(row);
    const day = Math.floor(time / DAY);
    if (day !== lastDay) {
      const calendar = new Date(time);
      year = calendar.getUTCFullYear();
      month = calendar.getUTCMonth() + 1;
      date = calendar.getUTCDate();
      lastDay = day;
    }
    const millis = (time - day * DAY) | 0;
    const seconds = (millis / 1000) | 0;
    out.digits(year);
    out.byte(DASH);
    out.digits(month, 2);
    out.byte(DASH);
    out.digits(date, 2);
    out.byte(TIME);
    out.digits((seconds / 3600) | 0, 2);
    out.byte(COLON);
    out.digits(((seconds / 60) | 0) % 60, 2);
    out.byte(COLON);
    out.digits(seconds % 60, 2);
    if (millis % 1000 !== 0) {
      out.byte(POINT);
      out.digits(millis % 1000, 3);
    }
    out.byte(ZULU);
  };
}

export function between(out: TextBuffer, before: string, write: CellWriter, after: string): CellWriter {
  const [opening, closing] = [Buffer.from(before), Buffer.from(after)];
  return (row) => {
    out.append(opening);
    write(row);
    out.append(closing);
  };
}
