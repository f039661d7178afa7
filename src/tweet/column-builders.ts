// Cells to columns. Arrow's own builders cost more than all the rest of parsing. These keep their scratch arrays
// from one batch to the next, and text is unescaped from the JSON straight into the scanner's arena, so it never
// becomes a JavaScript string.
import type { PlainColumn, Values } from '../arrow/plain.js';
import { type JsonScanner, Kind } from '../kernel/json.js';
import type { Text } from './draft.js';

type ArrayType<View extends Values> = {
  new (buffer: ArrayBuffer, offset?: number, length?: number): View;
  BYTES_PER_ELEMENT: number;
};

/** Hands out the parts of one buffer. Passing a buffer to another thread costs the same whatever its size. */
export class Slab {
  private readonly buffer: ArrayBuffer;
  private used = 0;

  constructor(size: number) {
    this.buffer = new ArrayBuffer(size);
  }

  copy<View extends Values>(Type: ArrayType<View>, from: View, length: number): View {
    const view = new Type(this.buffer, this.used, length);
    view.set(from.subarray(0, length) as never);
    this.used += aligned(view.byteLength);
    return view;
  }
}

const aligned = (size: number) => (size + 7) & ~7;

function doubled<View extends Values>(view: View): View {
  const larger = new (view.constructor as ArrayType<View>)(new ArrayBuffer(2 * view.byteLength));
  larger.set(view as never);
  return larger;
}

function repeatOffset(offsets: Int32Array, from: number, to: number): void {
  for (let row = from; row < to; row++) offsets[row + 1] = offsets[row];
}

const FIRST_CAPACITY = 1024;

export abstract class ColumnBuilder {
  length = 0;
  private nulls = 0;
  private validity = new Uint8Array(FIRST_CAPACITY / 8);

  abstract add(cell: never, isPlain: boolean): void;
  /** How many bytes `finish` takes from the slab. */
  abstract get size(): number;
  abstract finish(slab: Slab): PlainColumn;
  /** Doubles the room for cells. */
  protected abstract grow(): void;

  /** Gives the rows from `length` to `end` an empty value, where `clear` has not done so already. */
  protected blank(_end: number): void {}

  /** Adds nulls. */
  padTo(length: number): void {
    while (length >= 8 * this.validity.length) {
      this.validity = doubled(this.validity);
      this.grow();
    }
    this.blank(length);
    this.nulls += length - this.length;
    this.length = length;
  }

  clear(): void {
    this.validity.fill(0, 0, (this.length + 7) >> 3);
    this.length = this.nulls = 0;
  }

  protected nextRow(isPresent: boolean): number {
    const row = this.length++;
    // One row is always spare, for the last of a column's offsets.
    if (this.length === 8 * this.validity.length) {
      this.validity = doubled(this.validity);
      this.grow();
    }
    if (isPresent) this.validity[row >> 3] |= 1 << (row & 7);
    else this.nulls++;
    return row;
  }

  protected get validitySize(): number {
    return this.nulls > 0 ? aligned((this.length + 7) >> 3) : 0;
  }

  protected finishValidity(slab: Slab): Uint8Array | undefined {
    return this.nulls > 0 ? slab.copy(Uint8Array, this.validity, (this.length + 7) >> 3) : undefined;
  }
}

abstract class FixedWidth<View extends Values> extends ColumnBuilder {
  protected values: View;

  constructor(private readonly Type: ArrayType<View>) {
    super();
    this.values = new Type(new ArrayBuffer(FIRST_CAPACITY * Type.BYTES_PER_ELEMENT));
  }

  protected grow(): void {
    this.values = doubled(this.values);
  }

  override clear(): void {
    new Uint8Array(this.values.buffer).fill(0, 0, this.length * this.Type.BYTES_PER_ELEMENT);
    super.clear();
  }

  get size(): number {
    return this.validitySize + aligned(this.length * this.Type.BYTES_PER_ELEMENT);
  }

  finish(slab: Slab): PlainColumn {
    const { length } = this;
    return { length, validity: this.finishValidity(slab), values: slab.copy(this.Type, this.values, length) };
  }
}

export class Numbers extends FixedWidth<Int32Array | Float64Array> {
  add(cell: number | null): void {
    const row = this.nextRow(cell !== null);
    this.values[row] = cell ?? 0;
  }
}

