// A tweet's time, in each way that it is written.
import type { JsonScanner, Node } from '../kernel/json.js';
import { DAY, HOUR, MINUTE, parseIsoTime, utcTime } from '../time.js';
import { BadRecord } from './draft.js';
import { K } from './keys.js';
import { isString, shown, wholeIn } from './values.js';

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
const V1_TIME = /^\w{3} [A-Z][a-z]{2} \d\d \d\d:\d\d:\d\d [+-]\d{4} \d{4}$/;
const USUAL_ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:(?:\.000)?Z|\+00:00| \+0000)?$/;

/** `Thu Aug 01 06:29:00 +0000 2019`, or ISO 8601 down to the second. NaN for anything else. */
export function parseTweetTime(text: string): number {
  // Once the pattern has matched, reading digits by their places is several times as quick as capturing them.
  const two = (at: number) => 10 * text.charCodeAt(at) + text.charCodeAt(at + 1) - 11 * 0x30;
  if (USUAL_ISO_TIME.test(text))
    return timeOn(100 * two(0) + two(2), two(5), two(8), two(11), two(14), two(17));
  if (!V1_TIME.test(text)) return /\d\d:\d\d:\d\d/.test(text) ? parseIsoTime(text) : Number.NaN;
  const month = MONTHS.indexOf(text.slice(4, 7)) / 3 + 1;
  const zone = (text[20] === '-' ? -1 : 1) * (two(21) * HOUR + two(23) * MINUTE);
  return timeOn(100 * two(26) + two(28), month, two(8), two(11), two(14), two(17)) - zone;
}

let lastDay = { key: 0, midnight: Number.NaN };

function timeOn(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number {
  const key = 10_000 * year + 100 * month + day;
  if (key !== lastDay.key) lastDay = { key, midnight: utcTime(year, month, day) };
  return hour < 24 && minute < 60 && second < 60
    ? lastDay.midnight + hour * HOUR + minute * MINUTE + second * 1000
    : Number.NaN;
}

/** A count of seconds falls short of these, and one of microseconds goes past them. */
export const FIRST_TIME = Date.UTC(2006, 0);
const LAST_TIME = Date.UTC(10_000, 0);

// Dozens of tweets in a row share a second.
let last = { text: '', time: Number.NaN, isZoneless: false };

/** Text or milliseconds since 1970, bare or as MongoDB's `$date`. Null for anything else. */
export function timeOf(json: JsonScanner, node: Node): number | null {
  const value = json.get(node, K.$date) || node;
  const millis = json.smallDigits(wholeIn(json, value));
  if (millis >= 0) return millis >= FIRST_TIME && millis < LAST_TIME ? millis : null;
  if (Number.isNaN(last.time) || !json.isExactly(value, last.text)) last = readTime(json.string(value) ?? '');
  return Number.isNaN(last.time) ? null : last.time;
}

function readTime(text: string): typeof last {
  const isZoneless = text[4] === '-' && /^\d{4}[-\d]+[T ][\d:.]+$/.test(text);
  return { text, time: parseTweetTime(text), isZoneless };
}

/** Until November 2010 IDs were counted, and stayed far below this. Since then they start with a time. */
export const LEAST_SNOWFLAKE = 10n ** 12n;
const SNOWFLAKE_EPOCH = 1_288_834_974_657;

/** To the second, as Twitter would have given it. Undefined for an ID that holds no time. */
export function timeInId(id: bigint): number | undefined {
  return id < LEAST_SNOWFLAKE ? undefined : Math.floor((Number(id >> 22n) + SNOWFLAKE_EPOCH) / 1000) * 1000;
}

/** The time at `node`. If there is none, or a program has rewritten it in a form of its own, the time in the ID. */
export function createdAt(json: JsonScanner, node: Node, id: bigint): number {
  const written = node ? timeOf(json, node) : null;
  // A time with no zone may be the collector's own, so an ID that agrees with it but for the zone is trusted.
  if (
    written !== null &&
    !(last.isZoneless && isString(json, node) && isSameMoment(written, timeInId(id) ?? Number.NaN))
  )
    return written;
  const time = timeInId(id);
  if (time === undefined)
    throw new BadRecord(node ? `${shown(json, node)} is not a time` : 'the tweet has no time');
  return time;
}

/** Whether no more than a zone and a missing time of day lie between a written time and the time in an ID. */
export function isSameMoment(written: number, held: number): boolean {
  return Math.abs(written - held) < 2 * DAY;
}
