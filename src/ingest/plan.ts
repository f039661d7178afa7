// Decides which rows of some batches go into which new files: each ID once, by month, in order of ID.
//
// Made IDs, which are negative, get files of their own. A file with both kinds would have a range that covers years.
import { allRows, type Picks } from '../arrow/gather.js';
import { joinIds } from '../arrow/ids.js';
import type { PlainBatch } from '../arrow/plain.js';
import type { KnownIds } from '../store/known-ids.js';
import { endOf, startOf } from '../time.js';

export interface Part extends Picks {
  ids: BigInt64Array;
}

/** Of rows that share an ID the first is kept, and none if the store has it. */
export async function planParts(batches: PlainBatch[], known: KnownIds): Promise<Part[]> {
  const column = (name: string) =>
    joinIds(batches.map(({ columns }) => columns[name].values as BigInt64Array));
  const ids = column('id');
  const all = { ids, ...allRows(batches) };
  // The sort is stable, and quick on a stream that is nearly in order already.
  const order = Array.from(all.rows, (_, row) => row).sort((a, b) =>
    ids[a] < ids[b] ? -1 : ids[a] > ids[b] ? 1 : 0,
  );
  const firsts = order.filter((row, at) => at === 0 || ids[row] !== ids[order[at - 1]]);

  const parts: Part[] = [];
  const times = column('created_at');
  const made = ids[firsts[0]] < 0n ? firsts.filter((row) => ids[row] < 0n) : [];
  for (const rows of [...byMonth(made, times), ...byMonth(firsts.slice(made.length), times)]) {
    const part = pick(all, rows);
    const isKnown = await known.find(part.ids);
    const fresh = rows.filter((_, at) => !isKnown[at]);
    if (fresh.length > 0) parts.push(fresh.length === rows.length ? part : pick(all, fresh));
  }
  return parts;
}

function byMonth(rows: number[], times: BigInt64Array): Iterable<number[]> {
  const months = new Map<number, number[]>();
  let month = { start: 0, end: 0, rows: [] as number[] };
  for (const row of rows) {
    const time = Number(times[row]);
    if (time < month.start || time >= month.end) {
      const start = startOf('month', time);
      month = { start, end: endOf('month', time), rows: months.get(start) ?? [] };
      months.set(start, month.rows);
    }
    month.rows.push(row);
  }
  return months.values();
}

function pick(all: Part, rows: number[]): Part {
  const { length } = rows;
  const part = {
    ids: new BigInt64Array(length),
    sources: new Uint32Array(length),
    rows: new Uint32Array(length),
  };
  for (let at = 0; at < length; at++) {
    part.ids[at] = all.ids[rows[at]];
    part.sources[at] = all.sources[rows[at]];
    part.rows[at] = all.rows[rows[at]];
  }
  return part;
}
