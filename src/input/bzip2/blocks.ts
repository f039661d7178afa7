// Decodes whatever starts within a slice of a bzip2 file, knowing nothing of what came before. Slices can
// therefore go to different threads; sequence.ts checks that their findings fit together.
import { type BlockDecoder, type BlockFault, kernelDecoder } from '../../kernel/bzip2.js';
import { hasSimd } from '../../kernel/load.js';
import { ownCopy } from '../own-copy.js';
import {
  BLOCK_MARKER,
  bitsAt,
  CRC_BITS,
  findMarker,
  HEADER_BITS,
  isStreamHeader,
  MARKER_BITS,
} from './markers.js';
import { portableDecoder } from './portable.js';

export type DecoderName = 'kernel' | 'portable';

/** Positions are in bits from the start of the file. */
export interface Slice {
  /** The file from bit `base`, to well past `until`: a block that starts in the slice may end beyond it. */
  bytes: Uint8Array;
  base: number;
  from: number;
  until: number;
  decoder?: DecoderName;
}

export type Finding =
  | { kind: 'block'; start: number; end: number; crc: number; bytes: Uint8Array }
  /** `end` is past any padding, and past the next stream's header if one `follows`. */
  | { kind: 'trailer'; start: number; end: number; crc: number; follows: boolean }
  | { kind: 'bad'; start: number; end: number; fault: BlockFault };

// A decoder's memory is costly to touch for the first time, so decoders are kept. A tar.bz2 of .bz2 members
// has two in use at once.
const idle: Record<DecoderName, BlockDecoder[]> = { kernel: [], portable: [] };

/** A block's bytes last until the next finding is asked for. */
export function* decodeSlice({ bytes, base, from, until, decoder: wanted }: Slice): Generator<Finding> {
  const name = wanted === 'portable' || !hasSimd() ? 'portable' : 'kernel';
  const decoder = idle[name].pop() ?? (name === 'kernel' ? kernelDecoder() : portableDecoder());
  try {
    decoder.load(bytes);
    for (let at = findMarker(bytes, from - base, until - base); at < until - base; ) {
      const found =
        bitsAt(bytes, at, MARKER_BITS) === BLOCK_MARKER ? block(decoder, bytes, at) : trailer(bytes, at);
      yield { ...found, start: base + found.start, end: base + found.end };
      at = findMarker(bytes, found.end, until - base);
    }
  } finally {
    idle[name].push(decoder);
  }
}

/** A few bytes of bzip2 can stand for gigabytes. */
const MOST_OUTPUT = 32 << 20;

/** A slice's findings, with bytes of their own. If they grew too large, `stoppedAt` is where to go on. */
export function decodeBlocks(slice: Slice): { findings: Finding[]; stoppedAt?: number } {
  const findings: Finding[] = [];
  let size = 0;
  for (const finding of decodeSlice(slice)) {
    findings.push(finding.kind === 'block' ? { ...finding, bytes: ownCopy([finding.bytes]) } : finding);
    if (finding.kind === 'block') size += finding.bytes.length;
    if (size > MOST_OUTPUT) return { findings, stoppedAt: finding.end };
  }
  return { findings };
}

function block(decoder: BlockDecoder, bytes: Uint8Array, start: number): Finding {
  const result = decoder.decode(start);
  if (typeof result === 'string') return { kind: 'bad', start, end: start + MARKER_BITS, fault: result };
  return { kind: 'block', start, crc: bitsAt(bytes, start + MARKER_BITS, CRC_BITS), ...result };
}

function trailer(bytes: Uint8Array, start: number): Finding {
  let offset = Math.ceil((start + MARKER_BITS + CRC_BITS) / 8);
  if (offset > bytes.length) return { kind: 'bad', start, end: start + MARKER_BITS, fault: 'cut' };
  while (bytes[offset] === 0) offset++;
  const follows = isStreamHeader(bytes, offset);
  const end = 8 * offset + (follows ? HEADER_BITS : 0);
  return { kind: 'trailer', start, end, crc: bitsAt(bytes, start + MARKER_BITS, CRC_BITS), follows };
}
