// Times as people's files spell them. With no zone a time is UTC. 01/02/2024 is never guessed at.
import { OldnewsError } from '../errors.js';
import { DAY, HOUR, MINUTE, parseIsoTime, utcTime } from '../time.js';

export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const CLOCK =
  /(?:^|,? (?:at )?|t)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)?(?: ?(?:z|utc|gmt))?(?: ?([+-])(\d\d?):?(\d\d)?)?(?: utc| \(.*\))?(?= |$)/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)?z?)?$/;
const YEAR_FIRST = /^(\d{4})[-/.] ?(\d\d?)(?:[-/.] ?(\d\d?))?$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|(?<!-)\d\d)$/;

/** Spreadsheets count days from here. Only the counts for the years 2000 to 2099 are taken as dates. */
const SERIAL = { epoch: Date.UTC(1899, 11, 30), first: 36_526, last: 73_050 };

/**
 * Milliseconds since 1970, or NaN. `order` settles a date such as 01/02/2024, which without it is NaN too:
 * `whyNotDate` tells the two apart.
 */
export function parseDate(text: string, order?: DateOrder): number {
  const tidy = text.trim().replace(/\s+/g, ' ').toLowerCase();
  const compact = COMPACT.exec(tidy);
  if (compact) {
    const [year, month, day, hour, minute, second] = compact.slice(1).map((part) => Number(part ?? 0));
    return utcTime(year, month, day, hour, minute, second);
  }
  if (/^\d+(?:[.,]\d+)?$/.test(tidy)) return fromNumber(Number(tidy.replace(',', '.')));
  const iso = parseIsoTime(tidy);
  if (!Number.isNaN(iso)) return iso;
  const clock = CLOCK.exec(tidy);
  const date = tidy.replace(CLOCK, '').trim().replace(WEEKDAY, '');
  return (
    (/[a-z]/.test(date) ? fromWords(date) : fromDigits(date, order)) + (clock ? sinceMidnight(clock) : 0)
  );
}

/** The order that a date proves, as 13/02/2024 does. */
export function orderShownBy(text: string): DateOrder | undefined {
  const possible = DATE_ORDERS.filter((order) => !Number.isNaN(parseDate(text, order)));
  return possible.length === 1 ? possible[0] : undefined;
}

export function isAmbiguous(text: string): boolean {
  return Number.isNaN(parseDate(text)) && DATE_ORDERS.every((order) => !Number.isNaN(parseDate(text, order)));
}

export function whyNotDate(text: string): { cause: string; remedy: string } {
  const shown = JSON.stringify(text.slice(0, 60));
  return {
    cause: isAmbiguous(text) ? `${shown} could have the day or the month first` : `${shown} is not a time`,
    remedy: 'Write times like 2019-08-01 or 2019-08-01T06:00:00Z.',
  };
}

/** A whole column, in which any one date that shows its order settles the rest. */
export function parseDates(
  texts: readonly string[],
  placeOf: (row: number) => string,
  order?: DateOrder,
): number[] {
  for (let row = 0; row < texts.length && !order; row++) order = orderShownBy(texts[row]);
  return texts.map((text, row) => {
    const time = parseDate(text, order);
    if (!Number.isNaN(time)) return time;
    const { cause, remedy } = whyNotDate(text);
    throw new OldnewsError(`${placeOf(row)}: ${cause}. ${remedy}`);
  });
}

/** A year, a spreadsheet's day count, or a Unix time in whichever unit puts it between 1973 and 2286. */
function fromNumber(value: number): number {
  if (value >= 1970 && value < 2100 && Number.isInteger(value)) return Date.UTC(value, 0);
  if (value >= SERIAL.first && value < SERIAL.last + 1) {
    return SERIAL.epoch + Math.round((value * DAY) / 1000) * 1000;
  }
  const millis = [value * 1e3, value, value / 1e3, value / 1e6].find((time) => time >= 1e11 && time < 1e13);
  return Math.round(millis ?? Number.NaN);
}

function fromDigits(date: string, order?: DateOrder): number {
  const yearFirst = YEAR_FIRST.exec(date);
  if (yearFirst) return utcTime(Number(yearFirst[1]), Number(yearFirst[2]), Number(yearFirst[3] ?? 1));
  const match = YEAR_LAST.exec(date);
  if (!match) return Number.NaN;
  const [first, second, year] = [Number(match[1]), Number(match[3]), fullYear(match[4])];
  // Where dates are written with dots, the day comes first.
  const evident =
    match[2] === '.' || first > 12 || first === second ? 'dmy' : second > 12 ? 'mdy' : undefined;
  if ((order ?? evident) === undefined) return Number.NaN;
  return (order ?? evident) === 'dmy' ? utcTime(year, second, first) : utcTime(year, first, second);
}

/** `1 Aug 2019`, `August 1st, 2019`, `01-Aug-19`, `2019-Aug-01`, `Aug 2019` */
function fromWords(date: string): number {
  const parts = date.replace(/(?<=\d)(?:st|nd|rd|th)\b/, '').split(/[-/., ]+/);
  const [name, ...otherWords] = parts.filter((part) => !/^\d+$/.test(part));
  const numbers = parts.filter((part) => /^\d+$/.test(part));
  if (otherWords.length > 0 || name.length < 3 || numbers.length > 2) return Number.NaN;
  const month = 1 + MONTHS.findIndex((full) => full.startsWith(name));
  const [first = '', second] = numbers;
  if (first.length === 4) return utcTime(Number(first), month, Number(second ?? 1));
  return second === undefined ? Number.NaN : utcTime(fullYear(second), month, Number(first));
}

// Two digits turn over as they do in POSIX.
function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length === 2 ? year + (year < 69 ? 2000 : 1900) : year;
}

function sinceMidnight(clock: RegExpExecArray): number {
  const [, hours, minutes = 0, seconds = 0, fraction = '', half, sign, zoneHours = 0, zoneMinutes = 0] =
    clock;
  if (half && Number(hours) > 12) return Number.NaN;
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  const millis = Number(fraction.slice(0, 3).padEnd(3, '0'));
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * HOUR + Number(zoneMinutes) * MINUTE);
  return utcTime(1970, 1, 1, hour, Number(minutes), Number(seconds)) + millis - zone;
}
