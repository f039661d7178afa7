// Cuts a stream of JSON records into pieces that threads can parse apart. The cuts depend on the text alone, never
// on how it arrived, so a rerun makes the same pieces and can tell which it has already stored.
import type { ByteReader } from '../byte-reader.js';
import { type Chunk, Gap } from '../gap.js';
import { MAX_RECORD } from '../limits.js';
import { ownCopy, owned } from '../own-copy.js';
import { lastBoundary, lastWholeLine } from './boundary.js';

export interface Piece {
  /** In a buffer of its own. */
  text: Uint8Array;
  /** It may start in the middle of a record. */
  afterGap: boolean;
  /** What follows it, in which case it may end in the middle of a record. */
  gap?: Gap;
}

/** A gap in the JSON itself, which is damage only where tweets were to be expected. */
export class JsonGap extends Gap {}

export const TOO_LONG = `a record is longer than the limit of ${MAX_RECORD >> 20} MiB`;

const PIECE_SIZE = 4 << 20;

/** Room for the longest record, and the start of the next. */
const MOST_BUFFERED = MAX_RECORD + 1024;

/** Most members of a folder of small files never need a whole piece's room. */
const FIRST_ROOM = 64 << 10;

/**
 * The piece that a Cutter would cut first, read from a file straight into its buffer. Undefined, with nothing
 * consumed, for a stream, a file's last piece, or one that ends before a long record.
 */
export async function readPiece(bytes: ByteReader): Promise<Piece | undefined> {
  const { region, position } = bytes;
  if (!region || region.size - position <= PIECE_SIZE) return undefined;
  const text = owned(await region.read(position, PIECE_SIZE));
  const end = text.length === PIECE_SIZE ? lastBoundary(text) : 0;
  if (2 * end <= PIECE_SIZE) return undefined;
  await bytes.skip(end);
  return { text: text.subarray(0, end), afterGap: false };
}

export class Cutter {
  private buffer = Buffer.allocUnsafeSlow(FIRST_ROOM);
  private length = 0;
  /** The length at which to try a cut. */
  private limit = PIECE_SIZE;
  /** Whether the buffered text is more of a record that has been refused. */
  private refused = false;

  constructor(private afterGap = false) {}

  *add(chunk: Chunk): Generator<Piece> {
    if (chunk instanceof Gap) {
      // Layers that lose the same bytes each say so. The first knows best why.
      if (this.length > 0 || !this.afterGap) yield this.cut(this.length, chunk);
      return;
    }
    for (let at = 0; at < chunk.length; ) {
      const part = chunk.subarray(at, at + this.limit - this.length);
      if (this.length + part.length > this.buffer.length) this.moveTo(this.limit, 0);
      this.buffer.set(part, this.length);
      this.length += part.length;
      at += part.length;
      if (this.length === this.limit) yield* this.cutFull();
    }
  }

  /** The whole records so far. */
  *flush(): Generator<Piece> {
    const end = lastWholeLine(this.buffer.subarray(0, this.length));
    if (end > 0) yield this.cut(end);
  }

  *end(): Generator<Piece> {
    if (this.length > 0) yield this.cut(this.length);
  }

  private *cutFull(): Generator<Piece> {
    const text = this.buffer.subarray(0, this.length);
    const isLastTry = this.limit === MOST_BUFFERED;
    const end = lastBoundary(text) || (isLastTry ? text.lastIndexOf('\n{') + 1 : 0);
    if (end > 0) yield this.cut(end);
    else if (!isLastTry) this.limit = Math.min(2 * this.limit, MOST_BUFFERED);
    else {
      this.length = 0;
      if (!this.refused)
        yield this.cut(0, new JsonGap(TOO_LONG, 'It was skipped. Split it into smaller records.'));
      this.refused = true;
    }
  }

  private cut(end: number, gap?: Gap): Piece {
    const whole = this.buffer.subarray(0, end);
    // A large piece takes the buffer with it, which saves a copy.
    const isLarge = 2 * end > this.buffer.length;
    const piece = { text: isLarge ? whole : ownCopy([whole]), afterGap: this.afterGap, gap };
    this.limit = PIECE_SIZE;
    while (this.limit <= this.length - end) this.limit = Math.min(2 * this.limit, MOST_BUFFERED);
    if (isLarge) this.moveTo(Math.max(this.length - end, FIRST_ROOM), end);
    else this.buffer.copyWithin(0, end, this.length);
    this.length -= end;
    this.afterGap = gap !== undefined;
    this.refused = false;
    return piece;
  }

  private moveTo(room: number, from: number): void {
    const buffer = Buffer.allocUnsafeSlow(room);
    this.buffer.copy(buffer, 0, from, this.length);
    this.buffer = buffer;
  }
}
