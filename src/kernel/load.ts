import { readFileSync } from 'node:fs';
import { packageFile } from '../package-files.js';

function wasmBytes(name: string): Uint8Array<ArrayBuffer> {
  return readFileSync(packageFile(`dist/kernel/${name}.wasm`));
}

let simd: boolean | undefined;

/** Whether this engine, on this processor, runs WebAssembly's vector instructions. */
export function hasSimd(): boolean {
  simd ??= WebAssembly.validate(wasmBytes('json'));
  return simd;
}

const modules = new Map<string, WebAssembly.Module>();

/** A new instance, with a memory of its own. */
export function instantiate<Exports>(name: string, imports?: WebAssembly.Imports): Exports {
  const module = modules.get(name) ?? new WebAssembly.Module(wasmBytes(name));
  modules.set(name, module);
  return new WebAssembly.Instance(module, imports).exports as Exports;
}

/**
 * Whether a WebAssembly module has stopped in the middle of a call. The input that it was given counts as damaged,
 * and the instance must not be used again, since its memory may be in any state.
 */
export function isTrap(error: unknown): boolean {
  return error instanceof WebAssembly.RuntimeError;
}

/** The cause of that damage. */
export const TRAPPED = 'its decoder failed on it';
