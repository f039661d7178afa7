// A table as columns, and the times that one or several of them hold.
import { DAY } from '../../time.js';
import type { CsvRow, CsvTable } from '../csv.js';
import type { DateOrder } from '../dates.js';
import { isTime, MISSING, NUMERIC, parseTimes } from './cells.js';

export interface Column {
  /** As the header has it, or `column 2`. */
  title: string;
  /** The title in lower case, with `_` for a space or a hyphen. */
  key: string;
  cells: string[];
}

const TOTAL_ROW = /^((grand )?totals?( tweets)?|sum|summe|gesamt|totale|totaal|итого|合計|合计):?$/i;
const CLOCK = /^(\d\d?)(:\d\d.*)?$/;
/** A column is known by this many of its cells. */
const SAMPLE = 50;

/** Turns a table that has its dates along the top, and drops a closing row of totals. */
export function columnsOf(table: CsvTable): { columns: Column[]; lines: number[] } {
  const isDate = (cell: string) => !NUMERIC.test(cell) && isTime(cell);
  let all = [table.header, ...table.rows].map(({ line, cells }) => ({
    line,
    cells: cells.map((cell) => cell.trim()),
  }));
  if (all[0].cells.filter(isDate).length > 3) all = turned(all, isDate);
  const hasHeader = !all[0].cells.some(isDate) && !all[0].cells.every((cell) => NUMERIC.test(cell) || !cell);
  const rows = all.slice(hasHeader ? 1 : 0);
  const closing = rows.at(-1)?.cells ?? [];
  if (closing.some((cell) => TOTAL_ROW.test(cell)) && !closing.some(isDate)) rows.pop();
  const columns = all[0].cells.map((cell, at) => {
    const cells = rows.map((row) => row.cells[at]);
    // A nameless first column is a data frame's index, which is only of use if it holds the times.
    const title = hasHeader && (cell || at === 0) ? cell : `column ${at + 1}`;
    return { title, key: title.toLowerCase().replace(/[ -]/g, '_'), cells };
  });
  return { columns, lines: rows.map(({ line }) => line) };
}

/** Keeps the first column, which names the terms, and those under a date. */
function turned(rows: CsvRow[], isDate: (cell: string) => boolean): CsvRow[] {
  const [{ line, cells: top }, ...others] = rows;
  const rowOf = (first: string, at: number) => ({
    line,
    cells: [first, ...others.map(({ cells }) => cells[at])],
  });
  return [rowOf('time', 0), ...top.flatMap((cell, at) => (isDate(cell) ? [rowOf(cell, at)] : []))];
}

export function mostly(cells: string[], fits: (cell: string) => boolean): boolean {
  const stride = Math.ceil(cells.length / SAMPLE);
  const sample = cells
    .filter((cell) => !MISSING.test(cell))
    .filter((_, at, { length }) => length <= SAMPLE || at % stride === 0);
  return sample.filter(fits).length > sample.length / 2;
}

/** A bare number is taken for a time only by its column's name, or for want of any other. */
export function holdsDates({ cells }: Column): boolean {
  return mostly(cells, (cell) => !/^[\d\s]+([.,]\d+)?$/.test(cell) && isTime(cell));
}

/** Of several columns of time, the finest counts. A year, month, day and hour in columns of their own are joined. */
export function timesOf(dated: Column[], placeOf: (row: number) => string, order?: DateOrder): number[] {
  const distinct = ({ cells }: Column) => new Set(cells).size;
  const whole = dated.filter(({ key, cells }) => key !== 'year' && mostly(cells, isTime));
  const [finest] = whole.toSorted((a, b) => distinct(b) - distinct(a));
  const parts = ['year', 'month', 'day'].flatMap((part) => dated.find(({ key }) => key === part) ?? []);
  const used = finest ? [finest] : parts[0]?.key === 'year' ? parts : [dated[0]];
  const cells = used[0].cells.map((_, row) => used.map((column) => column.cells[row]).join('-'));
  const times = parseTimes(cells, placeOf, order);
  const clock = dated.find(
    (column) => /^(hour|time)$/.test(column.key) && !used.includes(column) && !whole.includes(column),
  );
  if (!clock || times.some((time) => time % DAY !== 0)) return times;
  const clocks = clock.cells.map(
    (cell) => `1970-01-01 ${cell.replace(CLOCK, (_, hour, rest) => hour + (rest ?? ':00'))}`,
  );
  return parseTimes(clocks, placeOf).map((sinceMidnight, row) => times[row] + sinceMidnight);
}
