// Reading the values of a scanned record, exactly or not at all. Any number may be in mongoexport's wrapping.
import { type JsonScanner, type Key, Kind, type Node } from '../kernel/json.js';
import { BadRecord, SPOILED, type Spoiled } from './draft.js';
import { K } from './keys.js';

const MAX_INT32 = 2 ** 31 - 1;

/** For a message. */
export function shown(json: JsonScanner, node: Node): string {
  const source = json.source(node).replace(/\s+/g, ' ');
  return source.length > 40 ? `${source.slice(0, 40)}…` : source;
}

/** What MongoDB's `{"$numberLong": "1"}` or the like holds. Any other node is itself. */
function unwrapped(json: JsonScanner, node: Node): Node {
  return (
    json.get(node, K.$numberLong) || json.get(node, K.$numberInt) || json.get(node, K.$numberDouble) || node
  );
}

/** The node that would hold the digits of a whole number. */
export function wholeIn(json: JsonScanner, node: Node): Node {
  if (json.kind(node) !== Kind.object) return node;
  return json.get(node, K.$numberLong) || json.get(node, K.$numberInt) || node;
}

/** For an ID other than the tweet's own. Null if the node is absent. */
export function idOf(json: JsonScanner, node: Node): bigint | null | Spoiled {
  if (!node) return null;
  const id = json.digits(wholeIn(json, node));
  return id >= 0n ? id : unusualId(json, node);
}

function unusualId(json: JsonScanner, node: Node): bigint | null | Spoiled {
  const value = unwrapped(json, node);
  const text = json.string(value) ?? json.source(value);
  // The ways in which collectors write "none".
  if (/^(|-1|\{\s*\}|\[\s*\])$/.test(text)) return null;
  // Digits may be written as escapes.
  if (value === node && /^\d{1,19}$/.test(text) && BigInt(text) < 2n ** 63n) return BigInt(text);
  // A double holds a small ID exactly, if all its digits were written.
  return /^\d+(\.0+)?$/.test(text) && Number.isSafeInteger(Number(text)) ? BigInt(Number(text)) : SPOILED;
}

export function requiredId(json: JsonScanner, node: Node): bigint {
  const id = idOf(json, node);
  if (typeof id === 'bigint') return id;
  if (id === null) throw new BadRecord('it has no ID');
  const value = unwrapped(json, node);
  const text = json.string(value) ?? json.source(value);
  const isDouble = /[.e]/i.test(text) || json.get(node, K.$numberDouble) !== 0;
  throw new BadRecord(
    isDouble && /^\d+(\.\d+)?(e\+?\d+)?$/i.test(text)
      ? `the ID ${shown(json, value)} was rounded by a program that took it for a floating-point number`
      : `${shown(json, value)} is not an ID from 0 to 2^63-1`,
  );
}

/** Null unless it is a whole number: 2011 has "100+". */
export function countOf(json: JsonScanner, node: Node): number | null {
  if (!node) return null;
  const digits = json.smallDigits(node);
  const count = digits >= 0 ? digits : (numberOf(json, node) ?? -1);
  return count >= 0 && count <= MAX_INT32 && Number.isInteger(count) ? count : null;
}

export function numberOf(json: JsonScanner, node: Node): number | null {
  if (!node) return null;
  const value = unwrapped(json, node);
  const number = Number(json.string(value)?.trim() || json.source(value));
  return Number.isFinite(number) ? number : null;
}

/** An array's first two numbers, or two nulls. */
export function pairOf(json: JsonScanner, array: Node): (number | null)[] {
  const first = json.first(array);
  const pair = [numberOf(json, first), numberOf(json, json.next(first))];
  return pair.includes(null) ? [null, null] : pair;
}

export function flagOf(json: JsonScanner, node: Node): boolean | null {
  const kind = json.kind(node);
  return kind === Kind.true || kind === Kind.false ? kind === Kind.true : null;
}

/** The first version's ID, unless the tweet is that version. */
export function editOf(json: JsonScanner, first: Node, id: bigint): bigint | null | Spoiled {
  const firstId = idOf(json, first);
  return firstId === id ? null : firstId;
}

export function isString(json: JsonScanner, node: Node): boolean {
  return json.kind(node) === Kind.string;
}

/** The node if it is a string with something in it. */
export function filled(json: JsonScanner, node: Node): Node {
  return isString(json, node) && !json.startsWith(node, '"') ? node : 0;
}

export function requiredText(json: JsonScanner, node: Node): Node {
  if (!isString(json, node)) throw new BadRecord("the tweet's text is not a string");
  return node;
}

export function hasAny(json: JsonScanner, object: Node, keys: readonly Key[]): boolean {
  return keys.some((key) => json.get(object, key));
}
