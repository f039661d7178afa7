// Times as tables hold them. Unlike the API's they may name no zone, or leave the order of day and month open.
import { UsageError } from '../../errors.js';
import { type DateOrder, parseDate } from '../../formats/dates.js';
import { DAY, HOUR, MINUTE } from '../../time.js';
import { parseTweetTime } from '../times.js';

export interface WrittenTime {
  /** NaN if it is no time, or could have the day or the month first. With no zone, it is read as if in UTC. */
  time: number;
  /** `named` is a zone that was given by a name such as PDT, and `unknown` one whose name means several. */
  zone: 'exact' | 'named' | 'unknown' | 'none';
}

/** Hours ahead of UTC. CST, IST and BST are left out, because each is the name of several zones. */
const ZONES: Record<string, number> = {
  ...{ HST: -10, AKST: -9, AKDT: -8, PST: -8, PDT: -7, MST: -7, MDT: -6, CDT: -5, EST: -5, EDT: -4, BRT: -3 },
  ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3, WIB: 7, SGT: 8, HKT: 8, JST: 9, KST: 9 },
  ...{ AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
};

/** Words after the time of day, and before the year if that comes last. */
const ZONE_NAME = /(?<=:\d\d(?:\s?[ap]\.?m\.?)?) (?![ap]\.?m\b)(\p{L}[\p{L} .()-]*?)(?= \d{4}$|$)/iu;
const OFFSET = /:\d\d(?:[.,]\d+)?\s?(?:[ap]\.?m\.?\s?)?(?:z\b|utc|gmt|[+-]\d)|\dz$/i;

export function readTime(text: string, order?: DateOrder): WrittenTime {
  const usual = parseTweetTime(text);
  if (!Number.isNaN(usual))
    return { time: usual, zone: text.length > 19 && OFFSET.test(text) ? 'exact' : 'none' };

  // A number is a Unix time, unless it is a spreadsheet's count of days or the digits of a date.
  if (/^\d{10}(\d{3}){0,3}([.,]\d+)?$/.test(text)) return { time: parseDate(text), zone: 'exact' };
  if (/^1\.\d+e\+?\d+$/i.test(text) && text.length > 12)
    return { time: parseDate(String(Number(text))), zone: 'exact' };
  if (/^\d{1,4}$|^\d{9}$/.test(text)) return { time: Number.NaN, zone: 'none' };

  // The web page puts a dot or a dash between the time and the date.
  const tidy = text.replace(/ [·-] /, ' ');
  const name = ZONE_NAME.exec(tidy)?.[1];
  const isNamed = name !== undefined && !/^(UTC|GMT|Z)$/i.test(name);
  const rest = isNamed ? tidy.replace(ZONE_NAME, '') : tidy;
  const evident = parseDate(rest);
  const time = Number.isNaN(evident) && order ? parseDate(rest, order) : evident;
  if (!isNamed) return { time, zone: OFFSET.test(rest) ? 'exact' : 'none' };
  return Object.hasOwn(ZONES, name)
    ? { time: time - ZONES[name] * HOUR, zone: 'named' }
    : { time, zone: 'unknown' };
}

/** Turns what a zone's clocks showed, read as if in UTC, into the true time. */
export type Zone = (shown: number) => number;

export function zoneNamed(name: string): Zone {
  const fixed =
    offsetIn(name) ??
    (Object.hasOwn(ZONES, name) && !/^[CEW]ET$/.test(name) ? ZONES[name] * HOUR : undefined);
  if (fixed !== undefined) return (shown) => shown - fixed;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' });
  } catch {
    throw new UsageError(
      `--timezone: there is no zone "${name}". Give one such as Europe/Lisbon, UTC or +05:30.`,
    );
  }
  // Asking is slow, and clocks change only on a quarter of an hour.
  const offsets = new Map<number, number>();
  const offsetAt = (time: number) => {
    const quarter = Math.floor(time / (15 * MINUTE));
    if (!offsets.has(quarter)) offsets.set(quarter, offsetIn(format.format(time).replace(/.*GMT/, '')) ?? 0);
    return offsets.get(quarter) as number;
  };
  // An hour that the clocks showed twice is taken as the first, and one that they skipped as not yet changed.
  return (shown) => {
    const [before, after] = [offsetAt(shown - DAY), offsetAt(shown + DAY)];
    const isAfter =
      before !== after && offsetAt(shown - before) !== before && offsetAt(shown - after) === after;
    return shown - (isAfter ? after : before);
  };
}

function offsetIn(text: string): number | undefined {
  const [, sign, hours, minutes = 0] = /^(?:UTC|GMT)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?$/i.exec(text) ?? [];
  return sign ? (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE) : undefined;
}
