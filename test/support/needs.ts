// What some tests need from outside the project. Without it they skip and say so, unless
// OLDNEWS_NO_SKIPS is set, as it is in CI: then they fail.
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

export function findProgram(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

export const havePrograms = (...names) =>
  names.every((name) => have(findProgram(name), `the program ${name}`));

export const haveRoot = () => have(process.getuid?.() === 0, 'root');
