// What each column of a table of counts is. One holds the times, and one may hold a total or name each row's
// term. Every other column of numbers is a series.
import { OldnewsError, UsageError } from '../../errors.js';
import type { CsvTable } from '../csv.js';
import type { DateOrder } from '../dates.js';
import { isTime, NUMERIC, parseCounts, parseTimes, UNDER_ONE } from './cells.js';
import { type Column, columnsOf, holdsDates, mostly, timesOf } from './columns.js';
import type { CountRows } from './periods.js';

export interface TableOptions {
  /** The column that the counts are a share of: its name, or its number from 1. */
  total?: string;
  /** Settles dates such as 1/2/2018. */
  dateOrder?: DateOrder;
  onWarning?: (message: string) => void;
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
/** Google Trends puts the region after each term. */
export const GOOGLE_REGION = /[:：] ?[(（](.+)[)）]$/;
/** From this many rows, numbers that reach 100 and never pass it are taken for an index. */
const INDEX_ROWS = 50;

const named = (role: keyof typeof NAMES) => (column: Column) => NAMES[role].test(column.key);
const holdsNumbers = ({ cells }: Column) => mostly(cells, (cell) => NUMERIC.test(cell));

/** `unit` is what messages call a row, by default a line. */
export function rowsOfTable(
  table: CsvTable & { unit?: string },
  path: string,
  options: TableOptions,
): CountRows {
  const { columns, lines } = columnsOf(table);
  const placeOf = (row: number) => `${path}: ${table.unit ?? 'line'} ${lines[row]}`;
  const numbersOf = ({ cells }: Column) => parseCounts(cells, table.delimiter, placeOf);
  const warn = (message: string) => options.onWarning?.(`${path}: ${message}`);
  const titles = columns.map(({ title }) => title).join(', ');
  const lacks = (what: string) =>
    `${path}: line ${table.header.line}: there is no ${what} among ${titles.slice(0, 200)}.`;
  // Each role takes its columns from those that are left.
  const left = new Set(columns);
  const take = (fits: (column: Column) => boolean) =>
    [...left].filter((column) => fits(column) && left.delete(column));

  const asked = options.total?.trim().toLowerCase();
  const chosen = columns.find(({ title }) => title.toLowerCase() === asked) ?? columns[Number(asked) - 1];
  if (asked !== undefined && !chosen)
    throw new UsageError(`${lacks(`column "${options.total}"`)} Give --total a name or a number.`);
  const [namedTotal] = take(chosen ? (column) => column === chosen : named('total'));

  const [end] = take(named('end'));
  const fallback = columns.some((column) => holdsDates(column) || named('time')(column))
    ? undefined
    : [...left].find(({ cells }) => mostly(cells, isTime));
  const dated = take((column) => holdsDates(column) || named('time')(column) || column === fallback);
  if (dated.length === 0)
    throw new OldnewsError(`${lacks('time')} Name its column "time", and write it like 2019-08-01.`);
  const times = timesOf(dated, placeOf, options.dateOrder);
  const ends = end && parseTimes(end.cells, placeOf, options.dateOrder);

  take(named('other'));
  // Numbers under "Word" are that word's series, unless they are all the same or the times repeat.
  const canName = (column: Column) =>
    !holdsNumbers(column) || new Set(column.cells).size === 1 || new Set(times).size < times.length;
  const terms =
    take((column) => named('term')(column) && canName(column))[0] ??
    take((column) => tellsApart(column, times))[0];
  const nameless = terms?.cells.indexOf('') ?? -1;
  if (nameless >= 0)
    throw new OldnewsError(
      `${placeOf(nameless)}: the ${terms.title} is empty. Fill it in, or delete the row.`,
    );

  const numeric = withoutFractions(
    take((column) => named('count')(column) || holdsNumbers(column)),
    warn,
  );
  const total = namedTotal ?? tweetsAmong(numeric, numbersOf);
  const others = numeric.filter((column) => column !== total);
  // Alone, a column of totals is the count.
  const series = others.length === 0 && total && !chosen ? [total] : others;
  if (series.length === 0)
    throw new OldnewsError(`${lacks('count')} Name its column "count", and fill it in.`);
  const totals = total && total !== series[0] ? numbersOf(total) : undefined;
  if (!totals && series.length > 1 && series[0].key === 'column_2')
    warn('each column of numbers is a series. If the third is their total, add --total 3.');

  // Storywrangler puts the word above the dates.
  const isStorywrangler = columns.some(({ key }) => key === 'count_no_rt') && !named('time')(dated[0]);
  const nameOf = (column: Column, row: number) => {
    if (series.length > 1) return terms ? `${terms.cells[row]}: ${column.title}` : column.title;
    if (terms) return terms.cells[row];
    if (isStorywrangler) return dated[0].title || undefined;
    return named('count')(column) || column === total ? undefined : column.title;
  };
  const rows = series.flatMap((column) =>
    numbersOf(column).map((uses, row) => ({
      time: times[row],
      end: ends?.[row],
      uses,
      total: totals?.[row],
      name: nameOf(column, row),
    })),
  );
  const highest = rows.reduce((most, { uses }) => Math.max(uses || 0, most), 0);
  const measure = totals ? 'share' : isIndex(columns, series, highest) ? 'index' : 'count';
  return { rows, measure, isNamed: terms !== undefined };
}

/** Beside other series, "tweets" is their total unless one of them exceeds it, as likes may. */
function tweetsAmong(series: Column[], numbersOf: (column: Column) => number[]): Column | undefined {
  const tweets = series.find(({ key }) => key === 'tweets');
  const most = tweets ? numbersOf(tweets) : [];
  const isWithin = (column: Column) =>
    named('count')(column) || numbersOf(column).every((uses, row) => !(uses > most[row]));
  return tweets && series.every(isWithin) ? tweets : undefined;
}

/** Google Trends is known by a region in a heading, by `<1`, by pytrends' extra column, or by its top of 100. */
function isIndex(columns: Column[], series: Column[], highest: number): boolean {
  const isGoogles = (column: Column) =>
    GOOGLE_REGION.test(column.title) ||
    column.cells.some((cell) => UNDER_ONE.test(cell)) ||
    (highest === 100 && column.cells.length >= INDEX_ROWS && !named('count')(column));
  return highest <= 100 && (columns.some(({ key }) => key === 'ispartial') || series.some(isGoogles));
}

/** Whether a column of words names the terms of a long table, in which each time comes once for each term. */
function tellsApart(column: Column, times: number[]): boolean {
  if (holdsNumbers(column)) return false;
  const { cells } = column;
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
