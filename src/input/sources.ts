// From the names that a user gives to the files and pipes to read.
import { existsSync, readdirSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, OldnewsError } from '../errors.js';
import { TEMPORARY_NAME } from '../owned-files.js';
import { fstatSync, statSync } from '../stat.js';
import type { InputOptions } from './options.js';
import { nameOf, pathOf, realPathOf } from './paths.js';

export interface Source {
  /** As the caller named it, or `-`. The file system is asked for it through `pathOf`. */
  input: string;
  /** The name given by the caller that led here: the file's own, or a folder's. */
  argument: string;
  /** Unknown for a pipe. */
  size?: number;
  /** Read only the outermost members that start in this range of bytes. A file that is no archive starts at 0. */
  share?: { from: number; until: number };
}

/** Every file under the inputs, each once, in a fixed order. Fails at once if an input is missing. */
export function listSources(inputs: readonly string[], { onWarning }: InputOptions = {}): Source[] {
  const sources: Source[] = [];
  const seen = new Set<string>();
  const outputs = [1, 2].map(identityOfStream);

  const visit = (input: string, argument: string, isNamed: boolean) => {
    const stats = statSync(pathOf(input));
    if (!stats.isFile() && !stats.isDirectory()) {
      // A pipe that merely lies in a folder could keep us waiting for ever.
      if (isNamed) sources.push({ input, argument });
      return;
    }
    // A link may lead back up the tree, or to a file that has been listed. A file named twice is read twice.
    const real = realPathOf(input);
    if (seen.has(real) && !isNamed) return;
    seen.add(real);
    if (stats.isDirectory()) {
      if (!isNamed && isStore(input)) return;
      for (const name of namesIn(input))
        if (!TEMPORARY_NAME.test(name)) visitFound(join(input, name), argument);
    } else if (isNamed || !outputs.includes(identityOf(stats)))
      sources.push({ input, argument, size: stats.size });
    else if (stats.size > 0)
      onWarning?.(`${input} is where this command's output goes, and was passed over.`);
  };

  const visitFound = (input: string, argument: string) => {
    try {
      visit(input, argument, false);
    } catch (error) {
      if (codeOf(error) === 'ELOOP') return;
      if (codeOf(error) === 'ENOENT') onWarning?.(`${input} is a link to nothing, and was passed over.`);
      // Opening it will fail in the same way, and be reported as damage.
      else sources.push({ input, argument, size: 0 });
    }
  };

  for (const argument of inputs) {
    if (argument === '-') sources.push({ input: argument, argument });
    else for (const input of filesCalled(argument)) visit(input, argument, true);
  }
  return sources;
}

/** Node gives a program U+FFFD for each byte of an argument that is not UTF-8, so such a name must be looked for. */
function filesCalled(path: string): string[] {
  if (existsSync(pathOf(path))) return [path];
  const isAlike = (name: string) => pathOf(name).toString() === basename(path);
  const folders = path.includes('\uFFFD') ? filesCalled(dirname(path)) : [];
  const found = folders.flatMap((folder) =>
    namesIn(folder)
      .filter(isAlike)
      .map((name) => join(folder, name)),
  );
  if (found.length === 0) throw new OldnewsError(`${path}: no such file or folder. Check the path.`);
  return found;
}

function namesIn(folder: string): string[] {
  return readdirSync(pathOf(folder), 'buffer').map(nameOf).sort();
}

const identityOf = ({ dev, ino }: Stats) => `${dev} ${ino}`;

function identityOfStream(descriptor: number): string | undefined {
  try {
    return identityOf(fstatSync(descriptor));
  } catch {
    return undefined;
  }
}

function isStore(folder: string): boolean {
  return (
    ['tweets', 'writer.lock'].some((name) => existsSync(join(folder, name))) &&
    existsSync(join(folder, 'catalog.sqlite'))
  );
}

/** Whether an input is a pipe, a socket or a terminal: something that can be read only once. */
export function isLive(inputs: readonly string[]): boolean {
  return inputs.some((input) => {
    const stats = input === '-' ? undefined : statSync(input, { throwIfNoEntry: false });
    return stats ? !stats.isFile() && !stats.isDirectory() : input === '-';
  });
}
