// The pages of the manual, their examples, and a place to run them.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { bin, fixture, root, scratch } from './cli.js';

export const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md'),
);

export const read = (page) => readFileSync(join(root, page), 'utf8');

export const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));

/** A folder like a user's checkout, and a way to run a block in it. */
export function workplace() {
  const place = scratch();
  const { dir, path, write } = place;
  cpSync(fixture(), path('fixtures'), { recursive: true });
  mkdirSync(path('node_modules'));
  symlinkSync(root, path('node_modules', 'oldnews'));
  symlinkSync(dirname(bin), path('bin'));
  const env = { ...process.env, OLDNEWS_STORE: '', PATH: path('.path') + delimiter + process.env.PATH };

  /** Puts a command on the PATH of the blocks. */
  const provide = (name, script) =>
    chmodSync(write(`.path/${name}`, `#!/usr/bin/env bash\n${script}\n`), 0o755);
  provide('oldnews', `exec "${process.execPath}" "${bin}" "$@"`);

  function runBlock({ language, code }) {
    const [program, ...args] =
      language === 'js' ? [process.execPath, '--input-type=module', '-e'] : ['bash', '-eo', 'pipefail', '-c'];
    const options = { cwd: dir, env, encoding: 'utf8', maxBuffer: 1 << 30 };
    const { status, stdout, stderr } = spawnSync(program, [...args, code], options);
    expect(status, `${code}\n${stderr}`).toBe(0);
    return stdout;
  }
  return { ...place, env, provide, runBlock };
}
