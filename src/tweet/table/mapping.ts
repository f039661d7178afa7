// Which of a table's columns hold which of a tweet's fields, and the way from a row to their values.
import { DELETE_COLUMNS, TWEET_COLUMNS } from '../columns.js';
import { SPOILED } from '../draft.js';
import { isStructure, parseLiteral } from './literal.js';
import {
  FIELDS,
  type Field,
  fold,
  INDEX,
  ITEM_KEYS,
  OTHER_NETWORKS,
  type Route,
  routesOf,
  routesTo,
  VAGUE_TEXT_NAMES,
} from './names.js';
import type { ColumnMap } from './options.js';

/** Gives a row's cell: text from a CSV, or any value from JSON. */
export type Row = (column: number) => unknown;

/** A place where a field may be found. */
export interface Lead {
  column: number;
  /** The keys that lead on from the cell, if it is nested. */
  path: string[];
  /** All the columns of a list that has one for each item. */
  items?: number[];
  /** How many of the leads after this one also go into the same cell, and can be skipped if it is not nested. */
  alike: number;
  isUsed: boolean;
}

/** No other program has columns of these names. */
const OWN_NAME = /^(top_level_hashtags|(retweet|quote|edit)_of_\w+|original_like_count)$/;

export class Mapping {
  /** For each field, the most trusted first. */
  readonly leads: Record<Field, Lead[]>;
  readonly holdsDeletes: boolean;
  private readonly giveaways: { network: string; lead: Lead }[];
  /** The row that is being read. */
  row: Row = () => null;
  private readonly columns = new Map<string, number[]>();
  /** A nested cell is parsed once, however many fields lie in it. */
  private readonly parsed: { text: string; value: unknown }[] = [];

  constructor(
    readonly names: readonly string[],
    map: ColumnMap = {},
  ) {
    const indexOf = (column: number) => Number(INDEX.exec(names[column])?.[1] ?? -1);
    for (const column of [...names.keys()].sort((a, b) => indexOf(a) - indexOf(b))) {
      const key = fold(names[column]);
      this.columns.set(key, [...(this.columns.get(key) ?? []), column]);
    }
    const chosen = FIELDS.map((field) => this.chosen(field, map[field]));
    const taken = chosen.flatMap((leads) => leads?.filter(({ path }) => path.length === 0) ?? []);
    const known = (field: Field) =>
      this.follow(field, routesOf(field)).filter(
        ({ column }) => !taken.some((lead) => lead.column === column),
      );
    const leads = Object.fromEntries(
      FIELDS.map((field, at) => [field, chosen[at] ?? known(field)]),
    ) as typeof this.leads;

    if (leads.text.length === 0 && names.some((name) => /retweet/i.test(name))) {
      leads.text = this.follow('text', VAGUE_TEXT_NAMES.flatMap(routesTo));
    }
    // `from_user_name` is the handle in one tool, and the name beside it in another.
    const handle = leads.user_screen_name.find(({ path }) => path.length === 0);
    leads.user_name = leads.user_name.filter(
      ({ column, path }) => path.length > 0 || column !== handle?.column,
    );
    for (const list of Object.values(leads)) {
      for (let at = list.length - 2; at >= 0; at--) {
        const next = list[at + 1];
        if (next.column === list[at].column && next.path.length > 0) list[at].alike = next.alike + 1;
      }
    }
    this.leads = leads;
    this.holdsDeletes =
      names.includes('id') && names.includes('deleted_at') && names.every((name) => name in DELETE_COLUMNS);
    const isTwitters = names.some((name) => /tweet|id_str|screen_?name/i.test(name));
    this.giveaways = Object.entries(isTwitters ? {} : OTHER_NETWORKS).flatMap(([network, list]) =>
      this.follow('text', list.split(' ').flatMap(routesTo)).map((lead) => ({ network, lead })),
    );
  }

  /** A table holds tweets if it has a text, and an ID, a permalink or a time. */
  get holdsTweets(): boolean {
    const { id, permalink, created_at } = this.leads;
    return this.textColumn !== undefined && id.length + permalink.length + created_at.length > 0;
  }

  get textColumn(): number | undefined {
    const { text } = this.leads;
    return (
      text.find(({ path }) => path.length === 0) ??
      text.find(({ column }) => !/^(note|extended)/i.test(this.names[column]))
    )?.column;
  }

