// Reads Avro's binary encoding in place, holding a long as two 32-bit words.
import { RECORDS_MISMATCH } from './records.js';

const WORD = 2 ** 32;
const ZERO = 0x30;

export class Cursor {
  at = 0;
  /** The words of the long that was read last. */
  low = 0;
  high = 0;

  private readonly view: DataView;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Reads a zigzag varint: seven bits a byte, lowest first, with the sign in the lowest bit of all. */
  readLong(): void {
    const { bytes } = this;
    let { at } = this;
    let low = 0;
    let high = 0;
    let shift = 0;
    let byte = 0x80;
    if (at + 4 <= bytes.length) {
      // The first four bytes are taken at once, since a branch for each would often be guessed wrongly.
      const word = this.view.getInt32(at, true);
      const ends = ~word & 0x80808080;
      const last = ends & -ends;
      const used = word & ((last << 1) - 1);
      low = (used & 0x7f) | ((used >> 1) & 0x3f80) | ((used >> 2) & 0x1fc000) | ((used >> 3) & 0xfe00000);
      at += ends === 0 ? 4 : (32 - Math.clz32(last)) >> 3;
      if (ends !== 0) byte = 0;
      shift = 28;
    }
    for (; byte & 0x80; shift += 7) {
      if (at >= bytes.length || shift > 63) throw new Error(RECORDS_MISMATCH);
      byte = bytes[at++];
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift === 28) high = bits >> 4;
      else if (shift > 32) high |= bits << (shift - 32);
    }
    const sign = -(low & 1);
    this.low = ((low >>> 1) | (high << 31)) ^ sign;
    this.high = (high >>> 1) ^ sign;
    this.at = at;
  }

  /** Reads a union's branch or a length. */
  readBelow(limit: number): number {
    this.readLong();
    if (this.high !== 0 || this.low < 0 || this.low >= limit) throw new Error(RECORDS_MISMATCH);
    return this.low;
  }

  readSize(): number {
    const size = this.readBelow(this.bytes.length);
    if (this.at + size > this.bytes.length) throw new Error(RECORDS_MISMATCH);
    return size;
  }

  skip(size: number): void {
    this.at += size;
  }

  /** Reads a string as a long, leaving to `parse` any but plain digits that fit. False if it stands for null. */
  readDigits(parse: (text: string) => bigint | null): boolean {
    const { bytes } = this;
    const size = this.readSize();
    const start = this.at;
    this.skip(size);

    let low = 0;
    let high = 0;
    let at = start;
    for (; at < this.at && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) {
      low = low * 10 + bytes[at] - ZERO;
      const carry = Math.floor(low / WORD);
      low -= carry * WORD;
      high = high * 10 + carry;
    }
    if (size === 0 || at < this.at || high >= WORD / 2) {
      const id = parse(bytes.toString('utf8', start, this.at));
      if (id === null) return false;
      [low, high] = [Number(BigInt.asIntN(32, id)), Number(id >> 32n)];
    }
    this.low = low | 0;
    this.high = high | 0;
    return true;
  }
}
