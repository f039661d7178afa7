// A file of counts over time, as `--counts` takes it. CSV and JSON records go through table.ts, which works out
// what each column is, and twarc2's own layouts through json.ts. Both give rows, which periods.ts adds up.
import { basename, extname } from 'node:path';
import { OldnewsError } from '../../errors.js';
import { plural } from '../../words.js';
import { parseCsvTable } from '../csv.js';
import { readText } from '../text.js';
import { parseJsonCounts, parseTwarcText } from './json.js';
import { type CountRow, type Counts, countsOf, type Measure, minutesOf } from './periods.js';
import { rowsOfTable, type TableOptions } from './table.js';

export interface CountsFileOptions extends TableOptions {
  /** Nothing from this time on is used. */
  until?: number;
}

export interface NamedCounts {
  name: string;
  /** False when the name is only the file's or its one query's, and any term may stand in for it. */
  isNamed: boolean;
  measure: Measure;
  /** By the hour, or as the file has them if that is coarser. */
  counts: Counts;
  /** By the minute, where the file is finer than hours. */
  minutes?: Counts;
}

/** A series for each term in the file. */
export async function readCountsFile(path: string, options: CountsFileOptions = {}): Promise<NamedCounts[]> {
  const { until = Infinity, onWarning } = options;
  const warn = (message: string) => onWarning?.(`${path}: ${message}`);
  const text = await readText(path);
  const { rows, measure, isNamed } = /^\s*[{[]/.test(text)
    ? parseJsonCounts(text, path, options)
    : (parseTwarcText(text, path) ??
      rowsOfTable(await parseCsvTable(withoutPadding(text), path), path, options));
  if (options.total !== undefined && measure !== 'share')
    throw new OldnewsError(`${path}: this file has no columns to choose from. Leave --total out.`);
  if (rows.every(({ uses, total }) => Number.isNaN(uses) || Number.isNaN(total)))
    throw new OldnewsError(
      `${path}: it holds no counts, or a column of them is empty. Check that it is the right file.`,
    );

  const byName = seriesOf(rows);
  if (new Set([...byName.values()].map(({ length }) => length)).size > 1) {
    warn(
      'its series differ in length, and a missing row is taken for a gap, not a zero. "oldnews series" writes the zeros that "oldnews rollup" leaves out.',
    );
  }
  return [...byName].map(([name, series]) => {
    const past = inOrder(series, warn).filter(({ time }) => time < until);
    return {
      name: name ?? basename(path, extname(path)),
      isNamed: byName.size > 1 || isNamed,
      measure,
      counts: countsOf(past, measure, until),
      minutes: minutesOf(past, measure, until),
    };
  });
}

/** Two spellings of a term, such as `Rain` and `#rain`, are one series unless both have a row for the same time. */
function seriesOf(rows: CountRow[]): Map<string | undefined, CountRow[]> {
  const byName = new Map<string | undefined, CountRow[]>();
  for (const row of rows) {
    const series = byName.get(row.name) ?? [];
    series.push(row);
    byName.set(row.name, series);
  }
  const firsts = new Map<string | undefined, CountRow[]>();
  for (const [name, series] of byName) {
    const folded = name?.normalize('NFKC').toLowerCase().replace(/^#/, '');
    const first = firsts.get(folded);
    const times = new Set(first?.map(({ time }) => time));
    if (!first) firsts.set(folded, series);
    else if (!series.some(({ time }) => times.has(time))) {
      for (const row of series) first.push(row);
      byName.delete(name);
    }
  }
  return byName;
}

/** A tab after each comma only lines the columns up, but would pass for the delimiter. */
function withoutPadding(text: string): string {
  return /[^,\t]\t/.test(text) ? text : text.replace(/,\t+/g, ',');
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
