// Follows a bzip2 file's findings in order, and turns each stretch that does not fit into one gap.
import type { BlockFault } from '../../kernel/bzip2.js';
import { type Chunk, Gap } from '../gap.js';
import type { Finding } from './blocks.js';
import { HEADER_BITS } from './markers.js';

const FAULTS: Record<BlockFault, string> = {
  cut: 'is cut short',
  malformed: 'is malformed',
  checksum: 'fails its checksum',
  randomised: 'is damaged, or uses the obsolete randomised form',
};

export class BlockSequence {
  /** Where the next marker should be. */
  private expected = HEADER_BITS;
  private blocks = 0;
  private inStream = true;
  /** Unknown once the stream has lost a block. */
  private streamCrc: number | undefined = 0;
  private inGap = false;

  *accept(finding: Finding): Generator<Chunk> {
    // A marker's bits can occur by chance inside a block that has already been decoded.
    if (finding.start < this.expected) return;
    if (finding.start > this.expected)
      yield* this.lose(`the bzip2 data after block ${this.blocks} is unreadable`);
    this.expected = finding.end;

    if (finding.kind === 'bad') {
      yield* this.lose(`bzip2 block ${++this.blocks} ${FAULTS[finding.fault]}`);
    } else if (finding.kind === 'block') {
      this.blocks++;
      this.inGap = false;
      this.inStream = true;
      if (this.streamCrc !== undefined) this.streamCrc = rotate(this.streamCrc, finding.crc);
      yield finding.bytes;
    } else {
      if (this.streamCrc !== undefined && this.streamCrc !== finding.crc) {
        yield* this.lose(`the bzip2 stream that ends with block ${this.blocks} fails its checksum`);
      }
      this.inStream = finding.follows;
      this.streamCrc = 0;
    }
  }

  /** Call at the end of the file, with its length in bytes. */
  *finish(length: number): Generator<Gap> {
    if (this.inStream) yield* this.lose(`the bzip2 data is cut short after block ${this.blocks}`);
    else if (8 * length > this.expected)
      yield* this.lose(`what follows bzip2 block ${this.blocks} is unreadable`);
  }

  /** Call where the compressed bytes themselves have a gap. */
  *interrupt(gap: Gap): Generator<Gap> {
    this.streamCrc = undefined;
    if (!this.inGap) yield gap;
    this.inGap = true;
  }

  private lose(cause: string): Generator<Gap> {
    return this.interrupt(new Gap(cause));
  }
}

function rotate(streamCrc: number, blockCrc: number): number {
  return (((streamCrc << 1) | (streamCrc >>> 31)) ^ blockCrc) >>> 0;
}
