// Cuts a stream of records, JSON or CSV, into pieces that threads can parse apart. The cuts depend on the text alone,
// never on how it arrived, so a rerun makes the same pieces and can tell which it has already stored.
import { unlessDue } from '../../workers/unless-due.js';
import { ByteReader } from '../byte-reader.js';
import { type Chunk, Gap } from '../gap.js';
import { MAX_RECORD } from '../limits.js';
import { ownCopy, owned } from '../own-copy.js';
import type { Member } from '../walk.js';

/** A member's text, as UTF-8. */
export type Uncut = Pick<Member, 'bytes' | 'resumed' | 'doubt'>;

/** Where some text that starts with a record can be cut. Each gives 0 if it finds no place. */
export interface Boundaries {
  /** After the last record that is sure to have ended. */
  last(text: Buffer): number;
  /** The same for a pipe that has fallen silent, where no next record will show that the last has ended. */
  lastWhole(text: Buffer): number;
  /** A doubtful place, for text that has passed the limit on a record. */
  lastResort(text: Buffer): number;
}

export interface Piece {
  /** In a buffer of its own. */
  text: Uint8Array;
  /** It may start in the middle of a record. */
  afterGap: boolean;
  /** What follows it, in which case it may end in the middle of a record. */
  gap?: Gap;
}

/** A gap in the text itself, which is damage only where tweets were to be expected. */
export class JsonGap extends Gap {}

export const TOO_LONG = `a record is longer than the limit of ${MAX_RECORD >> 20} MiB`;

export const PIECE_SIZE = 4 << 20;

/** Room for the longest record, and the start of the next. */
const MOST_BUFFERED = MAX_RECORD + 1024;

/** Most members of a folder of small files never need a whole piece's room. */
const FIRST_ROOM = 64 << 10;

/** With a `latency`, what a pipe has sent is delivered after at most that many milliseconds. */
export async function* cutPieces(
  text: Uncut,
  boundaries: Boundaries,
  latency?: number,
): AsyncGenerator<Piece> {
  while (!text.resumed && !(await text.doubt())) {
    const piece = await readPiece(text.bytes, boundaries);
    if (!piece) break;
    yield piece;
  }
  const cutter = new Cutter(boundaries, text.resumed);
  const chunks = unlessDoubted(text);
  let due = Infinity;
  for (let next = chunks.next(); ; ) {
    const result = await unlessDue(next, due);
    if (result?.done) break;
    if (result) {
      yield* cutter.add(result.value);
      next = chunks.next();
      // It is awaited in its turn, if that comes.
      next.catch(() => {});
      if (latency !== undefined) due = Math.min(due, performance.now() + latency);
    }
    if (!result || performance.now() >= due) {
      due = Infinity;
      yield* cutter.flush();
    }
  }
  yield* cutter.end();
}

/** The bytes, as far as a checksum around them that has failed. */
export async function* unlessDoubted({ bytes, doubt }: Uncut): AsyncGenerator<Chunk> {
  for await (const chunk of bytes) {
    const gap = await doubt();
    yield gap ?? chunk;
    if (gap) return;
  }
}

/** Text that is made from other bytes, and has been checked as far as it can be. */
export function uncutOf(chunks: AsyncIterable<Chunk>): Uncut {
  return { bytes: new ByteReader(chunks), doubt: async () => undefined };
}

/**
 * The piece that a Cutter would cut first, read from a file straight into its buffer. Undefined, with nothing
 * consumed, for a stream, a file's last piece, or one that ends before a long record.
 */
async function readPiece(bytes: ByteReader, boundaries: Boundaries): Promise<Piece | undefined> {
  const { region, position } = bytes;
  if (!region || region.size - position <= PIECE_SIZE) return undefined;
  const text = owned(await region.read(position, PIECE_SIZE));
  const end = text.length === PIECE_SIZE ? boundaries.last(text) : 0;
  if (2 * end <= PIECE_SIZE) return undefined;
  await bytes.skip(end);
  return { text: text.subarray(0, end), afterGap: false };
}

class Cutter {
  private buffer = Buffer.allocUnsafeSlow(FIRST_ROOM);
  private length = 0;
  /** The length at which to try a cut. */
  private limit = PIECE_SIZE;
  /** Whether the buffered text is more of a record that has been refused. */
  private refused = false;

  constructor(
    private readonly boundaries: Boundaries,
    private afterGap = false,
  ) {}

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
    const end = this.boundaries.lastWhole(this.buffer.subarray(0, this.length));
    if (end > 0) yield this.cut(end);
  }

  *end(): Generator<Piece> {
    if (this.length > 0) yield this.cut(this.length);
  }

  private *cutFull(): Generator<Piece> {
    const text = this.buffer.subarray(0, this.length);
    const isLastTry = this.limit === MOST_BUFFERED;
    const end = this.boundaries.last(text) || (isLastTry ? this.boundaries.lastResort(text) : 0);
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
