// What no single row can show: the order of day and month, IDs that were rounded and then written in full, texts that
// were escaped, and what the columns of a file with no header are.
import { type DateOrder, isAmbiguous, orderShownBy } from '../../formats/dates.js';
import { isSameMoment, LEAST_SNOWFLAKE, timeInId } from '../times.js';
import { scalarOf } from './cells.js';
import { idOf, mayBeRounded, permalinkOf } from './ids.js';
import { parseLiteral } from './literal.js';
import type { Mapping, Row } from './mapping.js';
import type { ColumnMap, Habits, TableSettings } from './options.js';
import { readTime } from './times.js';

/** About half of all true IDs fit a double, so a run of this many is no chance. Fewer do beside a `1.29E+18`. */
const TELLING_RUN = 200;
const TELLING_RUN_BESIDE_FLOATS = 8;

const YEAR_LAST = /(^|\s)\d\d?[-/]\d\d?[-/]\d{2,4}\b/;

/** Is shown a table's first rows. */
export class Survey {
  rows = 0;
  /** How many of them have a time, or something that holds one. */
  timed = 0;
  /** A date that could be read either way, in a row whose ID does not settle it. */
  private openDate?: string;
  private hasYearLast = false;
  private order?: DateOrder;
  private readonly ids = { floats: 0, doubles: new Set<string>(), exact: 0 };
  private readonly texts = { all: 0, json: 0, escaped: 0, broken: 0 };

  constructor(
    private readonly mapping: Mapping,
    private readonly settings: TableSettings,
  ) {
    this.order = settings.dateOrder;
  }

  /** Whether later rows could still tell something that earlier ones need. */
  get isOpen(): boolean {
    return this.hasYearLast && !this.order;
  }

  get ambiguousDate(): string | undefined {
    return this.order ? undefined : this.openDate;
  }

  see(row: Row): void {
    const { mapping, ids, texts } = this;
    const cell = (field: 'id' | 'created_at') =>
      mapping.first(mapping.leads[field], (value) => scalarOf(value) || null) ?? '';
    mapping.row = row;
    this.rows++;
    const id = idOf(cell('id'));
    if (typeof id === 'number') ids.floats++;
    else if (typeof id === 'bigint' && id > Number.MAX_SAFE_INTEGER) {
      // An ID that a program composed from a time alone fits a double too, but has no machine's number in it.
      if (!/^\d+$/.test(cell('id')) || !mayBeRounded(String(id))) ids.exact++;
      else if (BigInt.asUintN(22, id) !== 0n) ids.doubles.add(String(id));
    }

    const date = cell('created_at');
    const holdsTime =
      ((typeof id === 'bigint' || typeof id === 'number') && id >= LEAST_SNOWFLAKE) ||
      mapping.first(mapping.leads.permalink, permalinkOf) !== null;
    if (holdsTime || mapping.leads.created_at.length > 0) this.timed++;
    if (!this.order && YEAR_LAST.test(date)) {
      this.order = orderShownBy(date);
      const isSettled = holdsTime || mapping.first(mapping.leads.created_at, isTime);
      this.hasYearLast ||= !isSettled;
      if (!isSettled && isAmbiguous(date)) this.openDate ??= date;
    }

    const text = row(mapping.textColumn ?? 0);
    if (typeof text !== 'string') return;
    texts.all++;
    if (text[0] === '"' && typeof parseLiteral(text) === 'string') texts.json++;
    if (text.includes('\\')) texts.escaped++;
    if (text.includes('\n')) texts.broken++;
  }

  habits(isCsv: boolean): Habits {
    const { ids, texts, mapping } = this;
    const run = ids.floats > 0 ? TELLING_RUN_BESIDE_FLOATS : TELLING_RUN;
    // Round decimal IDs may have been invented, and only floats beside them say that they were not.
    const doubles = [...ids.doubles].filter(
      (id) => ids.floats > 0 || /^\d{15}0+$/.test(id) || !id.endsWith('000'),
    );
    // twarc2 writes a line break as \n, and once wrote whole texts as JSON.
    const isTwarc = mapping.names.includes('public_metrics.like_count');
    const isJson = texts.all > 0 && texts.json === texts.all && (isTwarc || texts.escaped > 0);
    const textForm = isJson ? 'json' : isTwarc && texts.broken === 0 ? 'backslash' : 'crlf';
    return {
      ...this.settings,
      dateOrder: this.order,
      isExported: mapping.isExported,
      hasRoundedIds: !mapping.isExported && ids.exact === 0 && doubles.length >= run,
      textForm: isCsv ? textForm : undefined,
    };
  }
}

