// Parquet, workbooks and databases cannot be read from front to back. One that is a plain file, or lies in a plain tar,
// is read in place. One that comes out of a pipe or a decompressor must be kept somewhere first.
import { closeSync, readSync, writeSync } from 'node:fs';
import { messageOf } from '../errors.js';
import { type Region, regionOf } from '../input/byte-reader.js';
import { Gap } from '../input/gap.js';
import type { Member } from '../input/walk.js';
import { openScratchFile } from '../owned-files.js';

/** More than this goes to a temporary file. */
const MOST_IN_MEMORY = 64 << 20;

/** Calls `read` with the member's bytes, which last until it ends. Gives a gap instead if some of them are lost. */
export async function* withWholeFile<T>(
  { bytes, doubt }: Member,
  read: (file: Region) => AsyncIterable<T>,
): AsyncGenerator<T | Gap> {
  let file = bytes.region;
  let scratch: number | undefined;
  try {
    if (!file) {
      const held: Uint8Array[] = [];
      for await (const chunk of bytes) {
        if (chunk instanceof Gap) return yield chunk;
        held.push(chunk);
        if (bytes.position <= MOST_IN_MEMORY) continue;
        try {
          scratch ??= openScratchFile();
          for (const part of held.splice(0))
            for (let at = 0; at < part.length; ) at += writeSync(scratch, part, at);
        } catch (error) {
          const remedy =
            'Save it as a file of its own and read that, or set TMPDIR to a folder with more room.';
          return yield new Gap(`it cannot be copied to a temporary file (${messageOf(error)})`, remedy);
        }
      }
      file =
        scratch === undefined ? regionOf(Buffer.concat(held.splice(0))) : regionIn(scratch, bytes.position);
    }
    const gap = await doubt();
    if (gap) yield gap;
    else yield* read(file);
  } finally {
    if (scratch !== undefined) closeSync(scratch);
  }
}

function regionIn(descriptor: number, size: number): Region {
  return {
    size,
    async read(offset, length) {
      const bytes = Buffer.allocUnsafeSlow(Math.max(Math.min(length, size - offset), 0));
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
    },
  };
}
