// A member's bytes as UTF-8, cut at line ends. A line that is not whole is never passed on as if it were.

import { toUtf8 } from '../formats/text.js';
import { type Chunk, Gap } from '../input/gap.js';
import { MAX_RECORD } from '../input/limits.js';
import type { Flaw } from './table.js';

const LF = 0x0a;
const CR = 0x0d;

const PIECE = 1 << 20;

const TOO_LONG: Flaw = {
  cause: `a line is longer than ${MAX_RECORD >> 20} MB`,
  remedy: 'Each record must be on a line of its own.',
};

interface Options {
  onFlaw(flaw: Flaw): void;
  signal?: AbortSignal;
  /** The bytes follow damage, and may begin in the middle of a line. */
  resumed?: boolean;
}

export async function* wholeLines(
  chunks: AsyncIterable<Chunk>,
  { onFlaw, signal, resumed = false }: Options,
): AsyncGenerator<Buffer> {
  let tail: Buffer[] = [];
  let tailSize = 0;
  let isSkipping = resumed;
  const skipLine = (flaw: Flaw) => {
    onFlaw(flaw);
    [tail, tailSize, isSkipping] = [[], 0, true];
  };
  // `toUtf8` goes chunk for chunk, so all that came before a gap has been dealt with when it is met.
  async function* pieces() {
    for await (const chunk of chunks) {
      if (chunk instanceof Gap) skipLine(chunk);
      else for (let at = 0; at < chunk.length; at += PIECE) yield chunk.subarray(at, at + PIECE);
    }
  }

  for await (let piece of toUtf8(pieces())) {
    if (isSkipping) {
      if (!piece.includes(LF)) continue;
      piece = piece.subarray(piece.indexOf(LF) + 1);
      isSkipping = false;
    }
    // A CR ends a line only where there is no LF, and a last one may be half of a CRLF.
    const end = piece.lastIndexOf(LF) + 1 || piece.subarray(0, -1).lastIndexOf(CR) + 1;
    if (end > 0) {
      yield Buffer.concat([...tail, piece.subarray(0, end)]);
      [tail, tailSize] = [[], 0];
    }
    tail.push(Buffer.from(piece.subarray(end)));
    tailSize += piece.length - end;
    if (tailSize > MAX_RECORD) skipLine(TOO_LONG);
  }
  // A last line needs no end, unless reading was stopped in the middle of it.
  if (tailSize > 0 && !signal?.aborted) yield Buffer.concat(tail);
}
