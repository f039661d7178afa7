// The times and numbers in a counts file's cells. Each is read a column at a time, as one cell alone may be in doubt.
import { OldnewsError } from '../../errors.js';
import { type DateOrder, isAmbiguous, orderShownBy, parseDate, parseDates } from '../dates.js';

type PlaceOf = (row: number) => string;

export const MISSING = /^(|na|n\/a|#n\/a|nan|null|none|-)$/i;
/** Anything that was meant for a number, whether or not it is a count. */
export const NUMERIC = /^[<+\-−]? ?\d[\d.,\s'’]*(e[+-]?\d+)? ?[%km]?$/i;
/** Google's mark for a point that is above zero and rounds to it. */
export const UNDER_ONE = /^< ?1$/;
const WHOLE = /^\+?\d+(\.0+)?$|^\d+,0{1,2}$|^\d(\.\d+)?e\+?\d+$/i;
const GROUPED = /^[1-9]\d{0,2}([,.\s'’])\d{3}(\1\d{3})*(?!\1)([.,]0+)?$/;

const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
const SHORT_MONTH = new RegExp(`^(?:(${MONTH})[- ]'?(\\d\\d)|(\\d\\d)-(${MONTH}))$`, 'i');
/** Spellings that only periods have, each with its plain form. */
const PERIODS: [RegExp, string][] = [
  [/^((?:19|20)\d\d)(0[1-9]|1[0-2])$/, '$1-$2'],
  [/^(0?[1-9]|1[0-2])[-/.](\d{4})$/, '$2-$1'],
  // Wikipedia's hours. As Unix times they would lie after 2033.
  [/^(20\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d)$/, '$1-$2-$3T$4'],
  [/^(\d{4}-\d\d-\d\d)(?: - |\/)\d{4}-\d\d-\d\d$/, '$1'],
  [SHORT_MONTH, '1 $1$4 $2$3'],
];

function plainTime(cell: string): string {
  const spelling = PERIODS.find(([pattern]) => pattern.test(cell));
  return spelling ? cell.replace(...spelling) : cell;
}

export function isTime(cell: string): boolean {
  const plain = plainTime(cell);
  return !Number.isNaN(parseDate(plain)) || isAmbiguous(plain);
}

export function parseTimes(cells: string[], placeOf: PlaceOf, order?: DateOrder): number[] {
  refuseDaysWithoutYears(cells, placeOf);
  const plain = cells.map(plainTime);
  const doubtful = order === undefined ? plain.findIndex(isAmbiguous) : -1;
  if (doubtful >= 0 && !plain.some(orderShownBy)) {
    throw new OldnewsError(
      `${placeOf(doubtful)}: "${cells[doubtful]}" could have the day or the month first. Add --date-order dmy or --date-order mdy.`,
    );
  }
  return parseDates(plain, placeOf, order);
}

/** Jan-18 is January 2018 if the month changes from row to row. If the number does, it is a day. */
function refuseDaysWithoutYears(cells: string[], placeOf: PlaceOf): void {
  const monthOf = (cell = '') => SHORT_MONTH.test(cell) && cell.replace(SHORT_MONTH, '$1$4');
  const row = cells.findIndex(
    (cell, at) => monthOf(cell) && cell !== cells[at + 1] && monthOf(cell) === monthOf(cells[at + 1]),
  );
  if (row >= 0)
    throw new OldnewsError(`${placeOf(row)}: "${cells[row]}" has no year. Write times like 2019-08-01.`);
}

/** NaN for an empty cell. A count is whole, which settles 1,234; only a column of nothing but 12.000 is in doubt. */
export function parseCounts(cells: string[], delimiter: string, placeOf: PlaceOf): number[] {
  const mayBeDecimals = cells.every((cell) => MISSING.test(cell) || /[.,]000$/.test(cell));
  return cells.map((cell, row) => {
    if (MISSING.test(cell)) return Number.NaN;
    if (UNDER_ONE.test(cell)) return 0.5;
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
