// Bundles the compiled command and the worker thread into dist/bundle/. Loading their modules and Arrow's one by
// one would take each thread several times as long as starting Node. The library is not bundled, so that it shares
// its Arrow classes with the program that imports it.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'rolldown';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const LEFT_OUT = Object.keys(dependencies).filter(
  (name) => !['apache-arrow', 'flatbuffers', 'shlex'].includes(name),
);
const FOLDER = 'dist/bundle';

const { output } = await build({
  input: { main: 'dist/cli/main.js', thread: 'dist/thread.js' },
  platform: 'node',
  external: (id) => LEFT_OUT.some((name) => `${id}/`.startsWith(`${name}/`)),
  checks: { ineffectiveDynamicImport: false },
  output: {
    dir: FOLDER,
    cleanDir: true,
    // Node starts CommonJS sooner than it does ES modules. A dependency that is one must be bundled, or loaded by import().
    format: 'cjs',
    codeSplitting: { groups: [{ name: 'apache-arrow', test: /apache-arrow/ }] },
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
  },
});

// The report's charts, with as much of Plot and D3 as they use. Every report carries this file.
const charts = await build({
  input: 'dist/output/report/draw.js',
  platform: 'browser',
  output: {
    file: `${FOLDER}/report.js`,
    format: 'iife',
    minify: true,
    postBanner:
      '/* Includes Observable Plot and D3, © Observable, Inc. and Mike Bostock, under the ISC licence. */',
  },
});

// twitter-text's search for tags, names and links, without the polyfills that it would load into the whole process.
const entities = await build({
  input: 'twitter-text/dist/extractEntitiesWithIndices.js',
  platform: 'node',
  plugins: [{ name: 'no-polyfills', load: (id) => (/node_modules[\\/]core-js[\\/]/.test(id) ? '' : null) }],
  output: { file: `${FOLDER}/twitter-text.cjs`, format: 'cjs', exports: 'default' },
});

// Other people's code travels with its licence.
const modules = [...output, ...charts.output, ...entities.output]
  .flatMap((chunk) => chunk.moduleIds ?? [])
  .map((id) => relative('', id).replaceAll('\\', '/'));
const packages = modules.map((id) => /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id));
for (const [folder, name] of new Map(packages.filter(Boolean))) {
  for (const file of readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file)))
    cpSync(`${folder}/${file}`, `${FOLDER}/licences/${name}/${file}`);
}
