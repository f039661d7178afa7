import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateArchive } from '../dist/index.js';
import {
  createFile,
  linkOrCopy,
  madeByThisRun,
  move,
  publishFile,
  remove,
  stage,
} from '../dist/owned-files.js';
import { root, scratch } from './support/cli.js';

const saysOurs = (path) => readFileSync(path, 'utf8') === 'ours';

test.each([
  ['createFile', (_, to) => createFile(to, 'ours')],
  ['move', move],
  ['linkOrCopy', linkOrCopy],
  ['publishFile', (_, to) => publishFile(to, 'ours', saysOurs)],
])('%s leaves a file that is in the way', (_, put) => {
  const { dir, write } = scratch();
  const [from, to] = [write('a', 'ours'), write('b', 'theirs')];
  expect(() => put(from, to)).toThrow(/exists|did not write/);
  expect(readFileSync(to, 'utf8')).toBe('theirs');
  expect(readdirSync(dir)).toEqual(['a', 'b']);
});

test('remove takes only what is proved, and follows no link', () => {
  const { dir, path, write } = scratch();
  for (const name of ['top/a', 'top/all/b', 'top/some/c', 'elsewhere/d']) write(name, 'ours');
  write('top/some/notes', 'theirs');
  symlinkSync(path('elsewhere'), path('top/link'));
  expect(remove(path('top'), saysOurs)).toBe(false);
  expect([path('top'), path('top/some'), path('elsewhere')].map((folder) => readdirSync(folder))).toEqual([
    ['link', 'some'],
    ['notes'],
    ['d'],
  ]);
  expect([remove(path('elsewhere'), saysOurs), remove(path('missing'), madeByThisRun)]).toEqual([true, true]);
  expect(readdirSync(dir)).toEqual(['top']);
});

test('a folder is not replaced if something else came into it meanwhile', () => {
  const { dir, path, write } = scratch();
  write('result/a', 'ours');
  const staged = stage(path('result'), saysOurs);
  mkdirSync(staged.temporary);
  write('result/notes', 'theirs');
  expect(staged.publish).toThrow(/notes: oldnews did not write this/);
  staged.discard();
  expect(readdirSync(dir, { recursive: true }).sort()).toEqual(['result', 'result/a', 'result/notes']);
});

test('the generator replaces its own tars, and no other', async () => {
  const { dir, write } = scratch();
  const options = { tweets: 20, since: '2019-01', until: '2019-02' };
  const { files } = await generateArchive(dir, options);
  const first = readFileSync(files[0]);
  await generateArchive(dir, { ...options, seed: 2 });
  expect(readFileSync(files[0])).not.toEqual(first);

  write('synthetic-2019-01.tar', 'theirs');
  await expect(generateArchive(dir, options)).rejects.toThrow(/did not write this/);
  expect(readFileSync(files[0], 'utf8')).toBe('theirs');
});

test('no other module can remove, rename or write a file', () => {
  const READS =
    /^(type .*|constants|(access|close|exists|fstat|lstat|mkdir|read|readdir|readFile|readlink|realpath|stat|statfs)(Sync)?|createReadStream|openAsBlob)$/;
  // These take a descriptor, which only owned-files.ts can have opened for writing. Opening is checked below.
  const BY_DESCRIPTOR = /^(open|write)(Sync)?$/;
  const sources = readdirSync(join(root, 'src'), { recursive: true }).filter(
    (path) => path.endsWith('.ts') && path !== 'owned-files.ts',
  );
  const breaches = sources.flatMap((path) => {
    const text = readFileSync(join(root, 'src', path), 'utf8');
    const imports = [
      ...text.matchAll(
        /import (?!type )(?:\{([^}]*)\} from|[^;]*?)[ (]'(?:node:)?fs(?:\/promises)?'|import\('node:fs/g,
      ),
    ];
    const names = imports.flatMap(([whole, list]) => (list ?? whole).split(',').map((name) => name.trim()));
    const opens =
      imports.length > 0
        ? text.match(/\bopen(Sync)?\(.*('(r\+|[wa]\w*\+?)'|O_(WR|RDWR|TRUNC|CREAT)).*/g)
        : [];
    return [
      ...names.filter((name) => name && !READS.test(name) && !BY_DESCRIPTOR.test(name)),
      ...(opens ?? []),
    ].map((breach) => `${path}: ${breach}`);
  });
  expect(sources.length).toBeGreaterThan(100);
  expect(breaches).toEqual([]);
});
