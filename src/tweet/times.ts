// A tweet's time, in each way that it is written.
import type { JsonScanner, Node } from '../kernel/json.js';
import { DAY, HOUR, MINUTE, parseIsoTime, utcTime } from '../time.js';
import { BadRecord } from './draft.js';
import { K } from './keys.js';
import { isString, shown, wholeOf } from './values.js';

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const V1_TIME = /^\w{3} (\w{3}) (\d\d) (\d\d):(\d\d):(\d\d) ([+-])(\d\d)(\d\d) (\d{4})$/;

/** `Thu Aug 01 06:29:00 +0000 2019`, or ISO 8601 down to the second. NaN for anything else. */
export function parseTweetTime(text: string): number {
  const match = V1_TIME.exec(text);
  if (!match) return /\d\d:\d\d:\d\d/.test(text) ? parseIsoTime(text) : Number.NaN;
  const [, , day, hour, minute, second, , zoneHours, zoneMinutes, year] = match.map(Number);
  const zone = (match[6] === '-' ? -1 : 1) * (zoneHours * HOUR + zoneMinutes * MINUTE);
  return utcTime(year, MONTHS.indexOf(match[1]) + 1, day, hour, minute, second) - zone;
}

/** A count of seconds falls short of these, and one of microseconds goes past them. */
export const FIRST_TIME = Date.UTC(2006, 0);
const LAST_TIME = Date.UTC(10_000, 0);

// Dozens of tweets in a row share a second.
let last = { text: '', time: Number.NaN, isZoneless: false };

/** Text or milliseconds since 1970, bare or as MongoDB's `$date`. Null for anything else. */
export function timeOf(json: JsonScanner, node: Node): number | null {
  const value = json.get(node, K.$date) || node;
  const millis = Number(wholeOf(json, value));
  if (millis >= 0) return millis >= FIRST_TIME && millis < LAST_TIME ? millis : null;
  const text = json.string(value) ?? '';
  if (text !== last.text)
    last = { text, time: parseTweetTime(text), isZoneless: /^\d{4}[-\d]+[T ][\d:.]+$/.test(text) };
  return Number.isNaN(last.time) ? null : last.time;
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
