// As much of Thrift's compact protocol as editing a Parquet footer takes. Values stay as their encoded bytes,
// so fields that we do not know pass through untouched.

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

export function writeStructList(structs: Uint8Array[]): Uint8Array {
  const header = Uint8Array.of((Math.min(structs.length, LARGEST_NIBBLE) << 4) | TYPE.struct);
  const length = structs.length < LARGEST_NIBBLE ? [] : [writeVarint(structs.length)];
  return Buffer.concat([header, ...length, ...structs]);
}

function writeVarint(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 128);
  return Uint8Array.of(...bytes, rest);
}
