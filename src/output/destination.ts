// Where a format's bytes go: a stream, or a file that appears whole or not at all.
import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { OldnewsError } from '../errors.js';
import { isSpecialFile, placed, stage } from './staging.js';

export interface Destination {
  /** Settles once the bytes are taken, so a slow reader holds the writer back. They must not change later. */
  write(bytes: Uint8Array | string): Promise<void>;
  /** Must always be called. Given an error, it leaves no file behind. */
  close(error?: unknown): Promise<void>;
}

/** A stream is left open for its owner to end. */
export async function openDestination(target: string | Writable): Promise<Destination> {
  return typeof target === 'string' ? fileDestination(target) : streamDestination(target);
}

/** Runs the work, then closes the destination with the error that the work threw, if it threw one. */
export async function closeAfter<T>(destination: Destination, work: () => T | Promise<T>): Promise<T> {
  let result: T;
  try {
    result = await work();
  } catch (error) {
    await destination.close(error);
    throw error;
  }
  await destination.close();
  return result;
}

export function refuseFolder(path: string): void {
  if (path.endsWith('/') || statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new OldnewsError(`${path}: this is a folder. Name a file to write.`);
  }
}

function streamDestination(stream: Writable): Destination {
  // A failed write is reported to its callback, and again as an event that would crash the process unheard.
  const ignore = () => {};
  stream.on('error', ignore);
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => {
        stream.write(bytes, (error) => (error ? reject(error) : resolve()));
      }),
    async close(error) {
      if (!error) stream.off('error', ignore);
    },
  };
}

async function fileDestination(path: string): Promise<Destination> {
  refuseFolder(path);
  const staged = isSpecialFile(path) ? undefined : stage(path);
  const rethrow = (error: unknown) => Promise.reject(placed(error, path));
  const file = await (staged ? open(staged.temporary, 'wx') : open(path, 'a')).catch(rethrow);
  return {
    write: (bytes) => file.writeFile(bytes).catch(rethrow),
    async close(error) {
      try {
        if (error || !staged) return;
        await file.sync().catch(rethrow);
        staged.publish();
      } finally {
        staged?.discard();
        await file.close();
      }
    },
  };
}
