// One writer at a time. The lock is an open transaction on an empty SQLite file, so the operating system
// releases it when its holder dies and it can never go stale.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf, OldnewsError } from '../errors.js';
import { formatTime, MINUTE } from '../time.js';

/** Long enough for a process that was just killed to be gone. */
const PATIENCE = 2000;

/** SQLite reports a file system without locks as busy (ENOLCK), or as an I/O error (ENOSYS). */
const REFUSALS = /^SQLITE_(BUSY|IOERR_(RD)?LOCK)$/;

/** Takes the store's write lock and returns the function that releases it. */
export function lockStore(folder: string): () => void {
  const holderFile = join(folder, 'writer.txt');
  const lock = new Database(join(folder, 'writer.lock'), { timeout: PATIENCE });
  try {
    lock.pragma('journal_mode = MEMORY');
    lock.exec('BEGIN EXCLUSIVE');
    const since = formatTime(Math.floor(Date.now() / MINUTE) * MINUTE);
    writeFileSync(holderFile, `process ${process.pid} on ${hostname()}, since ${since}`);
  } catch (error) {
    lock.close();
    if (!REFUSALS.test(codeOf(error) ?? '')) throw error;
    const holder = codeOf(error) === 'SQLITE_BUSY' && holderOf(holderFile);
    throw new OldnewsError(
      holder
        ? `${folder} is being written by ${holder}. Wait for it to end, or use another --store.`
        : `${folder} cannot be locked. If no other command is writing it, its file system has locks turned off: choose a --store elsewhere.`,
    );
  }
  return () => {
    rmSync(holderFile, { force: true });
    lock.close();
  };
}

function holderOf(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
