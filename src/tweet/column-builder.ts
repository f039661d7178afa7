// Cells to a column. Arrow's own builders cost more than all the rest of parsing. This one keeps its scratch memory
// from one batch to the next, and text is unescaped from the JSON straight into the scanner's arena, so it never
// becomes a JavaScript string. One class serves every kind of column, so that the engine compiles one `set`.
import type { ColumnKind, PlainColumn, Values } from '../arrow/plain.js';
import { type JsonScanner, Kind } from '../kernel/json.js';
import type { Text } from './draft.js';

type ArrayType<View extends Values> = new (buffer: ArrayBuffer, offset: number, length: number) => View;

export type Html = 'decodeEntities' | 'stripLink';

const aligned = (size: number) => (size + 7) & ~7;
const bitmapSize = (length: number) => (length + 7) >> 3;

/** Hands out the parts of one buffer. Passing a buffer to another thread costs the same whatever its size. */
export class Slab {
  private readonly buffer: ArrayBuffer;
  private used = 0;

  constructor(size: number) {
    this.buffer = new ArrayBuffer(size);
  }

  take<View extends Values>(Type: ArrayType<View>, length: number): View {
    const view = new Type(this.buffer, this.used, length);
    this.used += aligned(view.byteLength);
    return view;
  }

  copy<View extends Values>(Type: ArrayType<View>, from: View, length: number): View {
    const view = this.take(Type, length);
    view.set(from.subarray(0, length) as never);
    return view;
  }
}

/** Eight bytes for each row, as each kind of column sees them, and a bit that says whether it has been set. */
function scratchFor(rows: number) {
  const buffer = new ArrayBuffer(8 * rows);
  return {
    bytes: new Uint8Array(buffer),
    words: new Int32Array(buffer),
    longs: new BigInt64Array(buffer),
    doubles: new Float64Array(buffer),
    validity: new Uint8Array(rows / 8),
  };
}

const FIRST_CAPACITY = 4096;

/** A row that is never set is null, and costs nothing. A text or a list is kept as its start and its end. */
export class ColumnBuilder {
  private scratch = scratchFor(0);
  /** The rows up to the last that was set. */
  private length = 0;
  private present = 0;
  private textSize = 0;
  private readonly items?: ColumnBuilder;

  constructor(
    private readonly json: JsonScanner,
    private readonly kind: ColumnKind,
    private readonly html?: Html,
  ) {
    this.items = kind === 'texts' ? new ColumnBuilder(json, 'text') : undefined;
    this.grow(FIRST_CAPACITY);
  }

  /** Rows are set in order. `isPlain` says that a text has no HTML in it. */
  set(row: number, cell: unknown, isPlain: boolean): void {
    const { kind } = this;
    if (kind === 'text' && typeof cell === 'number' && this.json.kind(cell) !== Kind.string) return;
    if (row >= this.scratch.longs.length) this.grow(2 * row);
    const { bytes, words, longs, doubles, validity } = this.scratch;
    validity[row >> 3] |= 1 << (row & 7);
    this.present++;
    this.length = row + 1;
    if (kind === 'int64') longs[row] = cell as bigint;
    else if (kind === 'text') {
      words[2 * row] = this.json.arena.end;
      words[2 * row + 1] = this.append(cell as Text | Text[], isPlain);
    } else if (kind === 'time') {
      words[2 * row] = cell as number;
      words[2 * row + 1] = Math.floor((cell as number) / 2 ** 32);
    } else if (kind === 'texts') {
      const items = this.items as ColumnBuilder;
      words[2 * row] = items.length;
      for (const item of cell as Text[]) items.set(items.length, item, true);
      words[2 * row + 1] = items.length;
    } else if (kind === 'int32') words[row] = cell as number;
    else if (kind === 'float64') doubles[row] = cell as number;
    else if (cell) bytes[row >> 3] |= 1 << (row & 7);
  }

  clear(): void {
    this.scratch.bytes.fill(0, 0, 8 * this.length);
    this.scratch.validity.fill(0, 0, bitmapSize(this.length));
    this.length = this.present = this.textSize = 0;
    this.items?.clear();
  }

  /** How many bytes `finish` takes from the slab. */
  sizeAt(length: number): number {
    const { kind, items } = this;
    const validity = this.present < length ? aligned(bitmapSize(length)) : 0;
    if (kind === 'bool') return validity + aligned(bitmapSize(length));
    if (kind === 'int32') return validity + aligned(4 * length);
    if (kind !== 'text' && kind !== 'texts') return validity + 8 * length;
    return validity + aligned(4 * length + 4) + (items?.sizeAt(items.length) ?? aligned(this.textSize));
  }

  finish(slab: Slab, length: number): PlainColumn {
    if (length > this.scratch.longs.length) this.grow(length);
    const { kind, items, scratch, textSize } = this;
    const bitmap = (bits: Uint8Array) => slab.copy(Uint8Array, bits, bitmapSize(length));
    const validity = this.present < length ? bitmap(scratch.validity) : undefined;
    if (kind === 'bool') return { length, validity, bits: bitmap(scratch.bytes) };
    if (kind === 'int32') return { length, validity, values: slab.copy(Int32Array, scratch.words, length) };
    if (kind === 'float64')
      return { length, validity, values: slab.copy(Float64Array, scratch.doubles, length) };
    if (kind === 'int64' || kind === 'time')
      return { length, validity, values: slab.copy(BigInt64Array, scratch.longs, length) };
    const offsets = addUpSpans(scratch.words, slab.take(Int32Array, length + 1));
    if (items) return { length, validity, offsets, items: items.finish(slab, items.length) };
    const text = this.json.arena.join(scratch.words.subarray(0, 2 * this.length), textSize);
    return { length, validity, offsets, values: slab.copy(Uint8Array, text, textSize) };
  }

  /** Gives the end of the text in the arena. */
  private append(cell: Text | Text[], isPlain: boolean): number {
    const { arena } = this.json;
    const start = arena.end;
    if (Array.isArray(cell)) for (const part of cell) this.appendPart(part);
    else this.appendPart(cell);
    if (this.html === 'decodeEntities' && !isPlain) arena.decodeEntities(start);
    if (this.html === 'stripLink' && !isPlain) arena.stripLink(start);
    this.textSize += arena.end - start;
    return arena.end;
  }

  private appendPart(text: Text): void {
    if (typeof text === 'string') this.json.arena.write(text);
    else if (this.json.kind(text) === Kind.string) this.json.copyText(text);
  }

  private grow(rows: number): void {
    const { bytes, validity } = this.scratch;
    this.scratch = scratchFor(aligned(rows));
    this.scratch.bytes.set(bytes);
    this.scratch.validity.set(validity);
  }
}

function addUpSpans(spans: Int32Array, offsets: Int32Array): Int32Array {
  for (let row = 0; row < offsets.length - 1; row++)
    offsets[row + 1] = offsets[row] + spans[2 * row + 1] - spans[2 * row];
  return offsets;
}
