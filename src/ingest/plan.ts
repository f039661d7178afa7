// Decides which rows of some batches go into which new files: each ID once, by month, in order of ID.
//
// Made IDs, which are negative, get files of their own. A file with both kinds would have a range that covers years.
import { allRows, type Picks } from '../arrow/gather.js';
import { countMarks, firstsInOrder, joinIds } from '../arrow/ids.js';
import { millisOf, type PlainBatch, rangeOf, wordsOf } from '../arrow/plain.js';
import type { KnownIds } from '../store/known-ids.js';
import { endOf, startOf } from '../time.js';

export interface Part extends Picks {
  ids: BigInt64Array;
}

/** Of rows that share an ID the first is kept, and none if the store has it. */
export async function planParts(batches: PlainBatch[], known: KnownIds): Promise<Part[]> {
  const column = (name: string) =>
    joinIds(batches.map(({ columns }) => columns[name].values as BigInt64Array));
  const all = { ids: column('id'), ...allRows(batches) };
  const firsts = firstsInOrder(all.ids);
  const made = firsts.findIndex((row) => all.ids[row] >= 0n);
  const kinds = made < 0 ? [firsts] : [firsts.subarray(0, made), firsts.subarray(made)];
  const times = column('created_at');

  const parts: Part[] = [];
  for (const rows of kinds.flatMap((kind) => byMonth(kind, times))) {
    const part = pick(all, rows);
    const isKnown = await known.find(part.ids);
    const isFresh = (_: number, at: number) => !isKnown[at];
    const fresh = countMarks(isKnown) === 0 ? part : pick(all, rows.filter(isFresh));
    if (fresh.ids.length > 0) parts.push(fresh);
  }
  return parts;
}

function byMonth(rows: Uint32Array, times: BigInt64Array): Uint32Array[] {
  if (rows.length === 0) return [];
  const [first, last] = rangeOf(times).map(Number);
  if (last < endOf('month', first)) return [rows];

  const millis = millisOf({ length: times.length, values: times });
  const months = new Map<number, number[]>();
  let month = { start: 0, end: 0, rows: [] as number[] };
  for (const row of rows) {
    const time = millis[row];
    if (time < month.start || time >= month.end) {
      const start = startOf('month', time);
      month = { start, end: endOf('month', time), rows: months.get(start) ?? [] };
      months.set(start, month.rows);
    }
    month.rows.push(row);
  }
  return [...months.values()].map((own) => Uint32Array.from(own));
}

function pick(all: Part, rows: Uint32Array): Part {
  const { length } = rows;
  const part = {
    ids: new BigInt64Array(length),
    sources: new Uint32Array(length),
    rows: new Uint32Array(length),
  };
  const [from, to] = [wordsOf(all.ids), wordsOf(part.ids)];
  for (let at = 0; at < length; at++) {
    const row = rows[at];
    to[2 * at] = from[2 * row];
    to[2 * at + 1] = from[2 * row + 1];
    part.sources[at] = all.sources[row];
    part.rows[at] = all.rows[row];
  }
  return part;
}
