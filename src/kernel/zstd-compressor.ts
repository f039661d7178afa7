// Compresses whole zstd frames with libzstd, as @bokuweb/zstd-wasm builds it. That package's own loader is asynchronous,
// and makes a new context for each frame, so only its module is used. The names in it are minified, and package.json
// allows this one version.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

interface Library {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(address: number): void;
  bound(size: number): number;
  /** Gives the frame's size, or a negative error. */
  compress(output: number, room: number, input: number, size: number, level: number): number;
}

const PAGE = 1 << 16;

function load(): Library {
  const path = join(createRequire(import.meta.url).resolve('@bokuweb/zstd-wasm'), '../zstd.wasm');
  const abort = () => {
    throw new Error('the zstd compressor gave up');
  };
  const growTo = (size: number) =>
    memory.grow(Math.ceil(((size >>> 0) - memory.buffer.byteLength) / PAGE)) > 0;
  const imports = { a: { a: abort, b: abort, c: abort, d: abort, e: growTo } };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), imports);
  const memory = exports.f as WebAssembly.Memory;
  const functions = exports as Record<string, (...values: number[]) => number>;
  const { g: start, i: bound, j: newContext, l: compressWithDictionary, s: malloc, t: free } = functions;
  start();
  const context = newContext();
  const compress: Library['compress'] = (output, room, input, size, level) =>
    compressWithDictionary(context, output, room, input, size, 0, 0, level);
  return { memory, malloc, free, bound, compress };
}

let library: Library | undefined;
let scratch = { address: 0, size: 0 };

/** The frame lasts until the next call. */
export function compressFrame(bytes: Uint8Array, level: number): Uint8Array {
  library ??= load();
  const room = library.bound(bytes.length);
  if (scratch.size < bytes.length + room) {
    library.free(scratch.address);
    scratch = { address: library.malloc(2 * room), size: 2 * room };
  }
  const { address } = scratch;
  new Uint8Array(library.memory.buffer).set(bytes, address + room);
  const size = library.compress(address, room, address + room, bytes.length, level);
  if (size < 0) throw new Error(`the zstd compressor failed with code ${-size}`);
  return new Uint8Array(library.memory.buffer, address, size);
}
