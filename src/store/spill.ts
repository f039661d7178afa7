import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, OldnewsError } from '../errors.js';

/** Holds pages in memory while there is room, and the rest in a temporary file. */
export class SpillingShelf {
  private readonly held: Int32Array[] = [];
  private fd?: number;
  private fileBytes = 0;

  constructor(private roomBytes: number) {}

  /** Returns a ticket: the page's place in the file, or the complement of its place in memory. */
  put(page: Int32Array): number {
    this.roomBytes -= page.byteLength;
    if (this.roomBytes >= 0) return ~(this.held.push(page.slice()) - 1);

    const place = this.fileBytes;
    explained(() => {
      this.fd ??= openUnlinked();
      for (let done = 0; done < page.byteLength; ) {
        done += writeSync(this.fd, page, done, page.byteLength - done, place + done);
      }
    });
    this.fileBytes += page.byteLength;
    return place;
  }

  get(ticket: number, page: Int32Array): void {
    if (ticket < 0) page.set(this.held[~ticket]);
    else explained(() => readWhole(this.fd as number, page, ticket));
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
  }
}

/** With no name, the file is not left behind even by a killed run. */
function openUnlinked(): number {
  const path = join(tmpdir(), `oldnews-spill-${randomBytes(8).toString('hex')}`);
  const fd = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return fd;
}

function readWhole(fd: number, page: Int32Array, place: number): void {
  if (readSync(fd, page, 0, page.byteLength, place) < page.byteLength) throw new Error('a short read');
}

function explained(work: () => void): void {
  try {
    work();
  } catch (cause) {
    throw new OldnewsError(
      `${tmpdir()}: cannot keep a temporary file here (${messageOf(cause)}). Set TMPDIR to a folder with room, or raise --memory.`,
      { cause },
    );
  }
}
