// One writer at a time. The lock is an open transaction on an empty SQLite file, so the operating system
// releases it when its holder dies and it can never go stale. A note beside it says who the holder is.
import { constants, existsSync, readFileSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf, OldnewsError } from '../errors.js';
import { createFile, remove } from '../owned-files.js';
import { formatTime, MINUTE } from '../time.js';
import { checkAccess } from './store.js';

export const LOCK_FILE = 'writer.lock';
const NOTE_FILE = 'writer.txt';

/** Long enough for a process that was just killed to be gone. */
const PATIENCE = 2000;

/** SQLite reports a file system without locks as busy (ENOLCK), or as an I/O error (ENOSYS). */
const REFUSALS = /^SQLITE_(BUSY|IOERR_(RD)?LOCK)$/;

export interface Lock {
  /** Whether the last holder died with it. */
  wasAbandoned: boolean;
  release(): void;
}

export function lockStore(folder: string): Lock {
  const [path, note] = [join(folder, LOCK_FILE), join(folder, NOTE_FILE)];
  for (const place of [folder, path]) checkAccess(place, constants.W_OK, 'write to it');
  // Ours never holds a byte, and SQLite might change a file that does.
  if (existsSync(path) && statSync(path).size > 0) {
    throw new OldnewsError(`${path}: oldnews did not write this, and needs the name for its lock. Move it.`);
  }
  const lock = new Database(path, { timeout: PATIENCE });
  try {
    lock.pragma('journal_mode = MEMORY');
    lock.exec('BEGIN EXCLUSIVE');
    const wasAbandoned = holderIn(note) !== undefined;
    const since = formatTime(Math.floor(Date.now() / MINUTE) * MINUTE);
    // The note is a courtesy, so a file of the user's that has its name just stays.
    const removeNote = () => remove(note, () => holderIn(note) !== undefined);
    if (!existsSync(note) || (wasAbandoned && removeNote()))
      createFile(note, `process ${process.pid} on ${hostname()}, since ${since}`);
    const release = () => {
      if (holderIn(note) !== undefined) removeNote();
      lock.close();
    };
    return { wasAbandoned, release };
  } catch (error) {
    lock.close();
    if (!REFUSALS.test(codeOf(error) ?? '')) throw error;
    const holder = codeOf(error) === 'SQLITE_BUSY' && holderIn(note);
    throw new OldnewsError(
      holder
        ? `${folder} is being written by ${holder}. Wait for it to end, or use another --store.`
        : `${folder} cannot be locked. If no other command is writing it, its file system has locks turned off: choose a --store elsewhere.`,
    );
  }
}

/** Undefined unless the note is ours. It is empty if its writer was killed in the act. */
function holderIn(note: string): string | undefined {
  try {
    return /^(process \d+ on \S+(, since \S+)?)?$/.exec(readFileSync(note, 'utf8'))?.[0];
  } catch {
    return undefined;
  }
}
