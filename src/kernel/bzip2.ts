import { instantiate, isTrap } from './load.js';

/** In the order of the kernel's results, from -1 down. */
const BLOCK_FAULTS = ['cut', 'malformed', 'checksum', 'randomised'] as const;
export type BlockFault = (typeof BLOCK_FAULTS)[number];

/** Decodes single bzip2 blocks. Positions are in bits from the start of what was loaded. */
export interface BlockDecoder {
  load(compressed: Uint8Array): void;
  /** `start` is where the block's marker is. The bytes have passed their CRC, and last until the next call. */
  decode(start: number): { bytes: Uint8Array; end: number } | BlockFault;
}

interface Kernel {
  memory: WebAssembly.Memory;
  inputAddress(length: number): number;
  outputAddress(): number;
  acceptInput(length: number): void;
  decode(start: number): number;
  blockEnd(): number;
}

/** The kernel counts bits in a signed 32-bit integer. */
const MAX_INPUT = 2 ** 28 - 1;

export function kernelDecoder(): BlockDecoder {
  let kernel = instantiate<Kernel>('bzip2');
  let loaded: Uint8Array;
  const decoder: BlockDecoder = {
    load(compressed) {
      if (compressed.length > MAX_INPUT) throw new RangeError('too much bzip2 input to decode at once');
      loaded = compressed;
      const address = kernel.inputAddress(compressed.length);
      new Uint8Array(kernel.memory.buffer).set(compressed, address);
      kernel.acceptInput(compressed.length);
    },
    decode(start) {
      try {
        const length = kernel.decode(start);
        if (length < 0) return BLOCK_FAULTS[-length - 1];
        return {
          bytes: new Uint8Array(kernel.memory.buffer, kernel.outputAddress(), length),
          end: kernel.blockEnd(),
        };
      } catch (error) {
        if (!isTrap(error)) throw error;
        kernel = instantiate<Kernel>('bzip2');
        decoder.load(loaded);
        return 'malformed';
      }
    },
  };
  return decoder;
}
