// The one module that creates, moves, replaces and removes files. Its rule is that oldnews deletes or overwrites
// only what it can prove that it wrote, or the one file that the user named as an output.
//
// So creating and moving fail with EEXIST where something is in the way, and removing and replacing ask the caller
// for a proof about each file. Nothing here removes through a link. All of it works in any thread.
import * as fs from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, OldnewsError } from './errors.js';

/** Says whether oldnews wrote the file at this path and no longer needs it. It is asked about plain files only. */
export type Proof = (path: string) => boolean;

/** The proof for a path that this run has itself created. */
export const madeByThisRun: Proof = () => true;

/** Writes a new file from its parts, and syncs it. A write that fails leaves nothing. */
export function createFile(path: string, ...parts: (Uint8Array | string)[]): void {
  const descriptor = fs.openSync(path, 'wx');
  try {
    for (const part of parts) fs.writeFileSync(descriptor, part);
    fs.fsyncSync(descriptor);
  } catch (error) {
    fs.unlinkSync(path);
    throw Object.assign(error as Error, { path });
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Opens a new file, to be written in pieces. */
export const openNewFile = (path: string): Promise<FileHandle> => open(path, 'wx');

/** Opens a device, a FIFO or a descriptor's file for writing, without losing what it holds. */
export const openToAppend = (path: string): Promise<FileHandle> => open(path, 'a');

/** Adds to the end of a file, making it if need be. */
export const appendToFile = (path: string, bytes: Uint8Array | string): void =>
  fs.appendFileSync(path, bytes);

/** Opens a temporary file that has no name, so that not even a killed run leaves it behind. */
export function openScratchFile(): number {
  const path = temporaryBeside(join(tmpdir(), 'oldnews'));
  const descriptor = fs.openSync(path, 'wx+', 0o600);
  fs.unlinkSync(path);
  return descriptor;
}

/** Gives a file a second name, or makes a synced copy where the file system has no links. */
export function linkOrCopy(from: string, to: string): 'linked' | 'copied' {
  try {
    fs.linkSync(from, to);
    return 'linked';
  } catch {
    // File systems refuse a link with many different codes. If the cause is more than that, the copy fails too.
    fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE | fs.constants.COPYFILE_EXCL);
  }
  // Windows syncs only what is open for writing, and elsewhere the copy may be read-only like its original.
  sync(to, process.platform === 'win32' ? 'r+' : 'r');
  return 'copied';
}

/** Renames a file or a folder to a name that is free. Writers that might race for the name must hold a lock. */
export function move(from: string, to: string): void {
  if (entryAt(to)) throw Object.assign(new Error(`${to} exists`), { code: 'EEXIST', path: to });
  fs.renameSync(from, to);
}

/** Makes the renames in a folder last through a power cut. Windows journals them by itself. */
export function syncFolder(folder: string): void {
  if (process.platform !== 'win32') sync(folder, 'r');
}

/**
 * Removes a file, or the files under a folder, for which the proof holds, and then the folders left empty. Anything
 * else stays. Returns whether the path is now free.
 */
export function remove(path: string, isOurs: Proof): boolean {
  try {
    const entry = entryAt(path);
    if (entry?.isDirectory()) {
      const freed = fs.readdirSync(path).map((name) => remove(join(path, name), isOurs));
      if (freed.includes(false)) return false;
      fs.rmdirSync(path);
    } else if (entry) {
      if (!entry.isFile() || !isOurs(path)) return false;
      fs.unlinkSync(path);
    }
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
  return true;
}

/** The first thing at or under the path that `remove` would leave, if there is one. */
export function firstForeign(path: string, isOurs: Proof): string | undefined {
  const entry = entryAt(path);
  if (!entry?.isDirectory()) return !entry || (entry.isFile() && isOurs(path)) ? undefined : path;
  for (const name of fs.readdirSync(path)) {
    const foreign = firstForeign(join(path, name), isOurs);
    if (foreign) return foreign;
  }
  return undefined;
}

/** Writes a file that appears whole or not at all. One that is already there is replaced if the proof holds. */
export function publishFile(path: string, bytes: Uint8Array | string, isOurs: Proof): void {
  const staged = stage(path, isOurs);
  try {
    createFile(staged.temporary, bytes);
    staged.publish();
  } finally {
    staged.discard();
  }
}

export interface Staged {
  /** Where to build the file or folder. It is a hidden name beside the final place. */
  temporary: string;
  publish(): void;
  /** Does nothing once the result is published. */
  discard(): void;
}

/** Matches the name of a staged file or folder, such as a killed run may leave. */
export const TEMPORARY_NAME = /^\..*\.oldnews-[0-9a-f]{12}\.tmp$/;

/** The temporary paths that this thread is building. `onChange` lets the command line clear them after a signal. */
export const unfinished = { paths: new Set<string>(), onChange() {} };

/** Starts a file or a folder that appears whole or not at all. The proof is asked now, and again on publishing. */
export function stage(path: string, isOurs: Proof): Staged {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  // A rename would replace a link, not what it points at, and would pass over a file's write protection.
  const place = existing ? fs.realpathSync(path) : resolve(path);
  fs.accessSync(existing ? path : dirname(path), fs.constants.W_OK);
  const refuseForeign = () => {
    const foreign = firstForeign(place, isOurs);
    if (foreign)
      throw new OldnewsError(`${foreign}: oldnews did not write this. Move it, or write elsewhere.`);
  };
  refuseForeign();
  const temporary = temporaryBeside(place);
  const forget = () => unfinished.paths.delete(temporary) && unfinished.onChange();
  unfinished.paths.add(temporary);
  unfinished.onChange();
  return {
    temporary,
    publish() {
      refuseForeign();
      if (existing) fs.chmodSync(temporary, existing.mode);
      // A folder cannot be renamed over one that holds files, so the old one first steps aside.
      const aside = entryAt(place)?.isDirectory() ? temporaryBeside(place) : undefined;
      if (aside) move(place, aside);
      fs.renameSync(temporary, place);
      forget();
      if (aside) remove(aside, isOurs);
    },
    discard() {
      remove(temporary, madeByThisRun);
      forget();
    },
  };
}

function temporaryBeside(path: string): string {
  // Every command loads this module, and node:crypto is slow to load. A clash would only fail the creation.
  const unique = Math.floor(Math.random() * 2 ** 48)
    .toString(16)
    .padStart(12, '0');
  return join(dirname(path), `.${basename(path).slice(0, 50)}.oldnews-${unique}.tmp`);
}

const entryAt = (path: string) => fs.lstatSync(path, { throwIfNoEntry: false });

function sync(path: string, flags: string): void {
  const descriptor = fs.openSync(path, flags);
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
