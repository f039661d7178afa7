// A file of counts over time, as `--counts` takes it: CSV, or what `twarc2 counts` writes.
import { basename, extname } from 'node:path';
import { OldnewsError } from '../../errors.js';
import { HOUR, LONGEST, startOf, WEEK } from '../../time.js';
import { plural } from '../../words.js';
import { readText } from '../text.js';

/** The periods in which something was collected, in order. One that is absent is a gap, not a zero. */
export interface Counts {
  /** The usual length of a period: an hour or more. */
  step: number;
  times: Float64Array;
  uses: Float64Array;
  /** What the uses are a share of: the tweets collected, or failing that the hours observed. Above zero. */
  exposure: Float64Array;
}

export interface CountRow {
  time: number;
  /** Where the file gives it. */
  end?: number;
  /** NaN where nothing was collected. */
  uses: number;
  /** The tweets collected, where the file gives them. */
  total?: number;
  /** The tag or the query, where the file gives it. */
  name?: string;
}

export interface NamedCounts {
  name: string;
  /** False when the name is only the file's or its one query's, and any tag may stand in for it. */
  isNamed: boolean;
  /** Whether the exposure is tweets collected, not hours observed. */
  hasTotals: boolean;
  counts: Counts;
}

/** A series for each name in the file. */
export async function readCountsFile(path: string, warn?: (message: string) => void): Promise<NamedCounts[]> {
  const text = await readText(path);
  const isJson = /^\s*[{[]/.test(text);
  const { parseCounts } = await (isJson ? import('./twarc.js') : import('./csv.js'));
  const byName = new Map<string | undefined, CountRow[]>();
  const rows = await parseCounts(text, path);
  if (rows.every(({ uses, total }) => Number.isNaN(uses) || Number.isNaN(total)))
    throw new OldnewsError(
      `${path}: it holds no counts, or a column of them is empty. Check that it is the right file.`,
    );
  for (const row of rows) {
    const series = byName.get(row.name) ?? [];
    series.push(row);
    byName.set(row.name, series);
  }
  if (new Set([...byName.values()].map(({ length }) => length)).size > 1) {
    warn?.(
      `${path}: its series differ in length, and a missing row is taken for a gap, not a zero. "oldnews series" writes the zeros that "oldnews rollup" leaves out.`,
    );
  }
  return [...byName].map(([name, series]) => ({
    name: name ?? basename(path, extname(path)),
    isNamed: byName.size > 1 || (name !== undefined && !isJson),
    hasTotals: rows[0].total !== undefined,
    counts: countsOf(inOrder(series, (message) => warn?.(`${path}: ${message}`))),
  }));
}

/** Pages overlap and clocks go back, so a time may come twice. An exact repeat is dropped. */
function inOrder(rows: CountRow[], warn: (message: string) => void): CountRow[] {
  const keyed = rows.map((row) => [`${row.time} ${row.end} ${row.uses} ${row.total}`, row] as const);
  const sorted = [...new Map(keyed).values()].sort((a, b) => a.time - b.time);
  const clashes = sorted.filter((row, at) => row.time === sorted[at - 1]?.time).length;
  if (clashes > 0)
    warn(
      `${plural(clashes, 'row repeats', 'rows repeat')} a time with another count; each counts as one more reading of that time.`,
    );
  return sorted;
}

/** Rows less than an hour apart are added up by the hour, and a part of an hour weighs only what it covers. */
function countsOf(rows: CountRow[]): Counts {
  const spacing = usualSpacing(rows);
  const periods = new Map<number, { uses: number; exposure: number }>();
  rows.forEach(({ time, end, uses, total }, at) => {
    // Months differ in length, and so do days when the clocks change.
    const next = rows[at + 1]?.time - time;
    const length = end === undefined ? (Math.abs(next / spacing - 1) < 0.12 ? next : spacing) : end - time;
    const exposure = total ?? length / HOUR;
    if (Number.isNaN(uses) || !(exposure > 0)) return;
    const start = spacing <= HOUR ? startOf('hour', time) : time;
    const before = periods.get(start) ?? { uses: 0, exposure: 0 };
    periods.set(start, { uses: before.uses + uses, exposure: before.exposure + exposure });
  });
  const isMonthly = spacing >= 4 * WEEK && spacing <= LONGEST.month;
  return {
    step: isMonthly ? LONGEST.month : Math.max(Math.round(spacing / HOUR), 1) * HOUR,
    times: Float64Array.from(periods.keys()),
    uses: Float64Array.from(periods.values(), ({ uses }) => uses),
    exposure: Float64Array.from(periods.values(), ({ exposure }) => exposure),
  };
}

/** The lower median, as gaps can only lengthen a spacing. */
function usualSpacing(rows: CountRow[]): number {
  const spacings = rows
    .map(({ time, end }, at) => (end ?? rows[at + 1]?.time) - time)
    .filter((gap) => gap > 0);
  return spacings.sort((a, b) => a - b)[(spacings.length - 1) >> 1] ?? HOUR;
}
