// Arrow's dates, times and lengths of time as ISO 8601 text, to the last digit that they hold.
import type { Data, Date_, Interval, Timestamp } from 'apache-arrow';
import { DAY } from '../../time.js';
import { type PerRow, TYPE } from './kinds.js';

/** Arrow numbers its units from seconds, by thousands. */
export const MILLISECONDS = 1;
const NANOSECONDS = 3;
const DATE_IN_DAYS = 0;

/** The calendar repeats every 400 years, which brings any time within the range of a Date. */
const CYCLE_SECONDS = 146_097n * 86_400n;

export function temporalTexts({ type, typeId, values }: Data): PerRow<string> {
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
