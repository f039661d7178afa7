// As much of Thrift's compact protocol as writing and editing a Parquet footer takes. Values stay as their encoded
// bytes, so fields that we do not know pass through untouched.

const TYPE = {
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  struct: 12,
};
const STOP = 0;
/** A header byte holds a type, and above it a small count or a step from the last field's ID. */
const LARGEST_NIBBLE = 15;

const DAMAGED = 'its footer is damaged';

export interface ThriftField {
  type: number;
  value: Uint8Array;
}

/** By field ID, in the order written. */
export type ThriftStruct = Map<number, ThriftField>;

class Cursor {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  struct(): ThriftStruct {
    const fields: ThriftStruct = new Map();
    for (let id = 0, header = this.byte(); header !== STOP; header = this.byte()) {
      id = header >> 4 ? id + (header >> 4) : this.varint() / 2;
      fields.set(id, { type: header & LARGEST_NIBBLE, value: this.value(header & LARGEST_NIBBLE) });
    }
    return fields;
  }

  list(): Uint8Array[] {
    const header = this.byte();
    const length = header >> 4 === LARGEST_NIBBLE ? this.varint() : header >> 4;
    // A boolean field is all in its header, but a boolean in a list takes a byte.
    const type = Math.max(header & LARGEST_NIBBLE, TYPE.byte);
    return Array.from({ length }, () => this.value(type));
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  private value(type: number): Uint8Array {
    const start = this.at;
    if (type === TYPE.struct) this.struct();
    else if (type === TYPE.list) this.list();
    else if (type === TYPE.binary) this.skip(this.varint());
    else if (type === TYPE.double) this.skip(8);
    else if (type === TYPE.byte) this.skip(1);
    else if (type >= TYPE.i16 && type <= TYPE.i64) this.varint();
    else if (type !== TYPE.true && type !== TYPE.false) throw new Error(`unexpected Thrift type ${type}`);
    return this.bytes.subarray(start, this.at);
  }

  private skip(count: number): void {
    this.at += count;
  }

  private byte(): number {
    if (this.at >= this.bytes.length) throw new Error('a Thrift value is cut short');
    return this.bytes[this.at++];
  }
}

export const readStruct = (bytes: Uint8Array): ThriftStruct => new Cursor(bytes).struct();

export const readList = (bytes: Uint8Array): Uint8Array[] => new Cursor(bytes).list();

/** Integers are in zigzag form, which doubles those that are not negative. No others are read or written. */
export const readCount = (bytes: Uint8Array): number => new Cursor(bytes).varint() / 2;

export const writeCount = (count: number): Uint8Array => writeVarint(2 * count);

export function writeStruct(fields: ThriftStruct): Uint8Array {
  const parts: Uint8Array[] = [];
  let last = 0;
  for (const [id, { type, value }] of fields) {
    if (id > last && id - last <= LARGEST_NIBBLE) parts.push(Uint8Array.of(((id - last) << 4) | type), value);
    else parts.push(Uint8Array.of(type), writeCount(id), value);
    last = id;
  }
  return Buffer.concat([...parts, Uint8Array.of(STOP)]);
}

/** A field that a struct must have. */
export function fieldOf(struct: ThriftStruct, id: number): ThriftField {
  const field = struct.get(id);
  if (!field) throw new Error(DAMAGED);
  return field;
}

/** 0 if the struct lacks the field. */
export function countOf(struct: ThriftStruct, id: number): number {
  const field = struct.get(id);
  const count = field ? readCount(field.value) : 0;
  // In zigzag form, a negative number reads as a half.
  if (!Number.isInteger(count)) throw new Error(DAMAGED);
  return count;
}

export const structOf = (struct: ThriftStruct, id: number) => readStruct(fieldOf(struct, id).value);

export const listOf = (struct: ThriftStruct, id: number) => readList(fieldOf(struct, id).value);

/** Text is its length, which is not in zigzag form, and then its bytes. */
export const readText = (bytes: Uint8Array): string =>
  Buffer.from(bytes.subarray(bytes.length - new Cursor(bytes).varint())).toString();

/** Gives a field that the struct has already another value of its type. */
export function withValue(struct: ThriftStruct, id: number, value: Uint8Array): ThriftStruct {
  return struct.set(id, { type: fieldOf(struct, id).type, value });
}

export function writeList(items: Uint8Array[], type = TYPE.struct): Uint8Array {
  const header = Uint8Array.of((Math.min(items.length, LARGEST_NIBBLE) << 4) | type);
  const length = items.length < LARGEST_NIBBLE ? [] : [writeVarint(items.length)];
  return Buffer.concat([header, ...length, ...items]);
}

/** Makes a field of each type. */
export const Thrift = {
  true: { type: TYPE.true, value: new Uint8Array(0) },
  i32: (count: number): ThriftField => ({ type: TYPE.i32, value: writeCount(count) }),
  i64: (count: number): ThriftField => ({ type: TYPE.i64, value: writeCount(count) }),
  binary: (bytes: Uint8Array): ThriftField => ({
    type: TYPE.binary,
    value: Buffer.concat([writeVarint(bytes.length), bytes]),
  }),
  text: (text: string): ThriftField => Thrift.binary(Buffer.from(text)),
  /** The items are of one type, and there is at least one. */
  list: (items: ThriftField[]): ThriftField => ({
    type: TYPE.list,
    value: writeList(
      items.map(({ value }) => value),
      items[0].type,
    ),
  }),
  struct(byId: Record<number, ThriftField | undefined>): ThriftField {
    const fields: ThriftStruct = new Map();
    for (const [id, field] of Object.entries(byId)) if (field) fields.set(Number(id), field);
    return { type: TYPE.struct, value: writeStruct(fields) };
  },
};

function writeVarint(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 128);
  return Uint8Array.of(...bytes, rest);
}
