// The JSON scanner's plain twin is JSON.parse. These put what each of them sees into one comparable form.
import { isUtf8 } from 'node:buffer';
import { Kind } from '../../dist/kernel/json.js';

export const KEYS = [
  'id',
  'text',
  'user',
  'a',
  '',
  'in_reply_to_status_id_str',
  'in_reply_to_xxxxxx_id_str',
  'é😀',
];

export const REFUSED = Symbol('refused');

/** What JSON.parse finds under KEYS, less the nulls, which the scanner takes for absent. */
export function parsed(bytes) {
  const prune = (value) => {
    if (typeof value === 'string') return value.toWellFormed();
    if (Array.isArray(value)) return value.filter((item) => item !== null).map(prune);
    if (typeof value !== 'object' || value === null) return value;
    const kept = KEYS.filter((key) => (value[key] ?? null) !== null);
    return Object.fromEntries(kept.map((key) => [key, prune(value[key])]));
  };
  try {
    return isUtf8(bytes) ? prune(JSON.parse(bytes.toString())) : REFUSED;
  } catch {
    return REFUSED;
  }
}

export function scanned(json, bytes) {
  json.discard();
  json.arena.clear();
  json.append(bytes);
  const text = bytes.toString('latin1');
  const end = json.scan(/^[ \t\r\n]*/.exec(text)[0].length);
  return end < 0 || !/^[ \t\r\n]*$/.test(text.slice(end)) || !isUtf8(bytes)
    ? REFUSED
    : nodeValue(json, json.root);
}

function nodeValue(json, node) {
  const kind = json.kind(node);
  if (kind === Kind.none) return null;
  if (kind === Kind.true || kind === Kind.false) return kind === Kind.true;
  if (kind === Kind.number) return Number(json.source(node));
  if (kind === Kind.array) return json.items(node).map((item) => nodeValue(json, item));
  if (kind === Kind.object) {
    const children = KEYS.map((name, key) => [name, json.get(node, key)]).filter(([, child]) => child);
    return Object.fromEntries(children.map(([name, child]) => [name, nodeValue(json, child)]));
  }
  const start = json.arena.end;
  json.copyText(node);
  return Buffer.from(
    json.arena.join(Int32Array.of(start, json.arena.end), json.arena.end - start),
  ).toString();
}
