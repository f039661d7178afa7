// What some tests need from outside the project. Without it they skip and say so, unless
// OLDNEWS_NO_SKIPS is set, as it is in CI: then they fail.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

function have(present, what) {
  if (present) return true;
  if (process.env.OLDNEWS_NO_SKIPS) throw new Error(`these tests need ${what}`);
  process.stderr.write(`Skipping tests that need ${what}.\n`);
  return false;
}

export const corpus = (...parts) => resolve(process.env.OLDNEWS_CORPUS ?? '', ...parts);

/** Use as `describe.runIf(haveCorpus())`. */
export const haveCorpus = () => have(process.env.OLDNEWS_CORPUS, 'the corpus (set OLDNEWS_CORPUS)');

/** OLDNEWS_ENGINES may name a conda environment with Python's libraries and MongoDB. It is searched before the PATH. */
const engines = process.env.OLDNEWS_ENGINES ? [resolve(process.env.OLDNEWS_ENGINES, 'bin')] : [];

export function findProgram(name) {
  const folders = [...engines, ...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

export const havePrograms = (...names) =>
  names.every((name) => have(findProgram(name), `the program ${name}`));

/** Whether `findProgram('python3')` has these modules. They are looked for without the seconds that loading takes. */
export function havePython(...modules) {
  const script = 'import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, sys.argv[1:])))';
  const { status } = spawnSync(findProgram('python3') ?? 'python3', ['-c', script, ...modules]);
  return have(status === 0, `Python with ${modules.join(', ')} (set OLDNEWS_ENGINES)`);
}

export const haveRoot = () => have(process.getuid?.() === 0, 'root');