  /** Whether `export` could have written it. */
  get hasOnlyOwnNames(): boolean {
    return this.names.every((name) => name in TWEET_COLUMNS);
  }

  /** Whether `export` did write it, though another program may have added columns since. */
  get isExported(): boolean {
    return this.names.some((name) => OWN_NAME.test(name));
  }

  /** What the rows are, if they are another network's posts. */
  otherNetwork(): string | undefined {
    return this.giveaways.find(({ lead }) => lead.path.length === 0 || this.valueOf(lead))?.network;
  }

  /** The name of the column that has given each field. */
  used(): ColumnMap {
    const used: ColumnMap = {};
    for (const field of FIELDS) {
      const lead = this.leads[field].find(({ isUsed }) => isUsed);
      if (lead) used[field] = this.names[lead.column];
    }
    return used;
  }

  /** What the most trusted lead that has something to say says. SPOILED only if no other is readable. */
  first<T>(leads: Lead[], read: (value: unknown) => T | null): T | null {
    // Most fields have no lead at all, and this much is small enough to be inlined.
    return leads.length === 0 ? null : this.search(leads, read);
  }

  private search<T>(leads: Lead[], read: (value: unknown) => T | null): T | null {
    let spoiled: T | null = null;
    for (let at = 0; at < leads.length; at++) {
      const lead = leads[at];
      const value = this.valueOf(lead);
      if (value === null && lead.path.length > 0) at += lead.alike;
      const found = value === null || value === undefined ? null : read(value);
      if (found === null) continue;
      lead.isUsed = true;
      if (found !== SPOILED) return found;
      spoiled = found;
    }
    return spoiled;
  }

  /** Null if the lead goes into a cell that is not nested. Undefined if it finds nothing there. */
  valueOf({ column, path, items }: Lead): unknown {
    const { row } = this;
    if (items) return items.map(row).filter(Boolean).join(' ');
    let value = row(column);
    if (path.length === 0) return value;
    if (typeof value === 'string' && (value[0] === '{' || value[0] === '[')) {
      if (this.parsed[column]?.text !== value)
        this.parsed[column] = { text: value, value: parseLiteral(value) };
      value = this.parsed[column].value;
    }
    if (typeof value !== 'object' || value === null) return null;
    for (const key of path) value = memberOf(value, key);
    return value ?? undefined;
  }

  /** Undefined if the user named no column for the field, or one that this table lacks. */
  private chosen(field: Field, name: string | undefined): Lead[] | undefined {
    if (name === undefined) return undefined;
    if (name === '') return [];
    const place = /^\d+$/.test(name) ? Number(name) - 1 : -1;
    const column = place >= 0 && place < this.names.length ? place : this.names.indexOf(name);
    const leads =
      column >= 0 ? [{ column, path: [], alike: 0, isUsed: false }] : this.follow(field, routesTo(name));
    return leads.length > 0 ? leads : undefined;
  }

  private follow(field: Field, routes: Route[]): Lead[] {
    const leads = new Map<string, Lead>();
    const itemKeys = ITEM_KEYS[field];
    for (const { column: name, path } of routes) {
      let found = this.columns.get(name);
      if (path.length === 0) for (const key of itemKeys ?? []) found ??= this.columns.get(name + key);
      if (!found) continue;
      const items = itemKeys && path.length === 0 && found.length > 1 ? found : undefined;
      leads.set(`${found[0]} ${path}`, { column: found[0], path, items, alike: 0, isUsed: false });
    }
    return [...leads.values()];
  }
}

/** An object's value under a folded key. In a list such as `referenced_tweets`, the item of that type. */
export function memberOf(value: unknown, key: string): unknown {
  if (Array.isArray(value))
    return value.find((item) => typeof item?.type === 'string' && fold(item.type) === key);
  if (!isStructure(value)) return undefined;
  if (value !== last.object)
    last = { object: value, keys: Object.keys(value).map(fold), values: Object.values(value) };
  return last.values[last.keys.indexOf(key)];
}

// Several keys are usually asked of one object in a row.
let last = { object: {}, keys: [] as string[], values: [] as unknown[] };
