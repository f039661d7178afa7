// Bundles the compiled `series` and `top` commands. quick.ts says why.
import { readFileSync } from 'node:fs';
import { build } from 'rolldown';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

await build({
  input: { main: 'dist/cli/quick.js' },
  platform: 'node',
  external: Object.keys(dependencies),
  preserveEntrySignatures: 'allow-extension',
  checks: { ineffectiveDynamicImport: false },
  plugins: [
    {
      name: 'leave-other-commands-out',
      resolveDynamicImport(source, importer) {
        const isOther = /cli.main\.js$/.test(importer) && !['./series.js', './top.js'].includes(source);
        return isOther ? { id: `../cli/${source.slice(2)}`, external: true } : null;
      },
    },
  ],
  output: {
    dir: 'dist/quick',
    cleanDir: true,
    // Node starts CommonJS sooner than it does ES modules.
    format: 'cjs',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
  },
});
