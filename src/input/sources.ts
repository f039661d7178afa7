// From the names that a user gives to the files and pipes to read.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, OldnewsError } from '../errors.js';
import type { InputOptions } from './options.js';

export interface Source {
  /** As the caller named it, or `-`. */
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

  const visit = (input: string, argument: string) => {
    const stats = statSync(input);
    const isNamed = input === argument;
    if (!stats.isFile() && !stats.isDirectory()) {
      // A pipe that merely lies in a folder could keep us waiting for ever.
      if (isNamed) sources.push({ input, argument });
      return;
    }
    // A link may lead back up the tree, or to a file that has been listed. A file named twice is read twice.
    const real = realpathSync.native(input);
    if (seen.has(real) && !isNamed) return;
    seen.add(real);
    if (stats.isFile()) sources.push({ input, argument, size: stats.size });
    else if (isNamed || !isStore(input)) {
      for (const name of readdirSync(input).sort()) visitFound(join(input, name), argument);
    }
  };

  const visitFound = (input: string, argument: string) => {
    try {
      visit(input, argument);
    } catch (error) {
      if (codeOf(error) === 'ELOOP') return;
      if (codeOf(error) === 'ENOENT') onWarning?.(`${input} is a link to nothing, and was passed over.`);
      // Opening it will fail in the same way, and be reported as damage.
      else sources.push({ input, argument, size: 0 });
    }
  };

  for (const input of inputs) {
    if (input === '-') sources.push({ input, argument: input });
    else if (existsSync(input)) visit(input, input);
    else throw new OldnewsError(`${input}: no such file or folder. Check the path.`);
  }
  return sources;
}

function isStore(folder: string): boolean {
  return (
    ['tweets', 'writer.lock'].some((name) => existsSync(join(folder, name))) &&
    existsSync(join(folder, 'catalog.sqlite'))
  );
}
