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

  constructor(json: JsonScanner, layout: Layout, names = Object.keys(layout)) {
    const byLayout = kept.get(json) ?? new Map<Layout, Record<string, ColumnBuilder>>();
    const builders = byLayout.get(layout) ?? {};
    kept.set(json, byLayout.set(layout, builders));
    this.names = names as (keyof Draft & string)[];
    this.columns = names.map((name) => (builders[name] ??= builderOf(json, name, layout[name])));
    for (const column of this.columns) column.clear();
  }

  add(draft: Draft, isPlain = false): void {
    for (let at = 0; at < this.names.length; at++) {
      const name = this.names[at];
      const cell = draft[name];
      if (cell === SPOILED) this.spoiled[name] = (this.spoiled[name] ?? 0) + 1;
      this.columns[at].add((cell === SPOILED ? null : cell) as never, isPlain);
    }
    this.length++;
  }

  finish(): PlainBatch {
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
