// What `npm pack` makes, unpacked outside the checkout with only the dependencies that it declares.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { fixture, root, scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';

const { dir, path, write } = scratch();
const installed = path('node_modules', 'oldnews');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const run = (program, args) =>
  execFileSync(program, args, {
    cwd: dir,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, OLDNEWS_STORE: '' },
  });

describe.runIf(havePrograms('npm', 'tar'))('the package', () => {
  beforeAll(() => {
    // A copy with no scripts: npm 10 builds despite --ignore-scripts, which would pull dist/ from under other tests.
    cpSync(root, path('copy'), { recursive: true, filter: (file) => !/(node_modules|\.git)$/.test(file) });
    write('copy/package.json', JSON.stringify({ ...manifest, scripts: {} }));
    run('npm', ['pack', './copy']);
    mkdirSync(installed, { recursive: true });
    run('tar', ['xzf', `oldnews-${manifest.version}.tgz`, '-C', installed, '--strip-components=1']);
    for (const name of [...Object.keys(manifest.dependencies), '@types/node']) {
      mkdirSync(dirname(path('node_modules', name)), { recursive: true });
      symlinkSync(join(root, 'node_modules', name), path('node_modules', name), 'junction');
    }
  });

  test('holds the built kernel, and no tests or sources', () => {
    expect(readdirSync(installed).sort()).toEqual([
      'LICENSE',
      'README.md',
      'bin',
      'dist',
      'docs',
      'package.json',
    ]);
    expect(readdirSync(join(installed, 'dist', 'kernel'))).toContain('bzip2.wasm');
  });

  test('runs the main job, and a report', () => {
    const oldnews = (...args) => run(process.execPath, [join(installed, manifest.bin.oldnews), ...args]);
    oldnews('ingest', fixture('archive.tar'));
    expect(oldnews('rollup')).toContain('\n2019-07-31T22:00:00Z,vinyl,56\n');
    oldnews('report', '-o', 'report.html');
    expect(readFileSync(path('report.html'), 'utf8')).toContain('#vinyl');
  });

  test('gives a strict TypeScript program its types', () => {
    write(
      'program.mts',
      `import { type IngestSummary, ingest, top } from 'oldnews';
       const { tweets }: IngestSummary = await ingest([process.argv[2]], { store: 'typed' });
       // @ts-expect-error
       top({ top: 'one' });
       for await (const batch of top({ store: 'typed', top: 1 })) console.log(tweets, batch.numRows);`,
    );
    const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc');
    run(process.execPath, [tsc, '--strict', '--module', 'nodenext', '--types', 'node', 'program.mts']);
    expect(run(process.execPath, ['program.mjs', fixture('archive.tar')])).toBe('2160 1\n');
  });
});

test('the bundle requires no ES module, which Node would hand over in another shape', () => {
  const bundle = join(root, 'dist', 'bundle');
  const code = readdirSync(bundle)
    .filter((file) => file.endsWith('.cjs'))
    .map((file) => readFileSync(join(bundle, file), 'utf8'));
  const requires = [...new Set(code.join().match(/\brequire\("[^.]+?"\)/g))];
  expect(requires).toContain('require("commander")');
  execFileSync(process.execPath, ['--no-experimental-require-module', '-e', requires.join()], { cwd: root });
});

test('the lock file names no registry', () => {
  expect(readFileSync(join(root, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
