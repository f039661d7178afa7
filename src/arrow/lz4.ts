// LZ4, in the two wrappings that columns come in and that our libraries cannot read: the standard frames of a Feather
// file, and Hadoop's blocks in Spark's Parquet. Each function throws a RangeError on malformed data.
import { withRoom } from './span.js';

const MAGIC = 0x184d2204;
const FLAG = { dictionary: 1, contentSize: 8, blockChecksums: 16 };
const IS_STORED = 0x80000000;
const SHORTEST_MATCH = 4;
const LARGEST_NIBBLE = 15;

class Lz4 {
  at = 0;
  length = 0;
  readonly packed: Buffer;
  private out: Uint8Array;

  constructor(packed: Uint8Array) {
    this.packed = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
    this.out = new Uint8Array(2 * packed.length);
  }

  /** A block is runs of literal bytes, each but the last followed by a copy of earlier output. */
  block(size: number): void {
    const { packed } = this;
    for (const end = this.at + size; this.at < end; ) {
      const token = packed.readUInt8(this.at++);
      this.literals(this.count(token >> 4));
      if (this.at >= end) return;
      const distance = packed.readUInt16LE(this.at);
      this.at += 2;
      const until = this.length + this.count(token & LARGEST_NIBBLE) + SHORTEST_MATCH;
      if (distance === 0 || distance > this.length) throw malformed();
      const out = this.roomFor(until);
      for (let to = this.length; to < until; to++) out[to] = out[to - distance];
      this.length = until;
    }
  }

  literals(size: number): void {
    const { packed, at, length } = this;
    if (at + size > packed.length) throw malformed();
    const out = this.roomFor(length + size);
    for (let done = 0; done < size; done++) out[length + done] = packed[at + done];
    this.at += size;
    this.length += size;
  }

  finish(): Uint8Array {
    return this.out.subarray(0, this.length);
  }

  /** A count that fills its four bits goes on in the bytes that follow. */
  private count(nibble: number): number {
    let sum = nibble;
    for (let more = nibble === LARGEST_NIBBLE ? 255 : 0; more === 255; sum += more)
      more = this.packed.readUInt8(this.at++);
    return sum;
  }

  private roomFor(length: number): Uint8Array {
    this.out = withRoom(this.out, length);
    return this.out;
  }
}

const malformed = () => new RangeError('its LZ4 data is malformed');

/** One frame. Arrow's writers put no checksums in it, so none is looked at. */
export function fromLz4Frame(frame: Uint8Array): Uint8Array {
  const lz4 = new Lz4(frame);
  const { packed } = lz4;
  const flags = packed[4];
  if (packed.readUInt32LE() !== MAGIC || flags & FLAG.dictionary) throw malformed();
  lz4.at = flags & FLAG.contentSize ? 15 : 7;
  for (let word = packed.readUInt32LE(lz4.at); word !== 0; word = packed.readUInt32LE(lz4.at)) {
    lz4.at += 4;
    if (word & IS_STORED) lz4.literals(word & ~IS_STORED);
    else lz4.block(word);
    if (flags & FLAG.blockChecksums) lz4.at += 4;
  }
  return lz4.finish();
}

/** Hadoop writes the size of some plain bytes, and then as many blocks as they take, each led by its own size. */
export function fromHadoopLz4(bytes: Uint8Array): Uint8Array {
  const lz4 = new Lz4(bytes);
  const nextSize = () => {
    lz4.at += 4;
    return lz4.packed.readUInt32BE(lz4.at - 4);
  };
  while (lz4.at < bytes.length) {
    const until = lz4.length + nextSize();
    while (lz4.length < until) lz4.block(nextSize());
    if (lz4.length !== until) throw malformed();
  }
  return lz4.finish();
}