function isTime(value: unknown): true | null {
  const text = scalarOf(value);
  return Number.isNaN(readTime(text).time) || YEAR_LAST.test(text) ? null : true;
}

type Sample = readonly (readonly (string | null)[])[];

const isDate = (cell: string) =>
  /\d[-/:. ]/.test(cell) &&
  (['dmy', 'mdy'] as const).some((order) => !Number.isNaN(readTime(cell, order).time));

/** The column that holds each tweet whole, as the API sent it. Collectors often keep one in a database. */
export function rawTweetColumn(names: readonly string[], sample: Sample): number | undefined {
  const signs = [/^\{/, /"(full_)?text"\s*:/, /"(id_str|author_id)"\s*:/, /"created_at"\s*:/];
  const isTweet = (cell: string | null) => signs.every((sign) => sign.test(cell ?? ''));
  // These hold a tweet that the row's own refers to.
  const isEmbedded = (name: string) => /retweet|quot|repl|user|referenc|includ/i.test(name);
  const column = names.findIndex(
    (name, at) => !isEmbedded(name) && sample.filter((row) => isTweet(row[at])).length > sample.length / 2,
  );
  return column < 0 ? undefined : column;
}

/** Whether a file's first row is a tweet rather than the names of its columns. */
export function isData(row: readonly string[]): boolean {
  return row.some((cell) => /^\d{8,19}$/.test(cell.trim()) || (cell.length >= 8 && isDate(cell.trim())));
}

/**
 * Which columns look like an ID, a time and a text, by their places from 1. `isCertain` says that the IDs hold those
 * very times, which only tweets' do.
 */
export function guessColumns(sample: Sample): { map: ColumnMap; isCertain: boolean } | undefined {
  const columns = Array.from({ length: Math.max(0, ...sample.map((row) => row.length)) }, (_, column) =>
    sample.map((row) => row[column]?.trim() ?? ''),
  );
  const mostly = (cells: string[], test: (cell: string, row: number) => boolean) =>
    cells.filter(test).length >= 0.8 * cells.length;
  const time = columns.findIndex((cells) => mostly(cells, isDate));
  const holdsTime = (cell: string, row: number) => {
    const id = idOf(cell);
    const held = typeof id === 'bigint' ? timeInId(id) : undefined;
    return (
      held !== undefined &&
      (['dmy', 'mdy'] as const).some((order) => isSameMoment(readTime(columns[time][row], order).time, held))
    );
  };
  const proven = time < 0 ? -1 : columns.findIndex((cells) => mostly(cells, holdsTime));
  const id =
    proven >= 0
      ? proven
      : columns.findIndex(
          (cells) =>
            mostly(cells, (cell) => /^\d{8,19}$/.test(cell)) && new Set(cells).size > 0.8 * cells.length,
        );
  // A profile's description is as wordy as a text, so certainty also needs that no other column comes near.
  const words = columns.map((cells, column) =>
    column === time
      ? 0
      : [...new Set(cells)]
          .filter((cell) => !/^[<[{]/.test(cell))
          .join('')
          .split(/[ \p{Lo}]/u).length - 1,
  );
  const [most, next = 0] = words.toSorted((a, b) => b - a);
  if (!most || (time < 0 && id < 0)) return undefined;
  const places = Object.entries({ id, created_at: time, text: words.indexOf(most) }).filter(
    ([, column]) => column >= 0,
  );
  return {
    map: Object.fromEntries(places.map(([field, column]) => [field, String(column + 1)])),
    isCertain: proven >= 0 && most > 3 * next,
  };
}
