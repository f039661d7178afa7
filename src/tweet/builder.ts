// Drafts to columns. Text is unescaped from the JSON straight into the scanner's arena, and never becomes a
// JavaScript string. Arrow's own builders cost more than all the rest of parsing.
import type { ColumnKind, Layout, PlainBatch, PlainColumn } from '../columns/plain.js';
import { type JsonScanner, Kind } from '../kernel/json.js';
import type { Text } from './draft.js';

interface ColumnBuilder {
  add(cell: never, isPlain: boolean): void;
  finish(): PlainColumn;
}

/** How Twitter escapes the columns that it escapes. */
const HTML: Record<string, 'decodeEntities' | 'stripLink' | undefined> = {
  text: 'decodeEntities',
  quote_of_text: 'decodeEntities',
  source: 'stripLink',
};

export class BatchBuilder<Draft extends object> {
  length = 0;
  private readonly names: (keyof Draft & string)[];
  private readonly columns: ColumnBuilder[];

  constructor(json: JsonScanner, layout: Layout, names = Object.keys(layout)) {
    this.names = names as (keyof Draft & string)[];
    this.columns = names.map((name) => builderOf(json, name, layout[name]));
  }

  add(draft: Draft, isPlain = false): void {
    for (let at = 0; at < this.names.length; at++)
      this.columns[at].add(draft[this.names[at]] as never, isPlain);
    this.length++;
  }

  finish(): PlainBatch {
    const columns = this.names.map((name, at) => [name, this.columns[at].finish()]);
    return { length: this.length, columns: Object.fromEntries(columns) };
  }
}

function builderOf(json: JsonScanner, name: string, kind: ColumnKind): ColumnBuilder {
  if (kind === 'text') return new Texts(json, HTML[name]);
  if (kind === 'texts') return new TextLists(json);
  if (kind === 'int32') return new Numbers((cells) => new Int32Array(cells as number[]));
  if (kind === 'float64') return new Numbers((cells) => new Float64Array(cells as number[]));
  return new Numbers((cells) => new BigInt64Array(cells.map((cell) => BigInt(cell ?? 0))));
}

/** A bit a row, set where `isPresent`; undefined if every row is. */
function validityOf(length: number, isPresent: (row: number) => boolean): Uint8Array | undefined {
  const validity = new Uint8Array((length + 7) >> 3);
  let present = 0;
  for (let row = 0; row < length; row++) {
    if (!isPresent(row)) continue;
    validity[row >> 3] |= 1 << (row & 7);
    present++;
  }
  return present === length ? undefined : validity;
}

type NumberCell = number | bigint | null;

class Numbers implements ColumnBuilder {
  private readonly cells: NumberCell[] = [];

  constructor(private readonly pack: (cells: NumberCell[]) => PlainColumn['values']) {}

  add(cell: NumberCell): void {
    this.cells.push(cell);
  }

  finish(): PlainColumn {
    const { cells } = this;
    const validity = validityOf(cells.length, (row) => cells[row] !== null);
    return { length: cells.length, validity, values: this.pack(cells) };
  }
}

class Texts implements ColumnBuilder {
  /** Each cell's start and end in the arena; two zeros for null. */
  private readonly spans: number[] = [];

  constructor(
    private readonly json: JsonScanner,
    private readonly html?: (typeof HTML)[string],
  ) {}

  add(cell: Text | Text[], isPlain = false): void {
    const { arena } = this.json;
    const start = arena.end;
    if (typeof cell === 'number' && this.json.kind(cell) !== Kind.string) {
      this.spans.push(0, 0);
      return;
    }
    if (Array.isArray(cell)) for (const part of cell) this.append(part);
    else this.append(cell);
    if (this.html && !isPlain) arena[this.html](start);
    this.spans.push(start, arena.end);
  }

  private append(text: Text): void {
    if (typeof text === 'string') this.json.arena.write(text);
    else if (this.json.kind(text) === Kind.string) this.json.copyText(text);
  }

  finish(): PlainColumn {
    const spans = new Int32Array(this.spans);
    const length = spans.length / 2;
    const offsets = new Int32Array(length + 1);
    for (let row = 0; row < length; row++)
      offsets[row + 1] = offsets[row] + spans[2 * row + 1] - spans[2 * row];
    const validity = validityOf(length, (row) => spans[2 * row] !== 0);
    return { length, validity, offsets, values: this.json.arena.join(spans, offsets[length]) };
  }
}

class TextLists implements ColumnBuilder {
  private readonly items: Texts;
  private readonly offsets = [0];

  constructor(json: JsonScanner) {
    this.items = new Texts(json);
  }

  add(cell: readonly Text[]): void {
    for (const item of cell) this.items.add(item);
    this.offsets.push(this.offsets[this.offsets.length - 1] + cell.length);
  }

  finish(): PlainColumn {
    return {
      length: this.offsets.length - 1,
      offsets: new Int32Array(this.offsets),
      items: this.items.finish(),
    };
  }
}
