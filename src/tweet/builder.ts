// Drafts to a batch of columns, all in one buffer.
import type { ColumnKind, Layout, PlainBatch } from '../arrow/plain.js';
import type { JsonScanner } from '../kernel/json.js';
import { type ColumnBuilder, Flags, Ids, Numbers, Slab, TextLists, Texts, Times } from './column-builders.js';
import { SPOILED } from './draft.js';

/** How Twitter escapes the columns that it escapes. */
const HTML: Record<string, 'decodeEntities' | 'stripLink' | undefined> = {
  text: 'decodeEntities',
  quote_of_text: 'decodeEntities',
  source: 'stripLink',
};

/** A scanner reads one piece at a time, so each piece can have the column builders of the last. */
const kept = new WeakMap<JsonScanner, Map<Layout, Record<string, ColumnBuilder>>>();

export class BatchBuilder<Draft extends object> {
  length = 0;
  /** How many values of each column could not be read. */
  readonly spoiled: Record<string, number> = {};
  private readonly names: (keyof Draft & string)[];
  private readonly columns: ColumnBuilder[];
  /** For each key of the last draft in turn: its column, if that is wanted, and what stands for null in it. */
  private readonly slots: { name: string; column?: ColumnBuilder; none: 0 | null }[] = [];

  constructor(
    json: JsonScanner,
    private readonly layout: Layout,
    names = Object.keys(layout),
  ) {
    const byLayout = kept.get(json) ?? new Map<Layout, Record<string, ColumnBuilder>>();
    const builders = byLayout.get(layout) ?? {};
    kept.set(json, byLayout.set(layout, builders));
    this.names = names as (keyof Draft & string)[];
    this.columns = names.map((name) => (builders[name] ??= builderOf(json, name, layout[name])));
    for (const column of this.columns) column.clear();
  }

  /** Most cells are null, and those cost nothing here: a column adds its nulls in bulk, before its next value. */
  add(draft: Draft, isPlain = false): void {
    const { slots, length } = this;
    let at = 0;
    // Stepping through an object's keys is much quicker than looking each one up.
    for (const name in draft) {
      if (slots[at]?.name !== name)
        slots[at] = {
          name,
          column: this.columns[this.names.indexOf(name)],
          none: this.layout[name] === 'text' ? 0 : null,
        };
      const { column, none } = slots[at++];
      const cell = draft[name];
      if (cell === none || column === undefined) continue;
      if (cell === SPOILED) this.spoiled[name] = (this.spoiled[name] ?? 0) + 1;
      else {
        if (column.length < length) column.padTo(length);
        column.add(cell as never, isPlain);
      }
    }
    this.length++;
  }

  finish(): PlainBatch {
    for (const column of this.columns) column.padTo(this.length);
    const slab = new Slab(this.columns.reduce((sum, { size }) => sum + size, 0));
    const columns = this.names.map((name, at) => [name, this.columns[at].finish(slab)]);
    return { length: this.length, columns: Object.fromEntries(columns) };
  }
}

function builderOf(json: JsonScanner, name: string, kind: ColumnKind): ColumnBuilder {
  switch (kind) {
    case 'bool':
      return new Flags();
    case 'text':
      return new Texts(json, HTML[name]);
    case 'texts':
      return new TextLists(json);
    case 'int32':
      return new Numbers(Int32Array);
    case 'float64':
      return new Numbers(Float64Array);
    case 'int64':
      return new Ids(BigInt64Array);
    case 'time':
      return new Times(BigInt64Array);
  }
}
