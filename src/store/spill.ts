import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, OldnewsError } from '../errors.js';

/** Pages that do not fit in memory. The file is unlinked once open, so not even a killed run leaves it behind. */
export class SpillFile {
  private readonly fd: number;
  private size = 0;

  constructor() {
    const path = join(tmpdir(), `oldnews-spill-${randomBytes(8).toString('hex')}`);
    this.fd = explained(() => openSync(path, 'wx+', 0o600));
    unlinkSync(path);
  }

  /** Returns the page's place in the file. */
  put(page: BigInt64Array): number {
    const place = this.size;
    for (let done = 0; done < page.byteLength; ) {
      done += explained(() => writeSync(this.fd, page, done, page.byteLength - done, place + done));
    }
    this.size += page.byteLength;
    return place;
  }

  get(place: number, page: BigInt64Array): void {
    explained(() => {
      if (readSync(this.fd, page, 0, page.byteLength, place) < page.byteLength)
        throw new Error('a short read');
    });
  }

  close(): void {
    closeSync(this.fd);
  }
}

function explained<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new OldnewsError(
      `${tmpdir()}: cannot keep a temporary file here (${messageOf(cause)}). Set TMPDIR to a folder with room, or raise --memory.`,
      { cause },
    );
  }
}
