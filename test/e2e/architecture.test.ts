// The imports of src/ against the table of folders in docs/architecture.md.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/cli.js';

const read = (...parts) => readFileSync(join(root, ...parts), 'utf8');
const table = read('docs', 'architecture.md').split('## Folders')[1].split('\n## ')[0];
const layers = [...table.matchAll(/^\| `(\w+)` /gm)].map(([, name]) => name);
const files = readdirSync(join(root, 'src'), { recursive: true })
  .map((path) => path.replaceAll(sep, '/'))
  .filter((path) => path.endsWith('.ts') && path.includes('/'));
const folderOf = (path) => path.split('/')[0];

/** The source files that a file imports. Those that give only types or are loaded on demand count, unless `atLoad`. */
const importsOf = (file, atLoad = false) =>
  [
    ...read('src', file).matchAll(
      atLoad ? /^(?:import|export) (?!type )[^;]*?from '(\.[^']+)'/gm : /(?:from |import\()'(\.[^']+)'/g,
    ),
  ]
    .map(([, target]) => posix.join(posix.dirname(file), target).replace(/\.js$/, '.ts'))
    .filter((target) => files.includes(target));

test('the table lists every folder', () => {
  expect(layers.toSorted()).toEqual([...new Set(files.map(folderOf))].sort());
});

test('a folder imports only from those above it', () => {
  const rank = (path) => layers.indexOf(folderOf(path));
  const upwards = files.flatMap((file) =>
    importsOf(file)
      .filter((target) => rank(target) > rank(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(upwards).toEqual([]);
});

test('no files load each other in a circle', () => {
  const [circles, cleared] = [[], new Set()];
  const follow = (file, trail) => {
    if (trail.includes(file)) return circles.push([...trail.slice(trail.indexOf(file)), file].join(' > '));
    if (cleared.has(file)) return;
    for (const target of importsOf(file, true)) follow(target, [...trail, file]);
    cleared.add(file);
  };
  for (const file of files) follow(file, []);
  expect(circles).toEqual([]);
});

test('only the command line prints or exits', () => {
  const loud = /process\.(stdout|stderr|exit)|console\./;
  expect(files.filter((file) => folderOf(file) !== 'cli' && loud.test(read('src', file)))).toEqual([]);
});
