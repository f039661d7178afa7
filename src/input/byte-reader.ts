// Reading a stream of bytes with look-ahead. Every layer of an input (file, archive entry, decompressed data) is
// one of these, so layers stack in any order. Nothing is ever read across a gap.
import { type Chunk, Gap } from './gap.js';

/** Bytes that can be read in any order: a file, a part of one, or memory. */
export interface Region {
  size: number;
  /** Fewer bytes only at the end. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

export function regionOf(bytes: Uint8Array): Region {
  return { size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}

export function partOf(region: Region, start: number, wanted = Infinity): Region {
  const size = Math.max(Math.min(wanted, region.size - start), 0);
  return { size, read: (offset, length) => region.read(start + offset, Math.min(length, size - offset)) };
}

/** What is read from a region at once: little for a header that a seek may follow, more for a stream. */
const LEAST_READ = 8 << 10;
const CHUNK = 1 << 20;

const NOTHING = Buffer.alloc(0);

export class ByteReader {
  /** Bytes consumed so far. */
  position = 0;
  /** The last four bytes consumed, as a little-endian number. */
  lastWord = 0;
  readonly region?: Region;
  private readonly chunks?: AsyncIterator<Chunk>;
  private buffered: Buffer = NOTHING;
  /** What follows the buffered bytes, once they are known to stop. */
  private stop?: Gap | 'end';

  /** `size` is how long a stream claims to be. */
  constructor(
    source: Region | AsyncIterable<Chunk>,
    readonly size = 'size' in source ? source.size : undefined,
  ) {
    if (Symbol.asyncIterator in source) this.chunks = source[Symbol.asyncIterator]();
    else this.region = source;
  }

  /** The next `length` bytes; fewer before a gap or the end, or once `isEnough` is content. */
  async peek(length: number, isEnough?: (bytes: Buffer) => boolean): Promise<Buffer> {
    while (this.buffered.length < length && !this.stop && !isEnough?.(this.buffered)) {
      await this.fill(length, isEnough ? this.buffered.length + 1 : length);
    }
    return this.buffered.subarray(0, length);
  }

  /** Whatever is at hand, waiting only if nothing is. Empty at a gap or the end. */
  async peekSome(most = CHUNK): Promise<Buffer> {
    if (this.buffered.length === 0 && !this.stop) await this.fill(Math.min(most, CHUNK), 1);
    return this.buffered.subarray(0, most);
  }

  async read(length: number): Promise<Buffer> {
    const bytes = await this.peek(length);
    this.consume(bytes.length);
    return bytes;
  }

  /** Steps over bytes that have been peeked at. */
  consume(length: number): void {
    const { buffered } = this;
    for (let at = Math.max(length - 4, 0); at < Math.min(length, buffered.length); at++)
      this.lastWord = (this.lastWord >>> 8) + buffered[at] * 2 ** 24;
    this.buffered = buffered.subarray(length);
    this.position += length;
  }

  /** Steps over bytes, unread if it can. False if a gap or the end came first. */
  async skip(length: number): Promise<boolean> {
    const target = this.position + length;
    if (this.region && length > 0) this.consume(Math.min(target, this.region.size) - this.position);
    while (this.position < target) {
      const bytes = await this.peekSome(target - this.position);
      if (bytes.length === 0) return false;
      this.consume(bytes.length);
    }
    return true;
  }

  /** Whether a peek has run into a gap. */
  get hasGapAhead(): boolean {
    return this.stop instanceof Gap;
  }

  /** Where the bytes have stopped: steps over what is left of them and the gap. Undefined at the end. */
  takeGap(): Gap | undefined {
    const { stop } = this;
    if (!(stop instanceof Gap)) return undefined;
    this.consume(this.buffered.length);
    this.stop = undefined;
    return stop;
  }

  /** The next `length` bytes, or those before a gap, as a reader. It may or may not move this one along. */
  part(length: number): ByteReader {
    // Never the whole buffer, which its reader might take for its own.
    if (this.region && length < this.buffered.length)
      return new ByteReader(regionOf(this.buffered.subarray(0, length)));
    if (this.region) return new ByteReader(partOf(this.region, this.position, length));
    return new ByteReader(this.chunksUntil(this.position + length), length);
  }

  private async *chunksUntil(end: number): AsyncGenerator<Uint8Array> {
    while (this.position < end) {
      const bytes = await this.peekSome(Math.min(end - this.position, CHUNK));
      if (bytes.length === 0) return;
      this.consume(bytes.length);
      yield bytes;
    }
  }

  /** All that is left, gaps included. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Chunk> {
    for (;;) {
      yield* this.chunksUntil(Infinity);
      const gap = this.takeGap();
      if (!gap) return;
      yield gap;
    }
  }

  /** Stops whatever produces the bytes, which may have been reading ahead in its own source. */
  async close(): Promise<void> {
    await this.chunks?.return?.();
  }

  /** Buffers `wanted` bytes of a region, or at least `least` of a stream. */
  private async fill(wanted: number, least: number): Promise<void> {
    const parts: Uint8Array[] = this.buffered.length > 0 ? [this.buffered] : [];
    for (let length = this.buffered.length; length < least && !this.stop; ) {
      const chunk = await this.pull(this.position + length, Math.max(wanted - length, LEAST_READ));
      if (chunk instanceof Uint8Array) {
        parts.push(chunk);
        length += chunk.length;
      } else this.stop = chunk;
    }
    const [first] = parts;
    this.buffered =
      parts.length === 1 ? Buffer.from(first.buffer, first.byteOffset, first.length) : Buffer.concat(parts);
  }

  private async pull(offset: number, length: number): Promise<Chunk | 'end'> {
    if (!this.region) return (await this.chunks?.next())?.value ?? 'end';
    const left = this.region.size - offset;
    const bytes = left > 0 ? await this.region.read(offset, Math.min(length, left)) : NOTHING;
    return bytes.length > 0 ? bytes : 'end';
  }
}
