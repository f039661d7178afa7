// unbzip2-stream's block decoder, behind the kernel's interface. Its stream wrapper cannot resume after damage.
import { createRequire } from 'node:module';
import type { BlockDecoder } from '../../kernel/bzip2.js';
import { bitsAt, CRC_BITS, MARKER_BITS } from './markers.js';

type ReadBits = (count: number) => number;

interface Unbzip2 {
  header(bits: ReadBits): number;
  decompress(
    bits: ReadBits,
    emit: (byte: number) => void,
    work: Int32Array,
    size: number,
    crc: number,
  ): number;
}

const MAX_BLOCK = 900_000;

export function portableDecoder(): BlockDecoder {
  const unbzip2: Unbzip2 = createRequire(import.meta.url)('unbzip2-stream/lib/bzip2.js');
  let input: Uint8Array = Buffer.from('BZh9');
  let position = 0;
  const readBits: ReadBits = (count) => {
    position += count;
    if (position > 8 * input.length) throw new RangeError('cut');
    return bitsAt(input, position - count, count);
  };
  // Reading a header is what allocates its tables.
  unbzip2.header(readBits);

  const work = new Int32Array(MAX_BLOCK);
  let output = new Uint8Array(MAX_BLOCK);
  let length = 0;
  const emit = (byte: number) => {
    if (length === output.length) output = Buffer.concat([output], 2 * length);
    output[length++] = byte;
  };

  return {
    load(compressed) {
      input = compressed;
    },
    decode(start) {
      if (bitsAt(input, start + MARKER_BITS + CRC_BITS, 1)) return 'randomised';
      position = start;
      length = 0;
      try {
        unbzip2.decompress(readBits, emit, work, MAX_BLOCK, 0);
        return { bytes: output.subarray(0, length), end: position };
      } catch {
        if (position > 8 * input.length) return 'cut';
        // The CRC is all that it checks once it has begun to emit.
        return length > 0 ? 'checksum' : 'malformed';
      }
    },
  };
}
