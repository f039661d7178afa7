// What the user may say about a table that the table does not say itself.
import { UsageError } from '../../errors.js';
import { DATE_ORDERS, type DateOrder } from '../../formats/dates.js';
import { FIELDS, type Field } from './names.js';
import { zoneNamed } from './times.js';

export interface TableOptions {
  /**
   * Which column holds what, as `text=Body,created_at=When` or as an object. A number is a column's place, from 1,
   * and an empty name says that no column holds it.
   */
  map?: string | readonly string[] | Readonly<Record<string, string | number>>;
  /** The zone of times that name none, such as `Europe/Lisbon` or `+05:30`. By default UTC. */
  timezone?: string;
  /** Whether 01/02/2019 has the day or the month first, where the file does not show it. */
  dateOrder?: DateOrder;
  /** Names for the columns of a CSV that has no header. */
  header?: readonly string[];
}

export type ColumnMap = Partial<Record<Field, string>>;

/** The options checked, as plain data that can be posted to a worker. */
export interface TableSettings extends Omit<TableOptions, 'map'> {
  map?: ColumnMap;
}

/** What holds for all the rows of a file. */
export interface Habits extends TableSettings {
  /** `export` wrote it, so every value is already as it should be. */
  isExported?: boolean;
  /** The columns to fill, if not all. */
  wanted?: readonly Field[];
  hasRoundedIds?: boolean;
  /** How the program that wrote it kept line breaks out of texts, or may have changed them. */
  textForm?: 'json' | 'backslash' | 'crlf';
}

export function tableSettingsOf({ map, timezone, dateOrder, header }: TableOptions): TableSettings {
  if (timezone !== undefined) zoneNamed(timezone);
  if (dateOrder !== undefined && !DATE_ORDERS.includes(dateOrder)) {
    throw new UsageError(`--date-order must be ${DATE_ORDERS.join(' or ')}.`);
  }
  return { map: map === undefined ? undefined : columnMapOf(map), timezone, dateOrder, header };
}

function columnMapOf(map: NonNullable<TableOptions['map']>): ColumnMap {
  // A column's name may hold a comma, so only one that comes before the next `field=` ends it.
  const pairs =
    typeof map === 'string' || Array.isArray(map)
      ? [map].flat().flatMap((list: string) => list.split(/,(?=\s*\w+\s*=)/))
      : Object.entries(map).map((pair) => pair.join('='));
  const entries = pairs.map((pair) => {
    const [, field, column] = /^\s*(\w+)\s*=(.*)$/s.exec(pair) ?? [];
    if (!field) throw new UsageError(`--map takes pairs such as text=Body,created_at=When, not "${pair}".`);
    if (FIELDS.includes(field as Field)) return [field, column.trim()];
    throw new UsageError(
      `--map: a tweet has no "${field}". Before the = put text, id, created_at, permalink, user_screen_name or ` +
        "another of the store's columns, and after it the file's column.",
    );
  });
  return Object.fromEntries(entries);
}
