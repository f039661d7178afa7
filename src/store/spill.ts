import { closeSync, readSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { withRoom } from '../arrow/span.js';
import { messageOf, OldnewsError } from '../errors.js';
import { openScratchFile } from '../owned-files.js';

/** Memory is taken this much at a time, since thousands of small buffers keep the garbage collector busy. */
const SLAB_WORDS = 1 << 20;

/** Holds pages in memory while there is room, and the rest in a temporary file. */
export class SpillingShelf {
  private readonly slabs: Int32Array[] = [];
  private heldWords = 0;
  private fd?: number;
  private fileBytes = 0;
  private lastRead = new Int32Array(0);

  constructor(private readonly roomBytes: number) {}

  /** Returns a ticket. One that is negative is for a page in memory. */
  put(page: Int32Array): number {
    const fits = this.heldWords * page.BYTES_PER_ELEMENT + page.byteLength <= this.roomBytes;
    return fits ? -1 - this.hold(page) : this.spill(page);
  }

  /** The page lasts until the next is asked for. */
  get(ticket: number, words: number): Int32Array {
    if (ticket < 0) return this.heldAt(-1 - ticket, words);
    this.lastRead = withRoom(this.lastRead, words);
    const page = this.lastRead.subarray(0, words);
    explained(() => readWhole(this.fd as number, page, ticket));
    return page;
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
  }

  private hold(page: Int32Array): number {
    if (this.heldWords + page.length > this.slabs.length * SLAB_WORDS) {
      this.heldWords = this.slabs.length * SLAB_WORDS;
      this.slabs.push(new Int32Array(SLAB_WORDS));
    }
    const place = this.heldWords;
    this.heldAt(place, page.length).set(page);
    this.heldWords += page.length;
    return place;
  }

  private heldAt(place: number, words: number): Int32Array {
    const start = place % SLAB_WORDS;
    return this.slabs[Math.floor(place / SLAB_WORDS)].subarray(start, start + words);
  }

  private spill(page: Int32Array): number {
    const place = this.fileBytes;
    explained(() => {
      this.fd ??= openScratchFile();
      for (let done = 0; done < page.byteLength; ) {
        done += writeSync(this.fd, page, done, page.byteLength - done, place + done);
      }
    });
    this.fileBytes += page.byteLength;
    return place;
  }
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
