// gzip. zlib's own reader stops at the first bad member and ignores what it cannot read after a good one.
import { crc32, gunzipSync, type Zlib } from 'node:zlib';
import type { ByteReader } from './byte-reader.js';
import { FrameFault } from './frames.js';
import { inflate } from './inflate.js';
import { GZIP_MAGIC } from './sniff.js';

const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;
const FLAG = { headerCrc: 2, extra: 4, name: 8, comment: 16 };
const LONGEST_NAME = 64 << 10;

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
  const flags = (await bytes.read(HEADER_SIZE))[3];
  if (flags & FLAG.extra) {
    const [low = 0, high = 0] = await bytes.read(2);
    await bytes.skip(low + 256 * high);
  }
  for (const flag of [FLAG.name, FLAG.comment]) {
    if (flags & flag)
      bytes.consume((await bytes.peek(LONGEST_NAME, (text) => text.includes(0))).indexOf(0) + 1);
  }
  if (flags & FLAG.headerCrc) await bytes.skip(2);
}

/** The quick way, for a file in memory. Undefined unless it is wholly sound and gives at most `most` bytes. */
export function gunzipWhole(packed: Uint8Array, most: number): Uint8Array | undefined {
  try {
    // One buffer of the size that the trailer states saves joining many small ones.
    const stated = Buffer.from(packed.subarray(-4)).readUInt32LE();
    const options = { info: true, maxOutputLength: most, chunkSize: Math.min(stated, most) + (16 << 10) };
    const { buffer, engine } = gunzipSync(packed, options) as unknown as { buffer: Buffer; engine: Zlib };
    return engine.bytesWritten === packed.length ? buffer : undefined;
  } catch {
    return undefined;
  }
}
