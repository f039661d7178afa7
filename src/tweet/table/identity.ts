// A row's ID and time. Each is evidence about the other: an ID holds a time to the millisecond, and a time tells a
// tweet's ID from some other number.
import { DATE_ORDERS, isAmbiguous } from '../../formats/dates.js';
import { DAY } from '../../time.js';
import { BadRecord, SPOILED, type Tally } from '../draft.js';
import { FIRST_TIME, isSameMoment, LEAST_SNOWFLAKE, timeInId } from '../times.js';
import { scalarOf } from './cells.js';
import { idOf, madeIdIn, permalinkOf } from './ids.js';
import type { Mapping } from './mapping.js';
import type { Habits } from './options.js';
import { readTime, type Zone, zoneNamed } from './times.js';

export interface Identity {
  /** Null if one has to be made. */
  id: bigint | null;
  time: number;
  /** The screen name or the user ID in the tweet's permalink. */
  linkedAuthor?: string;
}

/** An ID that was rounded to three digits still holds its time to within this, and swapping day and month moves more. */
const ROUGHLY = 14 * DAY;

const LAST_TIME = Date.UTC(2100, 0);
const LAST_COUNTED_ID_TIME = Date.UTC(2010, 10, 6);

const CLOCK = /^\d\d?:\d\d(?::\d\d)?(?:\s?[ap]\.?m\.?)?$/i;

export class Identifier {
  private readonly zone?: Zone;
  /** What the row's columns have given so far. */
  private exact: bigint | null = null;
  private rounded: number | null = null;
  private writtenId = '';
  private unreadable = '';
  /** Rows that follow each other often share a time. */
  private last = { text: '', written: readTime('') };

  constructor(
    private readonly mapping: Mapping,
    private readonly habits: Habits,
    private readonly tally: Tally,
  ) {
    if (habits.timezone !== undefined) this.zone = zoneNamed(habits.timezone);
  }

  identify(): Identity {
    const { mapping } = this;
    this.exact = this.rounded = null;
    this.writtenId = this.unreadable = '';
    mapping.first(mapping.leads.id, this.readId);
    const link = mapping.first(mapping.leads.permalink, permalinkOf);
    const own = this.exact as bigint | null;
    if (link && link.id !== own && this.isOwnLink(link.id)) this.exact = link.id;

    const id = this.exact as bigint | null;
    const idTime = id === null ? undefined : timeInId(id);
    const time = mapping.first(mapping.leads.created_at, this.readTime) ?? idTime;
    if (time === undefined) throw this.whyNoTime();
    if (id === null && (time < FIRST_TIME || time >= LAST_TIME)) {
      throw new BadRecord(`it has no ID, and ${new Date(time).getUTCFullYear()} is no year of a tweet`);
    }
    if (
      id !== null &&
      idTime === undefined &&
      time >= LAST_COUNTED_ID_TIME &&
      this.tally.columns &&
      !this.habits.isExported
    )
      this.tally.smallIds++;
    return {
      id: id ?? madeIdIn(this.writtenId, time),
      time,
      linkedAuthor: link?.id === id ? link?.author : undefined,
    };
  }

  private readonly readId = (value: unknown): true | null => {
    const id = idOf(value, this.habits.hasRoundedIds);
    if (typeof id === 'bigint') {
      // After a rounded `tweet_id`, an `id` that is far from it is something else, such as the row's number.
      if (this.rounded !== null && !isNear(id, this.rounded)) return null;
      this.exact = id;
      return true;
    }
    if (typeof id === 'number') this.rounded ??= id;
    this.writtenId ||= scalarOf(value);
    return null;
  };

  /** A column called `url` may be the tweet's own address, or one that it links to. */
  private isOwnLink(linked: bigint): boolean {
    const { exact, rounded, mapping } = this;
    if (rounded !== null) return isNear(linked, rounded);
    if (exact !== null && exact >= LEAST_SNOWFLAKE) return Math.abs(Number(linked - exact)) < 10_000;
    const text = mapping.first(mapping.leads.created_at, (value) => this.timeText(value) || null);
    const time = timeInId(linked);
    if (text === null || time === undefined) return exact === null;
    return DATE_ORDERS.some((order) => isSameMoment(readTime(text, order).time, time));
  }

  /** With the time of day, where that has a column of its own. */
  private timeText(value: unknown): string {
    const text = scalarOf(value);
    if (this.mapping.leads.time_of_day.length === 0) return text;
    if (clockOf(text)) return '';
    const date = text.replace(/[T ]00:00:00$/, '');
    const clock = date && !date.includes(':') && this.mapping.first(this.mapping.leads.time_of_day, clockOf);
    return clock ? `${date} ${clock}` : text;
  }

  private readonly readTime = (value: unknown): number | null => {
    const text = this.timeText(value);
    if (text === '') return null;
    if (text !== this.last.text) this.last = { text, written: readTime(text, this.habits.dateOrder) };
    const { time, zone } = this.last.written;
    if (!Number.isNaN(time) && (zone === 'exact' || this.habits.isExported)) return time;

    const idTime = this.exact === null ? undefined : timeInId(this.exact);
    if (idTime !== undefined && isSameMoment(time, idTime)) return idTime;
    const roughTime = idTime ?? (this.rounded === null ? undefined : timeInId(BigInt(this.rounded)));
    let shown = time;
    if (roughTime !== undefined && !(Math.abs(time - roughTime) < ROUGHLY)) {
      const readings = DATE_ORDERS.map((order) => readTime(text, order).time);
      const fitting = readings.find((reading) => Math.abs(reading - roughTime) < ROUGHLY);
      if (fitting !== undefined && idTime !== undefined) return idTime;
      shown = fitting ?? time;
    }

    if (Number.isNaN(shown) || (zone === 'unknown' && !this.zone)) {
      this.unreadable ||= text;
      return null;
    }
    if (zone === 'exact' || zone === 'named') return shown;
    if (!this.zone) this.tally.zonelessTimes++;
    return this.zone?.(shown) ?? shown;
  };

  private whyNoTime(): BadRecord {
    const { unreadable: text, rounded, writtenId } = this;
    const shown = JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
    if (isAmbiguous(text))
      return new BadRecord(`${shown} could have the day or the month first`, ADD_DATE_ORDER);
    if (!Number.isNaN(readTime(text, 'dmy').time)) {
      return new BadRecord(
        `the zone of ${shown} is not clear`,
        'Add --timezone with its full name, such as Asia/Kolkata.',
      );
    }
    if (text !== '') return new BadRecord(`${shown} is not a time`);
    if (idOf(writtenId) === SPOILED)
      return new BadRecord(`${JSON.stringify(writtenId.slice(0, 40))} is not an ID from 0 to 2^63-1`);
    if (rounded === null) return new BadRecord('the tweet has no time');
    return new BadRecord(
      `the ID ${writtenId} was rounded by a program that took it for a floating-point number, and the tweet has no time`,
    );
  }
}

export const ADD_DATE_ORDER = 'Add --date-order dmy or --date-order mdy.';

function isNear(id: bigint, rounded: number): boolean {
  return Math.abs(Number(id) - rounded) <= rounded / 100;
}

function clockOf(value: unknown): string | null {
  // A spreadsheet's time of day is a moment of its day zero.
  const text = scalarOf(value).replace(/^(1899-12-3[01]|1970-01-01)T/, '');
  return CLOCK.test(text) ? text : null;
}
