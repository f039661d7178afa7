// How a run ends: the messages on stderr and the exit status.
import { codeOf, messageOf, OldnewsError, UsageError } from '../errors.js';

export const EXIT = { done: 0, failed: 1, usage: 2, damaged: 3 } as const;

const DISK_FULL = 'the disk is full. Free some space and run the command again';
const WRITE_FAILED =
  'the disk refused a write. Check its free space and your quota, and run the command again';
const NOT_ALLOWED = 'permission denied. Check who owns it, or choose another place';
const BAD_CATALOG = `the store's catalog is damaged. Run "oldnews verify --repair" to rebuild it from the files`;

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder. Check the path',
  ENOTDIR: 'part of the path is not a folder. Check the path',
  EEXIST: 'a file is in the way. Choose another path',
  EISDIR: 'this is a folder, and a file is needed',
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EROFS: 'the file system is read-only. Choose another place',
  ENOSPC: DISK_FULL,
  EDQUOT: 'the disk quota is used up. Free some space and run the command again',
  EFBIG: 'the file is larger than the system allows. Raise the limit and run the command again',
  SQLITE_FULL: DISK_FULL,
  SQLITE_CORRUPT: BAD_CATALOG,
  SQLITE_CORRUPT_INDEX: BAD_CATALOG,
  SQLITE_READONLY: NOT_ALLOWED,
  SQLITE_READONLY_DIRECTORY: NOT_ALLOWED,
  SQLITE_READONLY_ROLLBACK: NOT_ALLOWED,
  // SQLite reports a quota as any other failed write, and a network file system may tell of one only at the sync.
  SQLITE_IOERR_WRITE: WRITE_FAILED,
  SQLITE_IOERR_FSYNC: WRITE_FAILED,
};

/** Text from an input can reach a message, and must not be able to drive the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

export function say(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function fail(error: unknown): void {
  say(`oldnews: ${explain(error)}`);
  if (process.env.OLDNEWS_DEBUG) console.error(error);
  process.exitCode = error instanceof UsageError ? EXIT.usage : EXIT.failed;
}

function explain(error: unknown): string {
  const cause = error instanceof OldnewsError ? undefined : SYSTEM_CAUSES[codeOf(error) ?? ''];
  if (!cause) return messageOf(error);
  const { path } = error as NodeJS.ErrnoException;
  return `${path ? `${path}: ` : ''}${cause}.`;
}

/** `oldnews … | head` is not a failure. */
export function exitOnClosedPipe(): void {
  process.stdout.on('error', (error) => {
    if (codeOf(error) === 'EPIPE') process.exit(EXIT.done);
    fail(error);
    process.exit();
  });
  process.stderr.on('error', () => {});
}