export class Ids extends FixedWidth<BigInt64Array> {
  add(cell: bigint | null): void {
    const row = this.nextRow(cell !== null);
    this.values[row] = cell ?? 0n;
  }
}

export class Times extends FixedWidth<BigInt64Array> {
  add(cell: number | null): void {
    const row = this.nextRow(cell !== null);
    this.values[row] = cell === null ? 0n : BigInt(cell);
  }
}

export class Flags extends ColumnBuilder {
  private bits = new Uint8Array(FIRST_CAPACITY / 8);

  add(cell: boolean | null): void {
    const row = this.nextRow(cell !== null);
    if (cell) this.bits[row >> 3] |= 1 << (row & 7);
  }

  protected grow(): void {
    this.bits = doubled(this.bits);
  }

  override clear(): void {
    this.bits.fill(0);
    super.clear();
  }

  get size(): number {
    return this.validitySize + aligned((this.length + 7) >> 3);
  }

  finish(slab: Slab): PlainColumn {
    const { length } = this;
    return {
      length,
      validity: this.finishValidity(slab),
      bits: slab.copy(Uint8Array, this.bits, (length + 7) >> 3),
    };
  }
}

export class Texts extends ColumnBuilder {
  /** The start and end in the arena of each cell that was added. */
  private spans = new Int32Array(2 * FIRST_CAPACITY);
  private spanCount = 0;
  private offsets = new Int32Array(FIRST_CAPACITY);

  constructor(
    private readonly json: JsonScanner,
    private readonly html?: 'decodeEntities' | 'stripLink',
  ) {
    super();
  }

  add(cell: Text | Text[], isPlain = false): void {
    const { arena } = this.json;
    const start = arena.end;
    const isPresent = typeof cell !== 'number' || this.json.kind(cell) === Kind.string;
    if (Array.isArray(cell)) for (const part of cell) this.append(part);
    else this.append(cell);
    if (isPresent && this.html && !isPlain) arena[this.html](start);
    const row = this.nextRow(isPresent);
    this.spans[this.spanCount++] = start;
    this.spans[this.spanCount++] = arena.end;
    this.offsets[row + 1] = this.offsets[row] + arena.end - start;
  }

  override clear(): void {
    super.clear();
    this.spanCount = 0;
  }

  protected override blank(end: number): void {
    repeatOffset(this.offsets, this.length, end);
  }

  private append(text: Text): void {
    if (typeof text === 'string') this.json.arena.write(text);
    else if (this.json.kind(text) === Kind.string) this.json.copyText(text);
  }

  protected grow(): void {
    this.spans = doubled(this.spans);
    this.offsets = doubled(this.offsets);
  }

  get size(): number {
    return this.validitySize + aligned(4 * this.length + 4) + aligned(this.offsets[this.length]);
  }

  finish(slab: Slab): PlainColumn {
    const { length } = this;
    const size = this.offsets[length];
    const values = slab.copy(
      Uint8Array,
      this.json.arena.join(this.spans.subarray(0, this.spanCount), size),
      size,
    );
    const offsets = slab.copy(Int32Array, this.offsets, length + 1);
    return { length, validity: this.finishValidity(slab), offsets, values };
  }
}

export class TextLists extends ColumnBuilder {
  private readonly items: Texts;
  private offsets = new Int32Array(FIRST_CAPACITY);

  constructor(json: JsonScanner) {
    super();
    this.items = new Texts(json);
  }

  add(cell: readonly Text[] | null): void {
    if (cell) for (const item of cell) this.items.add(item);
    const row = this.nextRow(cell !== null);
    this.offsets[row + 1] = this.items.length;
  }

  override clear(): void {
    super.clear();
    this.items.clear();
  }

  protected override blank(end: number): void {
    repeatOffset(this.offsets, this.length, end);
  }

  protected grow(): void {
    this.offsets = doubled(this.offsets);
  }

  get size(): number {
    return this.validitySize + aligned(4 * this.length + 4) + this.items.size;
  }

  finish(slab: Slab): PlainColumn {
    const { length } = this;
    return {
      length,
      validity: this.finishValidity(slab),
      offsets: slab.copy(Int32Array, this.offsets, length + 1),
      items: this.items.finish(slab),
    };
  }
}
