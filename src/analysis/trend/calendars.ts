// The ways in which a yearly event finds its date. Christmas keeps a date, Thanksgiving a weekday, Easter follows
// the church's rule, Ramadan comes every twelve moons, and Diwali on the same moon of a season.
import { DAY } from '../../time.js';

/** The day, counted from 1970, on which an event falls this many years after a known one. */
export type Calendar = (years: number) => number;

const YEAR_DAYS = 365.2425;
const MOON_DAYS = 29.530_59;
/** A lunisolar feast falls in a window one moon long. These are guesses at how far into it a known one lay. */
const MOON_WINDOWS = [2, 7, 12, 17, 22, 27];

export function sameDate(day: number): Calendar {
  const date = new Date(day * DAY);
  return (years) => Date.UTC(date.getUTCFullYear() + years, date.getUTCMonth(), date.getUTCDate()) / DAY;
}

/** Every rule but the same date by which an event could have fallen on `day`. */
export function movingDates(day: number): { kind: 'weekday' | 'feast' | 'moon'; calendar: Calendar }[] {
  const date = new Date(day * DAY);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
  const weekdayFrom = (start: number) => start + ((((day - start) % 7) + 7) % 7);
  const weekOfMonth = Math.floor((date.getUTCDate() - 1) / 7);
  const moons = (count: number) => day + Math.round(count * MOON_DAYS);
  const lunisolar = (into: number) => (years: number) =>
    moons(Math.ceil((years * YEAR_DAYS - into) / MOON_DAYS));
  return [
    {
      kind: 'weekday',
      calendar: (years) => weekdayFrom(Date.UTC(year + years, month, 1 + 7 * weekOfMonth) / DAY),
    },
    { kind: 'feast', calendar: (years) => day + easterOf(year + years) - easterOf(year) },
    { kind: 'feast', calendar: (years) => moons(12 * years) },
    ...MOON_WINDOWS.map((into) => ({ kind: 'moon' as const, calendar: lunisolar(into) })),
  ];
}

/** Western Easter: the Sunday after the church's full moon, which is found from the moon's age at New Year. */
export function easterOf(year: number): number {
  const [golden, century] = [year % 19, Math.floor(year / 100)];
  const drift = century - Math.floor(century / 4) - Math.floor((8 * century + 13) / 25);
  const days = (19 * golden + 15 + drift) % 30;
  const fullMoon = Date.UTC(year, 2, 21 + days - Number(days === 29 || (days === 28 && golden > 10)));
  return fullMoon / DAY + 7 - new Date(fullMoon).getUTCDay();
}
