// Turns the decompressed pages of one Parquet column into a plain column, copying only the rows that are wanted.
//
// A data page holds repetition levels if the column is a list, then definition levels, then the values that are not
// null. Each page is first decoded to where each entry's value lies; the wanted rows are then copied from there.
import { type ColumnKind, nullColumn, type PlainColumn, type Values } from './plain.js';
import { withRoom } from './span.js';

export interface Page {
  bytes: Uint8Array;
  /** Entries, nulls included. In a list column, an item or an empty list is one. */
  count: number;
  usesDictionary: boolean;
}

/** Bytes of a value. Text has its length before it, and a boolean is one bit. */
const WIDTHS = { bool: 0, int32: 4, int64: 8, float64: 8, time: 8, text: 0, texts: 0 };

/** The definition levels of a list. Level 1 is an empty one. */
const [NULL_LIST, NULL_ITEM, ITEM] = [0, 2, 3];

/** Below this many bytes a loop is quicker than making a view to copy from. */
const SHORT_TEXT = 48;

/** Value `i` of some plain values is `bytes` from `starts[i]` up to `starts[i + 1]`, less the next one's length. */
interface TextValues {
  bytes: Uint8Array;
  starts: Int32Array;
}

// Scratch arrays, which only ever grow.
let [repetitions, definitions, indices, places, starts] = Array.from({ length: 5 }, () => new Int32Array(0));

export class ColumnWriter {
  private readonly column: PlainColumn;
  private readonly validity: Uint8Array;
  private readonly texts = new TextWriter();
  private dictionary?: TextValues;
  /** Rows written so far. */
  private row = 0;
  private nulls = 0;

  /** `wanted` are rows of the file in ascending order. Without it, all `total` rows are wanted. */
  constructor(
    private readonly kind: ColumnKind,
    total: number,
    private readonly wanted?: Uint32Array,
  ) {
    this.column = nullColumn(kind, wanted?.length ?? total);
    this.validity = this.column.validity as Uint8Array;
    if (kind === 'text') this.texts.offsets = this.column.offsets as Int32Array;
  }

  /** The row of the file that is wanted next. */
  get nextRow(): number {
    if (this.row === this.column.length) return Infinity;
    return this.wanted ? this.wanted[this.row] : this.row;
  }

  setDictionary({ bytes, count }: Page): void {
    this.dictionary = { bytes: bytes.slice(), starts: new Int32Array(count + 1) };
    if (this.kind === 'text' || this.kind === 'texts') findTexts(bytes, count, this.dictionary.starts);
  }

  /** The page holds the file's rows from `first` up to `end`. */
  addPage({ bytes, count, usesDictionary }: Page, first: number, end: number): void {
    const { kind } = this;
    const isList = kind === 'texts';
    [repetitions, definitions, indices, places, starts] = [
      repetitions,
      definitions,
      indices,
      places,
      starts,
    ].map((scratch) => withRoom(scratch, count + 8));
    let at = isList ? readLevels(bytes, 0, 1, count, repetitions) : 0;
    at = readLevels(bytes, at, isList ? 2 : 1, count, definitions);
    const present = numberValues(definitions, count, isList ? ITEM : 1, places);
    if (usesDictionary && present > 0) {
      readHybrid(bytes, at + 1, bytes[at], present, indices);
      for (let entry = 0; entry < count; entry++)
        if (places[entry] >= 0) places[entry] = indices[places[entry]];
    }

    const source = usesDictionary ? (this.dictionary as TextValues) : { bytes: bytes.subarray(at), starts };
    if (kind === 'text' || isList) {
      if (!usesDictionary) findTexts(source.bytes, present, starts);
      // The pages to come are likely to be as full as this one, which saves growing the buffer bit by bit.
      if (!this.wanted)
        this.texts.expect(Math.ceil((bytes.length * (this.column.length - first)) / (end - first)));
      if (isList) this.addLists(source, count, first, end);
      else this.addTexts(source, first, end);
    } else if (!this.wanted && !usesDictionary && present === count && kind !== 'bool') {
      const width = WIDTHS[kind];
      new Uint8Array((this.column.values as Values).buffer).set(source.bytes, this.row * width);
      while (this.row < end) this.nextIs(true);
    } else this.addFixed(source.bytes, first, end);
  }

  finish(): PlainColumn {
    const { column, kind, texts } = this;
    if (this.row < column.length) throw new Error('a column has fewer rows than its file');
    if (this.nulls === 0) column.validity = undefined;
    if (kind === 'text') column.values = texts.finish().values;
    if (kind === 'texts') column.items = texts.finish();
    return column;
  }

  private nextIs(isPresent: boolean): number {
    const row = this.row++;
    if (isPresent) this.validity[row >> 3] |= 1 << (row & 7);
    else this.nulls++;
    return row;
  }

