// A block is a run of tags in byte order, each with its chunk of cells. Most tags are used once, and a row of
// SQLite for each would cost more than its content. A tag is stored as what it adds to the one before it.
import { copyOf, type Span, sharedLength, spanOf, withRoom } from '../../arrow/span.js';
import { appendBytes, appendVarint, DamagedTiersError, readLength, readVarint } from './varints.js';

/** Steps through blocks. `tag` and `chunk` are those of the entry that `next` last reached. */
export class BlockReader {
  readonly tag = spanOf(new Uint8Array(64));
  readonly chunk = spanOf(this.tag.bytes);
  private readonly rest = spanOf(this.tag.bytes);

  open(block: Uint8Array): this {
    this.chunk.bytes = this.rest.bytes = block;
    this.tag.end = this.rest.start = 0;
    this.rest.end = block.length;
    return this;
  }

  get bytesLeft(): number {
    return this.rest.end - this.rest.start;
  }

  next(): boolean {
    const { tag, chunk, rest } = this;
    if (rest.start >= rest.end) return false;
    const shared = readVarint(rest);
    if (shared > tag.end) throw new DamagedTiersError();
    tag.end = shared + readLength(rest);
    tag.bytes = withRoom(tag.bytes, tag.end);
    for (let at = shared; at < tag.end; at++) tag.bytes[at] = rest.bytes[rest.start++];
    const size = readLength(rest);
    chunk.start = rest.start;
    rest.start += size;
    chunk.end = rest.start;
    return true;
  }
}

export class BlockWriter {
  private readonly block = spanOf(new Uint8Array(0));
  private readonly previous = spanOf(new Uint8Array(0));
  private firstTag?: Buffer;

  constructor(private readonly save: (firstTag: Buffer, block: Uint8Array) => void) {}

  get size(): number {
    return this.block.end;
  }

  add(tag: Span, chunk: Span): void {
    const { block, previous } = this;
    this.firstTag ??= copyOf(tag);
    const shared = sharedLength(previous, tag);
    appendVarint(block, shared);
    appendBytes(block, tag.bytes, tag.start + shared, tag.end);
    appendBytes(block, chunk.bytes, chunk.start, chunk.end);
    previous.end = tag.end - tag.start;
    previous.bytes = withRoom(previous.bytes, previous.end);
    for (let at = shared; at < previous.end; at++) previous.bytes[at] = tag.bytes[tag.start + at];
  }

  /** Saves the block, if it holds anything, and starts another. */
  cut(): void {
    if (this.firstTag) this.save(this.firstTag, this.block.bytes.subarray(0, this.block.end));
    this.firstTag = undefined;
    this.block.end = this.previous.end = 0;
  }
}
