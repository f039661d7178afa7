// The plain way to read a column that is not nested: a JavaScript value a row, exact for every Arrow type.
// Dates, times and lengths of time are ISO 8601 text, to the last digit that they hold.
import type { Data, Date_, Decimal, Interval, Timestamp } from 'apache-arrow';
import { DAY } from '../../time.js';
import { isBitSet, kindOf, type PerRow, TYPE } from './kinds.js';

/** Decimals and times are text, and binary is bytes. */
export type Scalar = string | number | bigint | boolean | Buffer;

/** `data` is not a dictionary, and the rows asked for are not null: see `perRow`. */
export function scalars(data: Data): PerRow<Scalar> {
  const { values, offset } = data;
  switch (data.typeId) {
    case TYPE.int:
      return (row) => values[row];
    case TYPE.float:
      return floats(values);
    case TYPE.bool:
      return (row) => isBitSet(values, offset + row);
    case TYPE.decimal:
      return decimalTexts(data);
    case TYPE.utf8: {
      const bytes = bufferOf(values);
      const offsets = data.valueOffsets;
      return (row) => bytes.toString('utf8', offsets[row], offsets[row + 1]);
    }
    case TYPE.largeUtf8:
    case TYPE.utf8View: {
      const bytes = byteStrings(data);
      return (row) => bytes(row).toString();
    }
    default:
      return kindOf(data.type) === 'binary' ? byteStrings(data) : temporalTexts(data);
  }
}

export function scalarText(value: Scalar): string {
  return typeof value === 'object' ? value.toString('base64') : String(value);
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

function floats(values: Float64Array | Float32Array | Uint16Array): PerRow<number> {
  if (values instanceof Float64Array) return (row) => values[row];
  if (values instanceof Float32Array) return (row) => shortestSingle(values[row]);
  return (row) => halfFloat(values[row]);
}

/** A float32 that was written as 0.1 is 0.10000000149011612 as a double. */
function shortestSingle(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

function halfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

function decimalTexts({ type, values, stride }: Data): PerRow<string> {
  const { scale } = type as Decimal;
  return (row) => {
    let bits = 0n;
    for (let word = stride - 1; word >= 0; word--) bits = (bits << 32n) | BigInt(values[row * stride + word]);
    const whole = BigInt.asIntN(32 * stride, bits);
    if (scale <= 0) return String(whole * 10n ** BigInt(-scale));
    const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, '0');
    return `${whole < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  };
}

/** A view is a size, then either the bytes themselves or a prefix, a buffer's number and a place in it. */
const VIEW = { bytes: 16, mostInline: 12, inline: 4, buffer: 8, start: 12 };

function byteStrings({ typeId, values, valueOffsets, stride, variadicBuffers }: Data): PerRow<Buffer> {
  const bytes = bufferOf(values);
  if (typeId === TYPE.fixedSizeBinary) return (row) => bytes.subarray(row * stride, (row + 1) * stride);
  if (valueOffsets) return (row) => bytes.subarray(Number(valueOffsets[row]), Number(valueOffsets[row + 1]));
  return (row) => {
    const view = bytes.subarray(row * VIEW.bytes);
    const size = view.readInt32LE();
    if (size <= VIEW.mostInline) return view.subarray(VIEW.inline, VIEW.inline + size);
    const start = view.readInt32LE(VIEW.start);
    return bufferOf(variadicBuffers[view.readInt32LE(VIEW.buffer)]).subarray(start, start + size);
  };
}

/** Arrow numbers its units from seconds, by thousands. */
export const MILLISECONDS = 1;
const NANOSECONDS = 3;
const DATE_IN_DAYS = 0;

/** The calendar repeats every 400 years, which brings any time within the range of a Date. */
const CYCLE_SECONDS = 146_097n * 86_400n;

function temporalTexts({ type, typeId, values }: Data): PerRow<string> {
  if (typeId === TYPE.interval) return intervalTexts(type as Interval, values);
  if (typeId === TYPE.date) {
    const millis = (type as Date_).unit === DATE_IN_DAYS ? BigInt(DAY) : 1n;
    return (row) => timestampText(BigInt(values[row]) * millis, MILLISECONDS).split('T')[0];
  }
  const { unit } = type as Timestamp;
  if (typeId === TYPE.duration) return (row) => `PT${secondsText(values[row], unit)}S`;
  if (typeId === TYPE.time) return (row) => timestampText(BigInt(values[row]), unit).slice(11, -1);
  return (row) => timestampText(values[row], unit);
}

function timestampText(ticks: bigint, unit: number): string {
  const perSecond = 1000n ** BigInt(unit);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const seconds = (ticks - fraction) / perSecond;
  const iso = new Date(Number(seconds % CYCLE_SECONDS) * 1000).toISOString();
  const year = Number(iso.slice(0, 4)) + 400 * Number(seconds / CYCLE_SECONDS);
  return `${yearText(year)}${iso.slice(4, 19)}${fractionText(fraction, unit)}Z`;
}

function yearText(year: number): string {
  if (year >= 0 && year <= 9999) return String(year).padStart(4, '0');
  return `${year < 0 ? '-' : '+'}${String(Math.abs(year)).padStart(6, '0')}`;
}

function fractionText(fraction: bigint, unit: number): string {
  if (fraction === 0n) return '';
  const digits = String(fraction).padStart(3 * unit, '0');
  return `.${digits.replace(/(000)+$/, '')}`;
}

function secondsText(ticks: bigint, unit: number): string {
  if (ticks < 0n) return `-${secondsText(-ticks, unit)}`;
  const perSecond = 1000n ** BigInt(unit);
  return `${ticks / perSecond}${fractionText(ticks % perSecond, unit)}`;
}

/** By its unit, an interval is months; days and milliseconds; or months, days and 64 bits of nanoseconds. */
function intervalTexts({ unit }: Interval, words: Int32Array): PerRow<string> {
  const nanos = (at: number) => (BigInt(words[at + 1]) << 32n) + BigInt(words[at] >>> 0);
  const byUnit: PerRow<string>[] = [
    (row) => `P${words[row]}M`,
    (row) => `P${words[2 * row]}DT${secondsText(BigInt(words[2 * row + 1]), MILLISECONDS)}S`,
    (row) => `P${words[4 * row]}M${words[4 * row + 1]}DT${secondsText(nanos(4 * row + 2), NANOSECONDS)}S`,
  ];
  return byUnit[unit];
}
