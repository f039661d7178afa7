// gzip and zstd for files. Both formats allow whole streams end to end, so each block of bytes is compressed by
// itself. That lets gzip, which is the slow one, work on several blocks at once in Node's own threads.
import { promisify } from 'node:util';
import { compressFrame } from '../kernel/zstd-compressor.js';
import type { Compression } from './format.js';
import type { Destination } from './sink.js';

const BLOCK_BYTES = 2 << 20;
const MOST_PENDING = 3;

/** zstd's own default. */
const ZSTD_LEVEL = 3;

const COMPRESSORS: Record<Compression, (block: Buffer) => Promise<Uint8Array>> = {
  gzip: async (block) => promisify((await import('node:zlib')).gzip)(block, { chunkSize: BLOCK_BYTES }),
  zstd: async (block) => compressFrame(block, ZSTD_LEVEL).slice(),
};

export function compressed(destination: Destination, compression: Compression): Destination {
  const held: Uint8Array[] = [];
  let heldBytes = 0;
  const pending: Promise<Uint8Array>[] = [];

  async function endBlock(mayStayPending: number): Promise<void> {
    const block = COMPRESSORS[compression](Buffer.concat(held.splice(0)));
    heldBytes = 0;
    // It is awaited in its turn, if that comes.
    block.catch(() => {});
    pending.push(block);
    while (pending.length > mayStayPending) await destination.write(await (pending.shift() as typeof block));
  }

  return {
    async write(bytes) {
      held.push(typeof bytes === 'string' ? Buffer.from(bytes) : bytes);
      heldBytes += bytes.length;
      if (heldBytes >= BLOCK_BYTES) await endBlock(MOST_PENDING);
    },
    async close(error) {
      if (error) return destination.close(error);
      await endBlock(0).catch(async (failure) => {
        await destination.close(failure);
        throw failure;
      });
      await destination.close();
    },
  };
}
