// bzip2 of any length, decoded on every thread: the file is dealt out in slices, and their blocks put in order.
import { inOrder } from '../../workers/in-order.js';
import type { Workers } from '../../workers/pool.js';
import type { ByteReader } from '../byte-reader.js';
import { type Chunk, Gap } from '../gap.js';
import { ownCopy } from '../own-copy.js';
import type { DecoderName, decodeBlocks, Slice } from './blocks.js';
import { findMarker, MARKER_BITS } from './markers.js';
import { BlockSequence } from './sequence.js';

const SLICE = 1 << 20;

/** How far to look past a slice for the end of its last block: what nearly always does, then the most it can take. */
const OVERLAPS = [256 << 10, 3 << 20];

export async function* decodeBzip2(
  bytes: ByteReader,
  workers: Workers,
  decoder?: DecoderName,
): AsyncGenerator<Chunk> {
  const sequence = new BlockSequence();
  const decode = async (slice: Slice | Gap) =>
    slice instanceof Gap
      ? slice
      : { slice, ...(await workers.run<typeof decodeBlocks>('decodeBlocks', slice)) };
  const slices = slicesOf(bytes, decoder);
  try {
    for await (let result of inOrder(slices, workers.size + 1, decode)) {
      while (!(result instanceof Gap)) {
        for (const finding of result.findings) yield* sequence.accept(finding);
        if (result.stoppedAt === undefined) break;
        result = await decode({ ...result.slice, from: result.stoppedAt });
      }
      if (result instanceof Gap) yield* sequence.interrupt(result);
    }
  } finally {
    // The reads ahead must end before an archive around these bytes moves on.
    await slices.return(undefined);
  }
  yield* sequence.finish(bytes.position);
}

async function* slicesOf(bytes: ByteReader, decoder?: DecoderName): AsyncGenerator<Slice | Gap> {
  for (;;) {
    const ahead = await peekSlice(bytes);
    const base = 8 * bytes.position;
    const length = Math.min(ahead.length, SLICE);
    bytes.consume(length);
    const next =
      length > 0
        ? { bytes: ownCopy([ahead]), base, from: base, until: base + 8 * length, decoder }
        : bytes.takeGap();
    if (!next) return;
    yield next;
  }
}

async function peekSlice(bytes: ByteReader): Promise<Buffer> {
  const ahead = await bytes.peek(SLICE + OVERLAPS[0]);
  const end = 8 * ahead.length;
  // Two markers, since the first may be a chance likeness inside the block.
  const second = findMarker(ahead, findMarker(ahead, 8 * SLICE, end) + MARKER_BITS, end);
  return second < end ? ahead : bytes.peek(SLICE + OVERLAPS[1]);
}
