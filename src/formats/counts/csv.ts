// A CSV of a time, a count and perhaps a total. Columns are known by their names, or else by that order.
import { OldnewsError } from '../../errors.js';
import { type CsvRow, parseCsvTable } from '../csv.js';
import { isAmbiguous, parseDate, parseDates } from '../dates.js';
import type { CountRow } from './file.js';

const NAMES = {
  time: /^(time|timestamp|date|datetime|date_time|start|created_at|hour|day|week|month|year|period)$/,
  end: /^end$/,
  uses: /^(counts?|uses|value|mentions|(tweet|minute|hour|day)_count)$/,
  total: /^(totals?|tweets|total_tweets|all_tweets|collected)$/,
  name: /^(hashtag|tag|query)$/,
};
type Columns = Partial<Record<keyof typeof NAMES, number>> & { time: number; uses: number };

const MISSING = /^(|na|n\/a|#n\/a|nan|null|none|-)$/i;
const WHOLE = /^\+?\d+(\.0+)?$|^\d+,0{1,2}$|^\d(\.\d+)?e\+?\d+$/i;
const GROUPED = /^[1-9]\d{0,2}([,.\s'’])\d{3}(\1\d{3})*(?!\1)([.,]0+)?$/;

export async function parseCounts(text: string, path: string): Promise<CountRow[]> {
  const table = await parseCsvTable(text, path);
  const hasHeader = !table.header.cells.some((cell) => isAmbiguous(cell) || !Number.isNaN(parseDate(cell)));
  const rows = hasHeader ? table.rows : [table.header, ...table.rows];
  const columns = columnsOf(table.header, rows, path);
  const placeOf = (row: number) => `${path}: line ${rows[row].line}`;
  const cells = (column: number) => rows.map((row) => row.cells[column].trim());
  const numbers = (column: number) => parseWholeNumbers(cells(column), table.delimiter, placeOf);
  const optional = <T>(column: number | undefined, read: (column: number) => T[]) =>
    column === undefined ? [] : read(column);

  const ends = optional(columns.end, (column) => parseDates(cells(column), placeOf));
  const [uses, totals, names] = [
    numbers(columns.uses),
    optional(columns.total, numbers),
    optional(columns.name, cells),
  ];
  return parseDates(cells(columns.time), placeOf).map((time, row) => ({
    time,
    end: ends[row],
    uses: uses[row],
    total: totals[row],
    name: names[row],
  }));
}

function columnsOf({ cells: header, line }: CsvRow, rows: CsvRow[], path: string): Columns {
  const names = header.map((name) => name.trim().toLowerCase().replace(/[ -]/g, '_'));
  // A nameless first column is a data frame's index, which is only of use if it holds the times.
  const isIndex = (column: number) => column === 0 && names[0] === '' && /^[01]$/.test(rows[0]?.cells[0]);
  const isEmpty = (column: number) => names[column] === '' && rows.every(({ cells }) => cells[column] === '');
  const left = new Set([...names.keys()].filter((column) => !isIndex(column) && !isEmpty(column)));
  const take = (pattern: RegExp) => {
    const column = [...left].find((one) => pattern.test(names[one]));
    if (column !== undefined) left.delete(column);
    return column;
  };
  const named = Object.entries(NAMES).map(([role, pattern]) => [role, take(pattern)]);
  const columns: Partial<Columns> = Object.fromEntries(named);
  const isPositional = columns.uses === undefined;
  const time = columns.time ?? take(/^/);
  let { uses = take(/^/), total } = columns;
  // Alone, a column of "tweets" is the count.
  if (uses === undefined) [uses, total] = [total, undefined];
  else if (isPositional) total ??= take(/^/);
  const hasTwoTimes = [...left].some((column) => NAMES.time.test(names[column]));
  if (time !== undefined && uses !== undefined && !hasTwoTimes && !(isPositional && left.size > 0))
    return { ...columns, time, uses, total };
  throw new OldnewsError(
    `${path}: line ${line}: cannot tell the time and the count among ${header.join(', ').slice(0, 200)}. ` +
      'Name one column "time", one "count" and, if there is one, one "total".',
  );
}

/** NaN for an empty cell. A count is whole, which settles 1,234; only a column of nothing but 12.000 is in doubt. */
function parseWholeNumbers(cells: string[], delimiter: string, placeOf: (row: number) => string): number[] {
  const mayBeDecimals = cells.every((cell) => MISSING.test(cell) || /[.,]000$/.test(cell));
  return cells.map((cell, row) => {
    if (MISSING.test(cell)) return Number.NaN;
    const grouped = GROUPED.exec(cell);
    // Where commas part the cells, a dot is a decimal point and a comma is not.
    const isInDoubt = grouped && !grouped[2] && (delimiter === ',' ? grouped[1] === '.' : mayBeDecimals);
    if (grouped && !isInDoubt)
      return Number(cell.slice(0, cell.length - (grouped[3]?.length ?? 0)).replace(/\D/g, ''));
    const number = Number(cell.replace(',', '.'));
    if (!grouped && WHOLE.test(cell) && Number.isSafeInteger(number)) return number;
    throw new OldnewsError(
      `${placeOf(row)}: ${JSON.stringify(cell.slice(0, 60))} is not plainly a count. ` +
        'Write a whole number such as 1234, or leave the cell empty if nothing was collected.',
    );
  });
}
