import { instantiate, isTrap } from './load.js';

interface Kernel {
  memory: WebAssembly.Memory;
  inputAddress(length: number): number;
  outputAddress(): number;
  begin(offset: number): void;
  next(): number;
  streamEnd(): number;
  checksum(): number;
}

/** The kernel counts bits in 32. */
const MAX_INPUT = 2 ** 28;

export class Inflater {
  private kernel = instantiate<Kernel>('deflate');

  load(compressed: Uint8Array): void {
    if (compressed.length > MAX_INPUT) throw new RangeError('too much deflate input to decode at once');
    const address = this.kernel.inputAddress(compressed.length);
    new Uint8Array(this.kernel.memory.buffer).set(compressed, address);
  }

  /**
   * Inflates the stream that starts at `offset` of what was loaded. Each chunk lasts until the next is asked for.
   * Returns where the stream ends and the CRC-32 of its bytes, or undefined if it is malformed or cut.
   */
  *inflate(offset: number): Generator<Uint8Array, { end: number; crc: number } | undefined> {
    const { kernel } = this;
    try {
      kernel.begin(offset);
      for (let length = kernel.next(); length !== 0; length = kernel.next()) {
        if (length < 0) return undefined;
        yield new Uint8Array(kernel.memory.buffer, kernel.outputAddress(), length);
      }
      return { end: kernel.streamEnd(), crc: kernel.checksum() >>> 0 };
    } catch (error) {
      if (!isTrap(error)) throw error;
      this.kernel = instantiate<Kernel>('deflate');
      return undefined;
    }
  }
}
