// Where a format's bytes go: a stream, or a file that appears whole or not at all.

import { resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { codeOf, OldnewsError } from '../errors.js';
import { openNewFile, openToAppend, type Proof, stage } from '../owned-files.js';
import { statSync } from '../stat.js';
import { beat, whileBeating } from '../workers/heartbeat.js';
import { compressed } from './compress.js';
import { compressionOf } from './format.js';
import { refuseStoreFile } from './overlap.js';
import type { Destination } from './sink.js';

export type { Destination };

/** A file is compressed if its name ends in `.gz` or `.zst`. A stream is left open for its owner to end. */
export async function openDestination(
  target: string | Writable,
  isOurs = namedAsOutput,
): Promise<Destination> {
  if (typeof target !== 'string') return streamDestination(target);
  const compression = compressionOf(target);
  const destination = await fileDestination(target, isOurs);
  return compression ? compressed(destination, compression) : destination;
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

/** A device, a FIFO or an open descriptor: something to write into, which a rename would destroy or miss. */
export function isSpecialFile(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) return false;
  return !stats.isFile() || /^\/(dev\/(fd\/|std)|proc\/)/.test(resolve(path));
}

/** Fails unless the path can take a result that is one file. */
export function checkFileName(path: string): void {
  if (path.endsWith('/') || statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new OldnewsError(`${path}: this is a folder. Name a file to write.`);
  }
  refuseStoreFile(path);
}

/** Naming a file as an output is leave to replace it, so no other proof is asked for. */
export const namedAsOutput: Proof = () => true;

/** Makes a system error name the path that the user gave, not a temporary one. */
export function placed(error: unknown, path: string): unknown {
  return codeOf(error) ? Object.assign(error as Error, { path }) : error;
}

function streamDestination(stream: Writable): Destination {
  // A failed write is reported to its callback, and again as an event that would crash the process unheard.
  const ignore = () => {};
  stream.on('error', ignore);
  return {
    write: (bytes) =>
      new Promise<void>((resolve, reject) => {
        stream.write(bytes, (error) => (error ? reject(error) : resolve()));
      }).then(beat),
    async close(error) {
      if (!error) stream.off('error', ignore);
    },
  };
}

async function fileDestination(path: string, isOurs: Proof): Promise<Destination> {
  checkFileName(path);
  const staged = isSpecialFile(path) ? undefined : stage(path, isOurs);
  const rethrow = (error: unknown) => Promise.reject(placed(error, path));
  const file = await (staged ? openNewFile(staged.temporary) : openToAppend(path)).catch(rethrow);
  return {
    write: (bytes) => file.writeFile(bytes).then(beat, rethrow),
    async close(error) {
      try {
        if (error || !staged) return;
        await whileBeating(file.sync()).catch(rethrow);
        staged.publish();
      } finally {
        staged?.discard();
        await file.close();
      }
    },
  };
}
