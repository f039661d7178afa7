// parquet-wasm, made safe to use on files from anywhere. Its Rust panics on some of them, and a panic is a trap that
// leaves the instance's memory in an unknown state. So only its synchronous functions are used, whose traps can be
// caught, and an instance that has trapped is never used again.
import { createRequire } from 'node:module';
import type * as Library from 'parquet-wasm';

let library: typeof Library | undefined;

/** `use` must keep none of the library's objects. */
export function withParquet<T>(use: (parquet: typeof Library) => T): T {
  const require = createRequire(import.meta.url);
  library ??= require('parquet-wasm') as typeof Library;
  try {
    return use(library);
  } catch (error) {
    // A RangeError is how a stack overflow inside the module comes out.
    if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
    library = undefined;
    delete require.cache[require.resolve('parquet-wasm')];
    throw new Error('the Parquet library gave up on its contents', { cause: error });
  }
}
