// Reading the values of a scanned record, exactly or not at all.
import { type JsonScanner, type Key, Kind, type Node } from '../kernel/json.js';
import { HOUR, MINUTE, parseIsoTime, utcTime } from '../time.js';
import { BadRecord } from './draft.js';

const MAX_INT32 = 2 ** 31 - 1;

function shown(json: JsonScanner, node: Node): string {
  const source = json.source(node);
  return source.length > 40 ? `${source.slice(0, 40)}…` : source;
}

/** Null if the node is absent. Never by way of a JavaScript number. */
export function idOf(json: JsonScanner, node: Node): bigint | null {
  if (!node) return null;
  const id = json.digits(node);
  if (id >= 0n) return id;
  const source = shown(json, node);
  // Two ways in which collectors write "none".
  if (/^"?(-1)?"?$/.test(source)) return null;
  if (/^"?\d+(\.\d+)?(e\+?\d+)?"?$/i.test(source) && /[.e]/i.test(source)) {
    throw new BadRecord(`the ID ${source} was rounded by a program that took it for a floating-point number`);
  }
  throw new BadRecord(`${source} is not an ID from 0 to 2^63-1`);
}

export function requiredId(json: JsonScanner, node: Node): bigint {
  const id = idOf(json, node);
  if (id === null) throw new BadRecord('it has no ID');
  return id;
}

/** Null unless it is a whole number: 2011 has "100+". */
export function countOf(json: JsonScanner, node: Node): number | null {
  const count = node ? Number(json.digits(node)) : -1;
  return count >= 0 && count <= MAX_INT32 ? count : null;
}

export function numberOf(json: JsonScanner, node: Node): number | null {
  const number = node ? Number(json.string(node)?.trim() || json.source(node)) : Number.NaN;
  return Number.isFinite(number) ? number : null;
}

/** The node if it is a string with something in it. */
export function filled(json: JsonScanner, node: Node): Node {
  return json.kind(node) === Kind.string && json.source(node).length > 2 ? node : 0;
}

/** From each item of an array, the string under `key`, or else under `fallback`. */
export function pluck(json: JsonScanner, array: Node, key: Key, fallback = key): Node[] {
  const strings: Node[] = [];
  for (let item = json.first(array); item; item = json.next(item)) {
    const node = json.get(item, key) || json.get(item, fallback);
    if (json.kind(node) === Kind.string) strings.push(node);
  }
  return strings;
}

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

// Dozens of tweets in a row share a second.
let last = { text: '', time: Number.NaN };

export function timeOf(json: JsonScanner, node: Node): number {
  if (!node) throw new BadRecord('the tweet has no time');
  const text = json.string(node) ?? '';
  if (text !== last.text) last = { text, time: parseTweetTime(text) };
  if (Number.isNaN(last.time)) throw new BadRecord(`${shown(json, node)} is not a time`);
  return last.time;
}