  private addFixed(bytes: Uint8Array, first: number, end: number): void {
    const { values, bits } = this.column;
    const width = WIDTHS[this.kind];
    const from = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const words = values && new Int32Array(values.buffer);
    for (let next = this.nextRow; next < end; next = this.nextRow) {
      const place = places[next - first];
      const row = this.nextIs(place >= 0);
      if (place < 0) continue;
      if (bits) bits[row >> 3] |= ((bytes[place >> 3] >> (place & 7)) & 1) << (row & 7);
      if (!words) continue;
      words[(row * width) >> 2] = from.getInt32(place * width, true);
      if (width === 8) words[2 * row + 1] = from.getInt32(8 * place + 4, true);
    }
  }

  private addTexts(source: TextValues, first: number, end: number): void {
    for (let next = this.nextRow; next < end; next = this.nextRow) {
      this.nextIs(places[next - first] >= 0);
      this.texts.add(source, places[next - first]);
    }
  }

  /** An entry whose repetition level is 0 starts a row. The store has no null items, so one is read as empty. */
  private addLists(source: TextValues, count: number, first: number, end: number): void {
    const offsets = this.column.offsets as Int32Array;
    for (let row = first, entry = 0; this.nextRow < end; row++) {
      const isWanted = row === this.nextRow;
      if (isWanted) this.nextIs(definitions[entry] !== NULL_LIST);
      do {
        if (isWanted && definitions[entry] >= NULL_ITEM) this.texts.add(source, places[entry]);
      } while (++entry < count && repetitions[entry] > 0);
      if (isWanted) offsets[this.row] = this.texts.length;
    }
  }
}

class TextWriter {
  length = 0;
  offsets: Int32Array = new Int32Array(1);
  private values = new Uint8Array(0);

  /** Makes room for about this many bytes more, if there is little left. */
  expect(size: number): void {
    const used = this.offsets[this.length];
    if (used + size / 2 <= this.values.length) return;
    const larger = new Uint8Array(used + Math.ceil(1.1 * size));
    larger.set(this.values.subarray(0, used));
    this.values = larger;
  }

  /** A place below zero adds an empty text. */
  add({ bytes, starts }: TextValues, place: number): void {
    let to = this.offsets[this.length++];
    if (this.length === this.offsets.length) this.offsets = withRoom(this.offsets, this.length + 1);
    if (place >= 0) {
      const start = starts[place];
      const size = starts[place + 1] - 4 - start;
      if (to + size > this.values.length) this.values = withRoom(this.values, to + size);
      const { values } = this;
      if (size >= SHORT_TEXT) values.set(bytes.subarray(start, start + size), to);
      else for (let at = 0; at < size; at++) values[to + at] = bytes[start + at];
      to += size;
    }
    this.offsets[this.length] = to;
  }

  finish(): PlainColumn {
    const { length, offsets } = this;
    return {
      length,
      offsets: offsets.subarray(0, length + 1),
      values: this.values.subarray(0, offsets[length]),
    };
  }
}

const int32At = (bytes: Uint8Array, at: number) =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

function findTexts(bytes: Uint8Array, count: number, into: Int32Array): void {
  let at = 0;
  for (let value = 0; value < count; value++) {
    into[value] = at + 4;
    at += 4 + int32At(bytes, at);
  }
  into[count] = at + 4;
}

/** Numbers the entries that have a value, and marks the others -1. Returns how many have one. */
function numberValues(levels: Int32Array, count: number, full: number, into: Int32Array): number {
  let values = 0;
  for (let entry = 0; entry < count; entry++) into[entry] = levels[entry] === full ? values++ : -1;
  return values;
}

/** Levels have their size in bytes before them. Returns where they end. */
function readLevels(bytes: Uint8Array, at: number, bits: number, count: number, into: Int32Array): number {
  readHybrid(bytes, at + 4, bits, count, into);
  return at + 4 + int32At(bytes, at);
}

/** Parquet's hybrid encoding: runs of one value, and groups of eight values packed into `bits` bits each. */
function readHybrid(bytes: Uint8Array, from: number, bits: number, count: number, into: Int32Array): void {
  const mask = 2 ** bits - 1;
  for (let at = from, done = 0; done < count; ) {
    if (at >= bytes.length) throw new Error('a page is cut short');
    let header = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = bytes[at++];
      header |= (byte & 0x7f) << shift;
    }
    const size = header >>> 1;
    const end = Math.min(done + (header & 1 ? 8 * size : size), count);
    if (header & 1) {
      // A dictionary has fewer than 2^24 values, so no value reaches past four bytes.
      for (let bit = 0; done < end; bit += bits)
        into[done++] = (int32At(bytes, at + (bit >> 3)) >>> (bit & 7)) & mask;
      at += size * bits;
    } else {
      into.fill(int32At(bytes, at) & mask, done, end);
      at += (bits + 7) >> 3;
      done = end;
    }
  }
}
