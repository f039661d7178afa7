// A condition on tweets, as a tree of plain data. A query parses to one (parse.ts), and so do flags such as
// `--hashtag` (options.ts). One evaluator (evaluate.ts) runs it on the rows of a stored file or of a pipe, and the
// store reads the same tree to learn which files it can skip.
import type { TweetColumn } from '../tweet/columns.js';

/** `retweeted` is `retweet_of_screen_name`, or failing that the name in a text that begins `RT @name:`. */
export type Field = TweetColumn | 'retweeted';

export type Condition =
  /** With no parts, `and` always holds and `or` never does. */
  | { type: 'and' | 'or'; parts: Condition[] }
  | { type: 'not'; part: Condition }
  /** The column's tokens hold one of these runs of tokens. */
  | { type: 'phrases'; column: TweetColumn; phrases: string[][] }
  /** The column, or an item of it, folds to one of these. A null counts as the empty key. */
  | { type: 'keys'; column: Field; keys: string[] }
  /** The column has one of these IDs, which are sorted. */
  | { type: 'ids'; column: TweetColumn; ids: BigInt64Array }
  /** From `least` to `most`, both included. An end that is left out is open. */
  | { type: 'range'; column: TweetColumn; least?: number; most?: number }
  /** `filled` is not null, and not an empty text, an empty list or false. */
  | { type: 'filled' | 'null'; column: Field }
  | { type: 'near'; longitude: number; latitude: number; kilometres: number }
  | { type: 'sample'; percent: number }
  /** A regular expression finds something in the text. */
  | { type: 'pattern'; source: string; flags: string }
  /** The text has an entry of a `--ban` list. */
  | { type: 'banned'; entries: string[] }
  /** The tweet has a language. It is tested last, and the tweets that fail it alone are counted for a warning. */
  | { type: 'language' };

export const EVERYTHING: Condition = { type: 'and', parts: [] };

export const isEverything = (condition: Condition) =>
  condition.type === 'and' && condition.parts.length === 0;

export const not = (part: Condition): Condition => (part.type === 'not' ? part.part : { type: 'not', part });

export function allOf(...conditions: (Condition | undefined | false)[]): Condition {
  const parts = conditions.flatMap((part) => (!part ? [] : part.type === 'and' ? part.parts : [part]));
  if (parts.length === 0) return EVERYTHING;
  return parts.length === 1 ? parts[0] : { type: 'and', parts: parts.sort((a, b) => costOf(a) - costOf(b)) };
}

/** Alternatives on one column become one list, which is tested in one pass however long it is. */
export function anyOf(conditions: Condition[]): Condition {
  const groups = new Map<unknown, Condition[]>();
  for (const part of conditions.flatMap((part) => (part.type === 'or' ? part.parts : [part]))) {
    const key = 'keys' in part || 'ids' in part || 'phrases' in part ? `${part.type} ${part.column}` : part;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(part);
  }
  const parts = [...groups.values()].map((group): Condition => {
    const [first] = group;
    const all = <T>(listOf: (part: never) => Iterable<T>) =>
      group.flatMap((part) => [...listOf(part as never)]);
    if (group.length === 1) return first;
    if (first.type === 'keys') return { ...first, keys: all(({ keys }: typeof first) => keys) };
    if (first.type === 'ids')
      return withIds(
        first.column,
        all(({ ids }: typeof first) => ids),
      );
    return first.type === 'phrases'
      ? { ...first, phrases: all(({ phrases }: typeof first) => phrases) }
      : first;
  });
  return parts.length === 1 ? parts[0] : { type: 'or', parts };
}

/** The IDs are kept in shared memory, so that threads need no copy of a long list. */
export function withIds(column: TweetColumn, list: ArrayLike<bigint>): Condition & { type: 'ids' } {
  const ids = new BigInt64Array(new SharedArrayBuffer(8 * list.length));
  ids.set(list);
  return { type: 'ids', column, ids: ids.sort() };
}

/** Undefined for a window that is open at both ends. */
export function inWindow({ since = -Infinity, until = Infinity }): Condition | undefined {
  if (since === -Infinity && until === Infinity) return undefined;
  const least = since > -Infinity ? since : undefined;
  return { type: 'range', column: 'created_at', least, most: until < Infinity ? until - 1 : undefined };
}

/** The tests at the ends of the tree's branches. */
function leavesOf(condition: Condition): Condition[] {
  if ('parts' in condition) return condition.parts.flatMap(leavesOf);
  return condition.type === 'not' ? leavesOf(condition.part) : [condition];
}

/** The columns that evaluating it may read. */
export function columnsOf(condition: Condition): TweetColumn[] {
  const columns = leavesOf(condition).flatMap((leaf): TweetColumn[] => {
    if ('column' in leaf)
      return leaf.column === 'retweeted' ? ['retweet_of_screen_name', 'text'] : [leaf.column];
    if (leaf.type === 'near') return ['longitude', 'latitude'];
    return [leaf.type === 'sample' ? 'id' : leaf.type === 'language' ? 'lang' : 'text'];
  });
  return [...new Set(columns)];
}

/** Cheap tests go first, since each sees only the rows that passed those before it. */
function costOf(condition: Condition): number {
  const costs = { phrases: 2, pattern: 3, banned: 4, language: 5 } as Record<string, number | undefined>;
  const costOfLeaf = (leaf: Condition) => costs[leaf.type] ?? Number(columnsOf(leaf).includes('text'));
  return leavesOf(condition).reduce((most, leaf) => Math.max(most, costOfLeaf(leaf)), 0);
}

/** A condition in shared memory. Sending it to a thread costs nothing, however long its lists are. */
export interface PackedCondition {
  /** Tells it from every other that this process has packed, so that a thread need compile it only once. */
  id: number;
  json: SharedArrayBuffer;
  lists: ArrayBufferLike[];
}

const packed = new WeakMap<Condition, PackedCondition>();
let lastId = 0;

export function pack(condition: Condition): PackedCondition {
  if (packed.has(condition)) return packed.get(condition) as PackedCondition;
  const lists: ArrayBufferLike[] = [];
  const text = JSON.stringify(condition, (key, value) =>
    key === 'ids' ? lists.push(value.buffer) - 1 : value,
  );
  const json = new SharedArrayBuffer(Buffer.byteLength(text));
  Buffer.from(json).write(text);
  packed.set(condition, { id: ++lastId, json, lists });
  return pack(condition);
}

export function unpack({ json, lists }: PackedCondition): Condition {
  const revive = (key: string, value: number) => (key === 'ids' ? new BigInt64Array(lists[value]) : value);
  return JSON.parse(Buffer.from(json).toString(), lists.length > 0 ? revive : undefined);
}
