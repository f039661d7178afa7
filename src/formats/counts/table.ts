// What each column of a table of counts is. One holds the times, and one may hold a total or name each row's
// term. Every other column of numbers is a series.
import { OldnewsError, UsageError } from '../../errors.js';
import { DAY } from '../../time.js';
import type { CsvRow, CsvTable } from '../csv.js';
import type { DateOrder } from '../dates.js';
import { isTime, MISSING, NUMERIC, parseCounts, parseTimes, UNDER_ONE } from './cells.js';
import type { CountRows } from './periods.js';

export interface TableOptions {
  /** The column that the counts are a share of: its name, or its number from 1. */
  total?: string;
  /** Settles dates such as 1/2/2018. */
  dateOrder?: DateOrder;
  onWarning?: (message: string) => void;
}

interface Column {
  /** As the header has it, or `column 2`. */
  title: string;
  /** The title as `NAMES` knows it. */
  key: string;
  cells: string[];
}

const NAMES = {
  time: /^((start|created)(_(time|date|at))?|time|timestamp|date|datetime|date_time|hour|day|week|month|year|period)$/,
  end: /^end(_time|_date)?$/,
  count: /^(counts?|uses|value|mentions|(page)?views|tweets|(tweet|minute|hour|day)_count|n|y|column_2)$/,
  total: /^(totals?|total_tweets|all_tweets|collected)$/,
  term: /^(hashtag|tag|query|term|keyword|word|ngram|article)$/,
  /** Numbers that count nothing, or that restate the count. */
  other:
    /^(|_?id|index|unnamed:_0|per_million|ispartial|weekday|minute|(rank|freq|odds)(_no_?rt)?|count_no_?rt)$/,
};
const TOTAL_ROW = /^((grand )?totals?( tweets)?|sum|summe|gesamt|totale|totaal|итого|合計|合计):?$/i;
/** Google Trends puts the region after each term. */
export const GOOGLE_REGION = /: \((.+)\)$/;
const CLOCK = /^(\d\d?)(:\d\d.*)?$/;
/** A column is known by this many of its cells. */
const SAMPLE = 50;

