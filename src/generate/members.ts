// A stream's minutes as gzip members. They are compressed on other threads while the next are being made.
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import { formatTime } from '../time.js';
import type { SyntheticStream } from './stream.js';

export interface Member {
  time: number;
  bytes: Buffer;
}

/** A larger minute becomes several gzip streams end to end, so that it is never held uncompressed. */
const PIECE_BYTES = 4 * 1024 * 1024;
/** How far the making may run ahead of the compressing. */
const MOST_PENDING_PIECES = 8;
const LINE_END = '\r\n';

const compress = promisify(gzip);

/** `2019/08/01/06/30.json` */
export function minutePath(time: number): string {
  return `${formatTime(time).slice(0, 16).replace(/\D/g, '/')}.json`;
}

export async function* gzipMembers(stream: SyntheticStream): AsyncGenerator<Member> {
  const pending: { time: number; isLast: boolean; packed: Promise<Buffer> }[] = [];
  const scratch = Buffer.allocUnsafe(PIECE_BYTES);
  const done: Buffer[] = [];
  async function* settle(keep: number): AsyncGenerator<Member> {
    for (const { time, isLast, packed } of pending.splice(0, pending.length - keep)) {
      done.push(await packed);
      if (isLast) yield { time, bytes: Buffer.concat(done.splice(0)) };
    }
  }

  for (const slot of stream.slots()) {
    for (const { text, isLast } of piecesOf(stream.lines(slot), scratch)) {
      // With room for all of its output, zlib needs no turn of this busy thread's event loop to go on.
      const chunkSize = Math.max(text.length >> 2, constants.Z_DEFAULT_CHUNK);
      const packed = compress(text, { level: constants.Z_BEST_SPEED, chunkSize });
      pending.push({ time: slot.since, isLast, packed });
      yield* settle(MOST_PENDING_PIECES);
    }
  }
  yield* settle(0);
}

/** Lines are far shorter than `scratch`. Copying each into it is cheaper than joining them as strings. */
function* piecesOf(lines: Iterable<string>, scratch: Buffer): Generator<{ text: Buffer; isLast: boolean }> {
  let length = 0;
  for (const line of lines) {
    if (length + line.length + LINE_END.length > scratch.length) {
      yield { text: Buffer.from(scratch.subarray(0, length)), isLast: false };
      length = 0;
    }
    length += scratch.write(line + LINE_END, length, 'latin1');
  }
  yield { text: Buffer.from(scratch.subarray(0, length)), isLast: true };
}
