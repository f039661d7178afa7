// The six block codecs of the Avro specification. Each throws on damage, and loads its library on first use.
import { promisify } from 'node:util';
import { crc32, inflateRaw } from 'node:zlib';
import { ByteReader, regionOf } from '../../input/byte-reader.js';
import type { FrameCodec } from '../../input/frames.js';
import { isTrap } from '../../kernel/load.js';

export type Decompress = (bytes: Buffer) => Uint8Array | Promise<Uint8Array>;

const inflate = promisify(inflateRaw);
/** Twice the usual block, so that zlib needs only one turn for it. */
const INFLATE_CHUNK = 128 * 1024;

const LOADERS: Record<string, () => Promise<Decompress>> = {
  null: async () => (bytes) => bytes,
  deflate: async () => (bytes) => inflate(bytes, { chunkSize: INFLATE_CHUNK }),
  snappy: loadSnappy,
  zstandard: async () => wholeFrames((await import('../../input/zstd.js')).zstd),
  bzip2: async () => (await import('../../input/bzip2/whole.js')).decompressBzip2,
  xz: async () => wholeFrames((await import('../../input/xz.js')).xz),
};

export const CODEC_NAMES = Object.keys(LOADERS);

export const loadCodec = (name: string): Promise<Decompress> => LOADERS[name]();

const CRC_BYTES = 4;

/** Snappy's densest element is three bytes that copy 64. */
const SNAPPY_GREATEST_RATIO = 22;

async function loadSnappy(): Promise<Decompress> {
  const { snappyUncompressor } = await import('hysnappy');
  let instance = snappyUncompressor();
  const uncompress = (packed: Buffer, size: number) => {
    try {
      return instance(packed, size);
    } catch (error) {
      if (isTrap(error)) instance = snappyUncompressor();
      throw error;
    }
  };
  return (bytes) => {
    const size = snappySize(bytes);
    if (!(size <= bytes.length * SNAPPY_GREATEST_RATIO)) throw new Error('its length is impossible');
    const plain = uncompress(bytes.subarray(0, -CRC_BYTES), size);
    if (crc32(plain) !== bytes.readUInt32BE(bytes.length - CRC_BYTES))
      throw new Error('it fails its checksum');
    return plain;
  };
}

/** Snappy starts with the plain size, seven bits a byte. */
function snappySize(bytes: Buffer): number {
  let size = 0;
  for (let at = 0; ; at++) {
    size += (bytes[at] & 0x7f) * 128 ** at;
    if (!(bytes[at] & 0x80)) return size;
  }
}

function wholeFrames(codec: FrameCodec): Decompress {
  return async (packed) => {
    const bytes = new ByteReader(regionOf(packed));
    const chunks: Uint8Array[] = [];
    do for await (const chunk of codec.decode(bytes)) chunks.push(chunk);
    while (bytes.position < packed.length);
    return Buffer.concat(chunks);
  };
}
