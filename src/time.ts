// Times are milliseconds since 1970, in UTC. Nothing here reads the local time zone.
import { UsageError } from './errors.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;

export const PERIODS = ['hour', 'day', 'week', 'month', 'year'] as const;
export type Period = (typeof PERIODS)[number];

/** A time as the library accepts it: a Date, milliseconds since 1970, or ISO 8601 text. */
export type TimeLike = Date | number | string;

/** `since` is inclusive and `until` exclusive. */
export interface TimeWindow {
  since?: TimeLike;
  until?: TimeLike;
}

/** Weeks start on Monday. */
export function startOf(period: Period, time: number): number {
  if (period === 'hour') return Math.floor(time / HOUR) * HOUR;
  if (period === 'day') return Math.floor(time / DAY) * DAY;
  // 1970-01-01 was a Thursday.
  if (period === 'week') return Math.floor((time + 3 * DAY) / WEEK) * WEEK - 3 * DAY;
  const date = new Date(time);
  return Date.UTC(date.getUTCFullYear(), period === 'month' ? date.getUTCMonth() : 0);
}

export const LONGEST = { hour: HOUR, day: DAY, week: WEEK, month: 31 * DAY, year: 366 * DAY } as const;

/** The start of the period after the one that holds `time`. */
export function endOf(period: Period, time: number): number {
  return startOf(period, startOf(period, time) + LONGEST[period]);
}

/** The starts of the periods that overlap a finite window. */
export function periodsOf(period: Period, since: number, until: number): number[] {
  const starts: number[] = [];
  if (since >= until) return starts;
  for (let start = startOf(period, since); start < until; start = endOf(period, start)) starts.push(start);
  return starts;
}

/** The part of a finite window that whole periods fill. If there is none, it is empty and at the window's end. */
export function wholePeriods(period: Period, since: number, until: number): { since: number; until: number } {
  const whole = { since: endOf(period, since - 1), until: startOf(period, until) };
  return whole.since < whole.until ? whole : { since: until, until };
}

/** `2019-08-01T06:00:00Z`, with milliseconds only where there are some. */
export function formatTime(time: number): string {
  return new Date(time).toISOString().replace('.000Z', 'Z');
}

const ISO_TIME =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?)?)?)?$/i;

/** Reads ISO 8601, from a bare year to a zoned time; with no zone it is UTC. NaN for anything else. */
export function parseIsoTime(text: string): number {
  const match = ISO_TIME.exec(text);
  if (!match) return Number.NaN;
  const part = (group: number, missing = 0) => Number(match[group] ?? missing);
  const millis = Number((match[7] ?? '').slice(0, 3).padEnd(3, '0'));
  const zone = (match[8] === '-' ? -1 : 1) * (part(9) * HOUR + part(10) * MINUTE);
  return utcTime(part(1), part(2, 1), part(3, 1), part(4), part(5), part(6)) + millis - zone;
}

/** Like `Date.UTC` with months from 1, but NaN for a date such as 09-31 that it would roll over. */
export function utcTime(year: number, month: number, day: number, hour = 0, minute = 0, second = 0): number {
  const midnight = Date.UTC(year, month - 1, day);
  const isDate = year >= 100 && month >= 1 && month <= 12 && day >= 1 && midnight < Date.UTC(year, month);
  const isClock = hour < 24 && minute < 60 && second < 60;
  return isDate && isClock ? midnight + hour * HOUR + minute * MINUTE + second * 1000 : Number.NaN;
}

export function toTime(value: TimeLike): number {
  const time = typeof value === 'string' ? parseIsoTime(value.trim()) : Number(value);
  if (Number.isNaN(time)) {
    throw new UsageError(`"${value}" is not a time. Write it like 2019-08, 2019-08-01 or 2019-08-01T06:00Z.`);
  }
  return time;
}

/** The window in milliseconds; an open end is infinite. */
export function boundsOf(window: TimeWindow): { since: number; until: number } {
  const since = window.since === undefined ? -Infinity : toTime(window.since);
  const until = window.until === undefined ? Infinity : toTime(window.until);
  if (since >= until) throw new UsageError('--since must be earlier than --until, which is exclusive.');
  return { since, until };
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: MINUTE, h: HOUR, d: DAY, w: WEEK };

/** Reads `500ms`, `10s`, `10m`, `2h`, `7d` or `1w`. A number is already milliseconds. */
export function toDuration(value: number | string): number {
  if (typeof value === 'number') return value;
  const match = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d|w)$/.exec(value.trim());
  if (!match) throw new UsageError(`"${value}" is not a duration. Write it like 500ms, 10s, 10m, 2h or 7d.`);
  return Math.round(Number(match[1]) * UNITS[match[2]]);
}

/** The period that starts at `time`, no finer than it needs: `2019`, `2019-08`, `2019-08-01 06:00`. */
export function formatPeriod(period: Period, time: number): string {
  const length = { hour: 16, day: 10, week: 10, month: 7, year: 4 }[period];
  return formatTime(time).slice(0, length).replace('T', ' ');
}
