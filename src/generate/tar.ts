import { pack } from 'tar-stream';
import { closeAfter, openDestination } from '../output/destination.js';

export interface TarEntry {
  name: string;
  time: number;
  bytes: Buffer;
}

/** tar-stream gives headers and padding as chunks of their own, too small to be worth a write each. */
const WRITE_BYTES = 1024 * 1024;

/** Writes a tar that appears whole or not at all, and returns its size. */
export async function writeTar(
  path: string,
  entries: AsyncIterable<TarEntry> | Iterable<TarEntry>,
): Promise<number> {
  const destination = await openDestination(path);
  const archive = pack();

  async function fill(): Promise<void> {
    for await (const { name, time, bytes } of entries) {
      await new Promise<void>((resolve, reject) => {
        archive.entry({ name, mtime: new Date(time) }, bytes, (error) => (error ? reject(error) : resolve()));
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
