// Decompresses whole zstd frames whose size is known, such as the pages of a Parquet file, with libzstd.
import { instantiate } from './load.js';

interface Library {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(address: number): void;
  ZSTD_decompress(output: number, room: number, input: number, length: number): number;
}

let library: Library | undefined;
let scratch = { address: 0, size: 0 };

/** The bytes last until the next call. */
export function decompressFrame(frame: Uint8Array, size: number): Uint8Array {
  library ??= instantiate<Library>('zstd', { env: { emscripten_notify_memory_growth() {} } });
  if (scratch.size < size + frame.length) {
    library.free(scratch.address);
    const room = 2 * (size + frame.length);
    scratch = { address: library.malloc(room), size: room };
  }
  const { address } = scratch;
  new Uint8Array(library.memory.buffer).set(frame, address + size);
  if (library.ZSTD_decompress(address, size, address + size, frame.length) !== size) {
    throw new Error('a page is not sound zstd');
  }
  return new Uint8Array(library.memory.buffer, address, size);
}
