// Compiles the kernel to WebAssembly, in dist/kernel.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const root = fileURLToPath(new URL('../../..', import.meta.url));

const MODULES = [
  { entry: 'bzip2', name: 'bzip2', simd: true },
  { entry: 'deflate', name: 'deflate', simd: true },
  { entry: 'json', name: 'json', simd: true },
  { entry: 'json', name: 'json-portable', simd: false },
  { entry: 'tokens', name: 'tokens', simd: true },
  { entry: 'tokens', name: 'tokens-portable', simd: false },
  { entry: 'pages', name: 'pages', simd: false },
  { entry: 'columns', name: 'columns', simd: false },
];

for (const { entry, name, simd } of MODULES) {
  const { error } = await asc.main(
    [
      `src/kernel/assembly/${entry}/index.ts`,
      ...['--baseDir', root, '--outFile', `dist/kernel/${name}.wasm`],
      // No allocator and no collector: each module lays out its own memory.
      ...['--runtime', 'stub', '--optimizeLevel', '3', '--noAssert', '--use', 'abort='],
      // Function names stay, for profiles.
      '--debug',
      ...(simd ? ['--enable', 'simd'] : ['--disable', 'simd']),
    ],
    { stdout: process.stdout, stderr: process.stderr },
  );
  if (error) throw error;
}

// libzstd's decoder, as zstddec builds it. Its own loader takes 45 ms in every thread, so the module is taken out.
const loader = fileURLToPath(import.meta.resolve('zstddec/stream'));
const [encoded] = /(?<=")AGFzbQ[\w+/=]+/.exec(readFileSync(loader, 'utf8'));
writeFileSync(`${root}/dist/kernel/zstd.wasm`, Buffer.from(encoded, 'base64'));
cpSync(join(loader, '../../LICENSE'), `${root}/dist/kernel/zstd-licence.txt`);
