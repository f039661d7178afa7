// Writing the generator's tars, and knowing them again.
import { constants, gunzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { readHead } from '../input/paths.js';
import { closeAfter, openDestination } from '../output/destination.js';

export interface TarEntry {
  name: string;
  time: number;
  bytes: Buffer;
}

/** tar-stream gives headers and padding as chunks of their own, too small to be worth a write each. */
const WRITE_BYTES = 1024 * 1024;

const OWNER = 'oldnews';
/** A tar's first header: its size, and where it keeps the owner's name. */
const HEADER = { bytes: 512, owner: 265 };
/** Version 0.1.0 named no owner. Its tars are known by this link, which all of its tweets have and no real one does. */
const MADE_UP_LINK = String.raw`<a href=\"https:\/\/example.com\/apps\"`;

function isGenerated(path: string): boolean {
  const head = readHead(path, 8192) ?? Buffer.alloc(0);
  if (head.toString('latin1', HEADER.owner).startsWith(`${OWNER}\0`)) return true;
  try {
    return gunzipSync(head.subarray(HEADER.bytes), { finishFlush: constants.Z_SYNC_FLUSH }).includes(
      MADE_UP_LINK,
    );
  } catch {
    return false;
  }
}

/** Writes a tar that appears whole or not at all, and returns its size. It replaces only a generated one. */
export async function writeTar(
  path: string,
  entries: AsyncIterable<TarEntry> | Iterable<TarEntry>,
): Promise<number> {
  const destination = await openDestination(path, isGenerated);
  const archive = pack();

  async function fill(): Promise<void> {
    for await (const { name, time, bytes } of entries) {
      await new Promise<void>((resolve, reject) => {
        archive.entry({ name, mtime: new Date(time), uname: OWNER }, bytes, (error) =>
          error ? reject(error) : resolve(),
        );
      });
    }
    archive.finalize();
  }

  return closeAfter(destination, async () => {
    fill().catch((error) => archive.destroy(error));
    const held: Uint8Array[] = [];
    let size = 0;
    let written = 0;
    for await (const chunk of archive as AsyncIterable<Uint8Array>) {
      held.push(chunk);
      size += chunk.length;
      if (size - written < WRITE_BYTES) continue;
      await destination.write(Buffer.concat(held.splice(0)));
      written = size;
    }
    await destination.write(Buffer.concat(held));
    return size;
  });
}
