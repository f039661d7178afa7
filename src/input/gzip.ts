// gzip. zlib's own reader stops at the first bad member and ignores what it cannot read after a good one.
import { crc32 } from 'node:zlib';
import { Inflater } from '../kernel/deflate.js';
import { hasSimd } from '../kernel/load.js';
import type { ByteReader } from './byte-reader.js';
import { FrameFault } from './frames.js';
import { type Chunk, Gap } from './gap.js';
import { inflate } from './inflate.js';
import { GZIP_MAGIC } from './sniff.js';

const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;
const FLAG = { headerCrc: 2, extra: 4, name: 8, comment: 16 };
const LONGEST_HEADER = 192 << 10;

/** How near a file's last word must be to the size inflated, to be taken for the size in a trailer. */
const SIZE_TOLERANCE = 128 << 10;

export const gzip = { name: 'gzip', magic: GZIP_MAGIC, decode };

async function* decode(bytes: ByteReader): AsyncGenerator<Uint8Array> {
  await skipHeader(bytes);
  const start = bytes.position;
  let crc = 0;
  let size = 0;
  try {
    for await (const chunk of inflate(bytes, 'gzip')) {
      crc = crc32(chunk, crc);
      size = (size + chunk.length) >>> 0;
      yield chunk;
    }
  } catch (fault) {
    if (!(fault instanceof FrameFault) || fault.kind !== 'cut') throw fault;
  }

  const trailer = await bytes.read(TRAILER_SIZE);
  const crcLength = Math.min(trailer.length, 4);
  const matches = crcLength === 0 || trailer.readUIntLE(0, crcLength) === crc % 256 ** crcLength;
  if (!matches) throw new FrameFault('corrupt', 'the gzip data fails its checksum');
  if (trailer.length === TRAILER_SIZE) return;
  // A flipped bit can make the inflater miss the end and run through the trailer, which looks like a cut.
  const stated = trailer.length === 0 && bytes.position > start + TRAILER_SIZE ? bytes.lastWord : 0;
  if (stated > 0 && Math.abs(stated - size) < SIZE_TOLERANCE) {
    throw new FrameFault('corrupt', 'the gzip data is malformed');
  }
  throw new FrameFault('cut', 'the gzip data is cut short');
}

async function skipHeader(bytes: ByteReader): Promise<void> {
  const head = await bytes.peek(LONGEST_HEADER, (start) => headerEnd(start, 0) <= start.length);
  bytes.consume(Math.min(headerEnd(head, 0), head.length));
}

/** Past the end of `bytes` if the header that starts at `start` is not all there. */
function headerEnd(bytes: Uint8Array, start: number): number {
  const flags = bytes[start + 3];
  let at = start + HEADER_SIZE;
  if (flags & FLAG.extra) at += 2 + (bytes[at] | (bytes[at + 1] << 8));
  for (const flag of [FLAG.name, FLAG.comment]) if (flags & flag) at = bytes.indexOf(0, at) + 1 || Infinity;
  return flags & FLAG.headerCrc ? at + 2 : at;
}

const unsound = new Gap('the gzip data is not wholly sound');
let inflater: Inflater | undefined;

/**
 * The quick way, for a file in memory. Each chunk lasts until the next is asked for, and none has passed its
 * checksum: a gap, which says only that the file needs the long way, voids all that came before it.
 */
export function* gzipChunks(packed: Uint8Array): Generator<Chunk> {
  if (!hasSimd()) return yield unsound;
  inflater ??= new Inflater();
  inflater.load(packed);
  const bytes = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  for (let at = 0; at < bytes.length; ) {
    const start = headerEnd(bytes, at);
    if (start >= bytes.length || bytes.indexOf(GZIP_MAGIC, at) !== at) return yield unsound;
    const stream = yield* inflater.inflate(start);
    if (!stream || stream.end + TRAILER_SIZE > bytes.length) return yield unsound;
    if (bytes.readUInt32LE(stream.end) !== stream.crc) return yield unsound;
    at = stream.end + TRAILER_SIZE;
  }
}
