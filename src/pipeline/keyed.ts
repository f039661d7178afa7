// Gives each record of a table its key and its time. A record that lacks either is damage.
import { type Key, type KeyColumns, keyOf } from '../analysis/dedupe.js';
import { OldnewsError } from '../errors.js';
import { type DateOrder, isAmbiguous, orderShownBy, parseDate, whyNotDate } from '../formats/dates.js';
import { rounded } from '../formats/lists.js';
import type { Flaw } from '../input/gap.js';
import { NOTICE, type PipeParcel, type RecordParcel } from './parcels.js';
import { type Origin, type RecordOptions, readRecords } from './records.js';

export interface KeyedParcel extends PipeParcel, KeyColumns {}

export interface KeyedOptions extends RecordOptions {
  /** The key's columns, as messages name them. */
  key: readonly string[];
  /** Given this, the last of the wanted fields is a time. */
  time?: string;
  dateOrder?: DateOrder;
  /** Whether a state file holds this key. One kept by version 0.1 may hold a key in the spelling that it came in. */
  isRemembered?(key: Key): boolean;
  /** A further check, of keys that are otherwise sound. */
  flawOfKey?(key: Key, line: number): Flaw | typeof NOTICE | undefined;
}

/** Two IDs that a spreadsheet has shown as 1.15686E+18 are not the same ID. */
const ROUNDED = /^\d(?:[.,]\d+)?E\+[1-9]\d$/;

export async function* readKeyed(
  inputs: readonly string[],
  options: KeyedOptions,
): AsyncGenerator<KeyedParcel> {
  const clock = new Clock(options.dateOrder);
  for await (const { origin, parcel } of readRecords(inputs, options)) {
    yield withKeys(parcel, origin, clock, options);
  }
}

function withKeys(table: RecordParcel, origin: Origin, clock: Clock, options: KeyedOptions): KeyedParcel {
  const keys: Key[] = [];
  const times: number[] | undefined = options.time === undefined ? undefined : [];
  const records: number[] = [];
  const notices: number[] = [];

  function add(row: number): Flaw | typeof NOTICE | undefined {
    const fields = table.fieldsOf(row);
    if (!Array.isArray(fields)) return fields;
    const parts = times ? fields.slice(0, -1) : fields;
    if (parts.includes(null) || !parts.some(Boolean))
      return lacks(options.key[Math.max(parts.indexOf(null), 0)]);
    const key = keyOf(parts as string[]);
    const flaw =
      (typeof key === 'string' && roundedIn(parts)) || options.flawOfKey?.(key, table.numberOf(row));
    if (flaw) return flaw;
    if (times) {
      const text = fields.at(-1);
      if (!text) return lacks(options.time);
      const time = clock.timeOf(text, table, row);
      if (Number.isNaN(time)) return whyNotDate(text);
      times.push(time);
    }
    const written = table.writtenFieldsOf?.(row)?.slice(0, parts.length) as string[] | undefined;
    keys.push(written && options.isRemembered?.(keyOf(written)) ? keyOf(written) : key);
    records.push(row);
    return undefined;
  }

  const { lines } = table;
  for (let row = 0; row < table.length; row++) {
    const flaw = add(row);
    if (flaw === NOTICE) notices.push(row);
    else if (flaw && lines) options.onDamage?.({ ...origin, line: table.numberOf(row), ...flaw });
    else if (flaw)
      options.onDamage?.({ ...origin, ...flaw, cause: `row ${table.numberOf(row)}: ${flaw.cause}` });
  }

  const recordsAt = (rows: number[]) =>
    records.length === table.length ? rows : rows.map((row) => records[row]);
  const amidNotices = (rows: number[]) =>
    notices.length ? [...rows, ...notices].sort((a, b) => a - b) : rows;
  return {
    place: table.place,
    size: table.size,
    keys,
    times,
    batch: (rows) => table.batch(recordsAt(rows)),
    lines: lines && {
      ...lines,
      of: (rows, withNotices) =>
        lines.of(withNotices ? amidNotices(recordsAt(rows)) : recordsAt(rows), false),
    },
  };
}

function lacks(name: string | undefined): Flaw {
  return { cause: `the record has no "${name}"`, remedy: 'Fill it in, or check the name of the column.' };
}

function roundedIn(parts: (string | null)[]): Flaw | undefined {
  const part = parts.find((one) => ROUNDED.test(one ?? ''));
  return part ? rounded(part) : undefined;
}

/** Reads a column of times, in which one date that shows whether the day or month comes first settles all. */
class Clock {
  private last = { text: '', time: Number.NaN };

  constructor(private order?: DateOrder) {}

  timeOf(text: string, table: RecordParcel, row: number): number {
    if (text === this.last.text) return this.last.time;
    if (!this.order && /^\D*\d\d?[-/] ?\d\d?[-/]/.test(text)) this.settle(text, table, row);
    this.last = { text, time: parseDate(text, this.order) };
    return this.last.time;
  }

  private settle(text: string, table: RecordParcel, row: number): void {
    this.order = orderShownBy(text);
    if (this.order || !isAmbiguous(text)) return;
    for (let later = row; later < table.length && !this.order; later++) {
      const fields = table.fieldsOf(later);
      if (Array.isArray(fields)) this.order = orderShownBy(fields.at(-1) ?? '');
    }
    if (this.order) return;
    throw new OldnewsError(
      `${table.place}: line ${table.numberOf(row)}: ${whyNotDate(text).cause}. Add --date-order dmy or mdy.`,
    );
  }
}
