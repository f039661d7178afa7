// A result is built under a hidden name beside its place and then renamed, so it appears whole or not at all.
import { accessSync, chmodSync, constants, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf } from '../errors.js';

export interface Staged {
  /** Where to build the file or folder. */
  temporary: string;
  publish(): void;
  /** Does nothing once the result is published. */
  discard(): void;
}

const unfinished = new Set<Staged>();

/** For a process that is ending before its sinks have closed. */
export function discardUnfinished(): void {
  for (const staged of unfinished) staged.discard();
}

/** A device, a FIFO or an open descriptor: something to write into, which a rename would destroy or miss. */
export function isSpecialFile(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) return false;
  return !stats.isFile() || /^\/(dev\/(fd\/|std)|proc\/)/.test(resolve(path));
}

export function stage(path: string): Staged {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A rename would replace a link, not what it points at, and would pass over a file's write protection.
  const place = existing ? realpathSync(path) : resolve(path);
  accessSync(existing ? path : dirname(path), constants.W_OK);
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  const temporary = join(dirname(place), `.${basename(place).slice(0, 50)}.${unique}.tmp`);

  const staged: Staged = {
    temporary,
    publish() {
      if (existing) chmodSync(temporary, existing.mode);
      // A folder cannot be renamed over one that holds files.
      if (existing?.isDirectory()) renameSync(place, `${temporary}.old`);
      renameSync(temporary, place);
      unfinished.delete(staged);
      if (existing?.isDirectory()) rmSync(`${temporary}.old`, { recursive: true });
    },
    discard() {
      if (unfinished.delete(staged)) rmSync(temporary, { recursive: true, force: true });
    },
  };
  unfinished.add(staged);
  return staged;
}

/** Makes a system error name the path that the user gave, not a temporary one. */
export function placed(error: unknown, path: string): unknown {
  return codeOf(error) ? Object.assign(error as Error, { path }) : error;
}
