// bzip2 that is all in memory.
import { OldnewsError } from '../../errors.js';
import { type Chunk, Gap } from '../gap.js';
import { type DecoderName, decodeSlice } from './blocks.js';
import { BlockSequence } from './sequence.js';

/** Each block's bytes, which last until the next is asked for, and a gap wherever some are lost. */
export function* bzip2Chunks(bytes: Uint8Array, decoder?: DecoderName): Generator<Chunk> {
  const sequence = new BlockSequence();
  for (const finding of decodeSlice({ bytes, base: 0, from: 0, until: 8 * bytes.length, decoder })) {
    yield* sequence.accept(finding);
  }
  yield* sequence.finish(bytes.length);
}

/** Throws on any damage. */
export function decompressBzip2(bytes: Uint8Array, decoder?: DecoderName): Uint8Array {
  const blocks: Uint8Array[] = [];
  for (const chunk of bzip2Chunks(bytes, decoder)) {
    if (chunk instanceof Gap) throw new OldnewsError(chunk.cause);
    blocks.push(new Uint8Array(chunk));
  }
  return Buffer.concat(blocks);
}
