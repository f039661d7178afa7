// Drafts to a batch of columns, all in one buffer.
import type { Layout, PlainBatch } from '../arrow/plain.js';
import type { JsonScanner } from '../kernel/json.js';
import { ColumnBuilder, type Html, Slab } from './column-builder.js';
import { SPOILED } from './draft.js';

/** How Twitter escapes the columns that it escapes. */
const HTML: Record<string, Html | undefined> = {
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
  /** For each key of the last draft in turn: its column, if that is wanted. */
  private readonly slots: { name: string; column?: ColumnBuilder }[] = [];

  constructor(json: JsonScanner, layout: Layout, names = Object.keys(layout)) {
    const byLayout = kept.get(json) ?? new Map<Layout, Record<string, ColumnBuilder>>();
    const builders = byLayout.get(layout) ?? {};
    kept.set(json, byLayout.set(layout, builders));
    this.names = names as (keyof Draft & string)[];
    this.columns = names.map(
      (name) => (builders[name] ??= new ColumnBuilder(json, layout[name], HTML[name])),
    );
    for (const column of this.columns) column.clear();
  }

  add(draft: Draft, isPlain = false): void {
    const { slots, length } = this;
    let at = 0;
    // Stepping through an object's keys is much quicker than looking each one up.
    for (const name in draft) {
      if (at === slots.length || slots[at].name !== name)
        slots[at] = { name, column: this.columns[this.names.indexOf(name)] };
      const { column } = slots[at++];
      const cell = draft[name];
      if (cell === null || column === undefined) continue;
      if (cell === SPOILED) this.spoiled[name] = (this.spoiled[name] ?? 0) + 1;
      else column.set(length, cell, isPlain);
    }
    this.length++;
  }

  finish(): PlainBatch {
    const { length } = this;
    const slab = new Slab(this.columns.reduce((sum, column) => sum + column.sizeAt(length), 0));
    const columns = this.names.map((name, at) => [name, this.columns[at].finish(slab, length)]);
    return { length, columns: Object.fromEntries(columns) };
  }
}