export function rowsOfTable(
  table: CsvTable & { unit?: string },
  path: string,
  options: TableOptions,
): CountRows {
  const { columns, lines } = columnsOf(table);
  const placeOf = (row: number) => `${path}: ${table.unit ?? 'line'} ${lines[row]}`;
  const numbersOf = ({ cells }: Column) => parseCounts(cells, table.delimiter, placeOf);
  const left = new Set(columns);
  const take = (fits: (column: Column) => boolean) => {
    const taken = [...left].filter(fits);
    for (const column of taken) left.delete(column);
    return taken;
  };
  const named = (role: keyof typeof NAMES) => (column: Column) => NAMES[role].test(column.key);
  const refuse = (what: string, remedy: string) => {
    const titles = columns.map(({ title }) => title).join(', ');
    return `${path}: line ${table.header.line}: ${what} among ${titles.slice(0, 200)}. ${remedy}`;
  };

  const asked = options.total?.trim().toLowerCase();
  const byTitle = columns.find(({ title }) => title.toLowerCase() === asked) ?? columns[Number(asked) - 1];
  if (asked !== undefined && !byTitle)
    throw new UsageError(refuse(`there is no column "${options.total}"`, 'Give --total a name or a number.'));
  let [total] = take(byTitle ? (column) => column === byTitle : named('total'));
  const [end] = take(named('end'));
  const dated = take((column) => holdsDates(column) || named('time')(column));
  if (dated.length === 0)
    dated.push(...take((column) => column === [...left].find(({ cells }) => mostly(cells, isTime))));
  if (dated.length === 0)
    throw new OldnewsError(
      refuse('there is no time', 'Name its column "time", and write it like 2019-08-01.'),
    );
  const times = timesOf(dated, placeOf, options.dateOrder);
  const ends = end && parseTimes(end.cells, placeOf, options.dateOrder);

  take(named('other'));
  const terms = take(named('term'))[0] ?? take((column) => tellsApart(column, times))[0];
  let series = take((column) => named('count')(column) || mostly(column.cells, (cell) => NUMERIC.test(cell)));
  series = withoutFractions(series, (message) => options.onWarning?.(`${path}: ${message}`));
  // Alone, a total is the count. Beside other series, "tweets" is their total unless one of them exceeds it.
  const tweets = series.find(({ key }) => key === 'tweets');
  const isWithin = (column: Column, most: number[]) =>
    named('count')(column) || numbersOf(column).every((uses, row) => !(uses > most[row]));
  if (series.length === 0 && total && !byTitle) series = [total];
  else if (!total && tweets && series.length > 1 && series.every((one) => isWithin(one, numbersOf(tweets))))
    [total, series] = [tweets, series.filter((column) => column !== tweets)];
  if (series.length === 0) throw new OldnewsError(refuse('there is no count', 'Name its column "count".'));
  const totals = total && total !== series[0] ? numbersOf(total) : undefined;
  if (!totals && series.length > 1 && series[0].key === 'column_2')
    options.onWarning?.(`${path}: each column of numbers is a series. If one is their total, add --total 3.`);

  const rows = series.flatMap((column) => {
    const own = series.length > 1 || !(named('count')(column) || column === total) ? column.title : undefined;
    // Storywrangler puts the word above the dates.
    const word =
      columns.some(({ key }) => key === 'count_no_rt') && !named('time')(dated[0]) && dated[0].title;
    const nameOf = (row: number) =>
      terms ? terms.cells[row] + (series.length > 1 ? `: ${own}` : '') : (own ?? (word || undefined));
    return numbersOf(column).map((uses, row) => ({
      time: times[row],
      end: ends?.[row],
      uses,
      total: totals?.[row],
      name: nameOf(row),
    }));
  });
  const isIndex =
    columns.some(({ key }) => key === 'ispartial') ||
    series.some(
      ({ title, cells }) => GOOGLE_REGION.test(title) || cells.some((cell) => UNDER_ONE.test(cell)),
    );
  const measure = totals ? 'share' : isIndex && rows.every(({ uses }) => !(uses > 100)) ? 'index' : 'count';
  return { rows, measure, isNamed: terms !== undefined };
}

/** Turns a table that has its dates along the top, and drops a closing row of totals. */
function columnsOf(table: CsvTable): { columns: Column[]; lines: number[] } {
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

function mostly(cells: string[], fits: (cell: string) => boolean): boolean {
  const stride = Math.ceil(cells.length / SAMPLE);
  const sample = cells
    .filter((cell) => !MISSING.test(cell))
    .filter((_, at, { length }) => length <= SAMPLE || at % stride === 0);
  return sample.filter(fits).length > sample.length / 2;
}

/** A bare number is taken for a time only by its column's name, or for want of any other. */
function holdsDates({ cells }: Column): boolean {
  return mostly(cells, (cell) => !/^[\d\s]+([.,]\d+)?$/.test(cell) && isTime(cell));
}

/** Of several columns of time, the finest counts. A year, month, day and hour in columns of their own are joined. */
function timesOf(dated: Column[], placeOf: (row: number) => string, order?: DateOrder): number[] {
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

/** Whether a column of words names the terms of a long table, in which each time comes once for each term. */
function tellsApart({ cells }: Column, times: number[]): boolean {
  if (mostly(cells, (cell) => NUMERIC.test(cell))) return false;
  const pairs = new Set(cells.map((cell, row) => `${times[row]} ${cell}`));
  return pairs.size >= 1.3 * new Set(times).size && new Set(cells).size <= cells.length / 2;
}

/** Beside a count, a column of mostly fractions is a rate or a score, and is left out with a warning. */
function withoutFractions(series: Column[], warn: (message: string) => void): Column[] {
  const isFraction = (cell: string) => /^[-−]|%$|e-|^0[.,]\d*[1-9]|[.,](?!\d{3}$)\d*[1-9]\d*$/i.test(cell);
  const kept = series.filter(({ key, cells }) => NAMES.count.test(key) || !mostly(cells, isFraction));
  if (kept.length === 0) return series;
  for (const column of series)
    if (!kept.includes(column)) warn(`the column "${column.title}" holds no counts, and is left out.`);
  return kept;
}
