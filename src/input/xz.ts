// xz, by XZ Embedded as xz-decompress builds it for WebAssembly. That package's stream allows one reader at a
// time, which would hang on xz inside xz, and cannot tell where a stream ends, so this calls the library directly.
import { isTrap } from '../kernel/load.js';
import type { ByteReader } from './byte-reader.js';
import { FrameFault, refusal, type StreamCodec } from './frames.js';
import { XZ_MAGIC } from './sniff.js';

interface Library {
  memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

interface Loader {
  _getModuleInstance(): Promise<void>;
  _moduleInstance: WebAssembly.Instance;
}

/** The words of a context. */
const FIELD = { bufferSize: 0, input: 1, used: 2, output: 4, made: 5 };
const RESULT = { more: 0, end: 1, unknownCheck: 2, noMemory: 3, memoryLimit: 4, unknownOptions: 6 };
const CHECK_AT = 7;
const FOOTER_MAGIC = Buffer.from('YZ');

export const xz: StreamCodec = {
  name: 'xz',
  magic: XZ_MAGIC,
  lacksChecksum: (head) => head[CHECK_AT] === 0,
  decode,
};

const idle: Library[] = [];

async function newLibrary(): Promise<Library> {
  const loader = (await import('xz-decompress')).default.XzReadableStream as unknown as Loader;
  await loader._getModuleInstance();
  return loader._moduleInstance.exports as unknown as Library;
}

async function* decode(bytes: ByteReader): AsyncGenerator<Uint8Array> {
  const library = idle.pop() ?? (await newLibrary());
  const context = library.create_context();
  const fields = () => new Uint32Array(library.memory.buffer, context, FIELD.made + 1);
  const size = fields()[FIELD.bufferSize];
  let isSound = true;
  try {
    // A call with no input drains the output, and is the only one to which the library admits that a stream has ended.
    for (let isDraining = false; ; ) {
      const packed: Uint8Array = isDraining ? new Uint8Array(0) : untilFooter(await bytes.peekSome(size));
      if (packed.length === 0 && !isDraining) throw endedEarly(bytes);
      new Uint8Array(library.memory.buffer).set(packed, fields()[FIELD.input]);
      library.supply_input(context, packed.length);
      fields()[FIELD.made] = 0;
      const result = library.get_next_output(context);
      bytes.consume(fields()[FIELD.used]);
      if (result !== RESULT.more && result !== RESULT.end) throw faultOf(result);

      const made = fields()[FIELD.made];
      if (made > 0) yield new Uint8Array(library.memory.buffer, fields()[FIELD.output], made).slice();
      if (result === RESULT.end) return;
      isDraining = made === size || (!isDraining && mayBeAtEnd(bytes));
    }
  } catch (error) {
    isSound = !isTrap(error);
    throw isSound ? error : malformed();
  } finally {
    if (isSound) {
      library.destroy_context(context);
      idle.push(library);
    }
  }
}

/** Given more, the library would run on into the next stream, and a fault there would condemn this one too. */
function untilFooter(packed: Buffer): Buffer {
  if (packed[0] === FOOTER_MAGIC[1]) return packed.subarray(0, 1);
  const at = packed.indexOf(FOOTER_MAGIC);
  return at < 0 ? packed : packed.subarray(0, at + FOOTER_MAGIC.length);
}

function mayBeAtEnd({ lastWord }: ByteReader): boolean {
  return lastWord >>> 16 === FOOTER_MAGIC.readUInt16LE();
}

const malformed = () => new FrameFault('corrupt', 'the xz data is malformed or fails its checksum');

/** A damaged length can make the decoder run through the footer, which looks like a cut. */
function endedEarly(bytes: ByteReader): FrameFault {
  return mayBeAtEnd(bytes) ? malformed() : new FrameFault('cut', 'the xz data is cut short');
}

function faultOf(result: number): FrameFault {
  if (result === RESULT.memoryLimit || result === RESULT.noMemory)
    return refusal('the xz data needs a dictionary above the limit of 64 MiB', 'xz -dc');
  if (result === RESULT.unknownCheck || result === RESULT.unknownOptions)
    return refusal('the xz data uses a filter or a checksum that oldnews does not read', 'xz -dc');
  return malformed();
}
