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
