// zstd, by libzstd as zstddec builds it for WebAssembly. zstddec's own loop cannot wait for input or tell where a
// frame ends, and on damage it never stops, so this one calls the library's functions directly.
import { instantiate, isTrap } from '../kernel/load.js';
import type { ByteReader } from './byte-reader.js';
import { FrameFault, refusal, type StreamCodec } from './frames.js';
import { startsZstd, ZSTD_MAGIC } from './sniff.js';

interface Library {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** 0 at the end of a frame, and negative for an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** One instance of the library, with the addresses of its two buffers and of the structs that describe them. */
interface Decoder {
  library: Library;
  input: number;
  output: number;
  structs: number;
}

const INPUT_SIZE = 128 << 10;
const OUTPUT_SIZE = 1 << 20;
/** An address, a size and a position. */
const STRUCT_SIZE = 12;
const ERROR = { windowTooLarge: -16, checksum: -22, dictionary: -32 };
const CHECKSUM_FLAG = 4;

export const zstd: StreamCodec = {
  name: 'zstd',
  magic: ZSTD_MAGIC,
  starts: startsZstd,
  lacksChecksum: (head) => head[0] === ZSTD_MAGIC[0] && !(head[ZSTD_MAGIC.length] & CHECKSUM_FLAG),
  decode,
};

// zstd inside zstd has two in use at once.
const idle: Decoder[] = [];

function newDecoder(): Decoder {
  const library = instantiate<Library>('zstd', { env: { emscripten_notify_memory_growth: () => {} } });
  const [input, output, structs] = [INPUT_SIZE, OUTPUT_SIZE, 2 * STRUCT_SIZE].map(library.malloc);
  return { library, input, output, structs };
}

async function* decode(bytes: ByteReader): AsyncGenerator<Uint8Array> {
  const decoder = idle.pop() ?? newDecoder();
  const { library, input, output, structs } = decoder;
  const context = library.ZSTD_createDCtx();
  let isSound = true;
  try {
    for (let isFull = false; ; ) {
      // With more output to come, a live pipe must not be waited for.
      const packed: Uint8Array = isFull ? new Uint8Array(0) : await bytes.peekSome(INPUT_SIZE);
      if (packed.length === 0 && !isFull) throw new FrameFault('cut', 'the zstd data is cut short');
      new Uint8Array(library.memory.buffer).set(packed, input);
      new Uint32Array(library.memory.buffer, structs).set([input, packed.length, 0, output, OUTPUT_SIZE, 0]);
      const result = library.ZSTD_decompressStream(context, structs + STRUCT_SIZE, structs);
      if (result < 0) throw faultOf(result);

      const [, , used, , , made] = new Uint32Array(library.memory.buffer, structs, 6);
      bytes.consume(used);
      if (made > 0) yield new Uint8Array(library.memory.buffer, output, made).slice();
      if (result === 0) return;
      isFull = made === OUTPUT_SIZE;
    }
  } catch (error) {
    isSound = !isTrap(error);
    throw isSound ? error : new FrameFault('corrupt', 'the zstd data is malformed');
  } finally {
    if (isSound) {
      library.ZSTD_freeDCtx(context);
      idle.push(decoder);
    }
  }
}

function faultOf(error: number): FrameFault {
  if (error === ERROR.windowTooLarge)
    return refusal('the zstd data needs a window above the limit of 128 MiB', 'zstd -dc --long=31');
  if (error === ERROR.dictionary)
    return refusal('the zstd data needs a dictionary', 'zstd -dc -D DICTIONARY');
  const cause = error === ERROR.checksum ? 'fails its checksum' : 'is malformed';
  return new FrameFault('corrupt', `the zstd data ${cause}`);
}
