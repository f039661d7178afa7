// bzip2 of any length, decoded on every thread: the file is dealt out in spans, and their blocks put in order.
import { inOrder } from '../../workers/in-order.js';
import type { Workers } from '../../workers/pool.js';
import type { ByteReader } from '../byte-reader.js';
import { type Chunk, Gap } from '../gap.js';
import { ownCopy } from '../own-copy.js';
import { findMarker, MARKER_BITS } from './markers.js';
import { BlockSequence } from './sequence.js';
import type { DecoderName, decodeBlocks, Span } from './span.js';

const SPAN = 1 << 20;

/** How far to look past a span for the end of its last block: what nearly always does, then the most it can take. */
const OVERLAPS = [256 << 10, 3 << 20];

export async function* decodeBzip2(
  bytes: ByteReader,
  workers: Workers,
  decoder?: DecoderName,
): AsyncGenerator<Chunk> {
  const sequence = new BlockSequence();
  const decode = async (span: Span | Gap) =>
    span instanceof Gap ? span : { span, ...(await workers.run<typeof decodeBlocks>('decodeBlocks', span)) };
  const spans = spansOf(bytes, decoder);
  try {
    for await (let result of inOrder(spans, workers.size + 1, decode)) {
      while (!(result instanceof Gap)) {
        for (const finding of result.findings) yield* sequence.accept(finding);
        if (result.stoppedAt === undefined) break;
        result = await decode({ ...result.span, from: result.stoppedAt });
      }
      if (result instanceof Gap) yield* sequence.interrupt(result);
    }
  } finally {
    // The reads ahead must end before an archive around these bytes moves on.
    await spans.return(undefined);
  }
  yield* sequence.finish(bytes.position);
}

async function* spansOf(bytes: ByteReader, decoder?: DecoderName): AsyncGenerator<Span | Gap> {
  for (;;) {
    const ahead = await peekSpan(bytes);
    const base = 8 * bytes.position;
    const length = Math.min(ahead.length, SPAN);
    bytes.consume(length);
    const next =
      length > 0
        ? { bytes: ownCopy([ahead]), base, from: base, until: base + 8 * length, decoder }
        : bytes.takeGap();
    if (!next) return;
    yield next;
  }
}

async function peekSpan(bytes: ByteReader): Promise<Buffer> {
  const ahead = await bytes.peek(SPAN + OVERLAPS[0]);
  const end = 8 * ahead.length;
  // Two markers, since the first may be a chance likeness inside the block.
  const second = findMarker(ahead, findMarker(ahead, 8 * SPAN, end) + MARKER_BITS, end);
  return second < end ? ahead : bytes.peek(SPAN + OVERLAPS[1]);
}
