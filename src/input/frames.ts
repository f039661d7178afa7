// Compression whose checksum comes only at the end of a frame. A flipped bit there still gives plausible text, so
// a frame's bytes are held back until the checksum passes. A frame too large to hold is decoded twice, where
// its source allows: once to check it and once to read it.
import { ByteReader, partOf } from './byte-reader.js';
import { type Chunk, Gap } from './gap.js';
import { startsWith, wrappingOf } from './sniff.js';
import { BLOCK } from './tar-header.js';

/** A frame's bytes are sound as far as a cut. After any other fault, none of them can be trusted. */
export class FrameFault extends Error {
  constructor(
    readonly kind: 'cut' | 'corrupt',
    what: string,
    readonly remedy?: string,
  ) {
    super(what);
  }
}

/** For sound data that cannot be decoded here, and so stops as if cut. */
export function refusal(what: string, command: string): FrameFault {
  return new FrameFault('cut', what, `Pipe it in through "${command}".`);
}

export interface FrameCodec {
  name: string;
  /** Consumes one frame, or throws a FrameFault. */
  decode(bytes: ByteReader): AsyncGenerator<Uint8Array>;
}

/** One whose files are frame after frame. */
export interface StreamCodec extends FrameCodec {
  magic: Buffer;
  /** For frames that start in other ways too. */
  starts?(head: Buffer): boolean;
  lacksChecksum?(head: Buffer): boolean;
}

export interface Caution {
  /** How many bytes to hold back. */
  hold: number;
  /** Whether to decode a larger frame twice. */
  twice: boolean;
}

/**
 * An archive's members mostly have checksums of their own, so its bytes are let through even if their frame
 * fails. A member that has none asks here first, and gets a gap if they cannot be trusted.
 */
export interface Trust {
  doubt?: () => Promise<Gap | undefined>;
  /** That of the layer around this one, which bytes depend on unless they pass a checksum here. */
  outer?: Trust;
}

const FRAME_HEAD = 8;
const SEARCH_STEP = 256 << 10;

/** One frame after another. After a bad one, goes on at the next `magic`. */
export async function* decodeFrames(
  bytes: ByteReader,
  codec: StreamCodec,
  caution: Caution,
  trust: Trust,
): AsyncGenerator<Chunk> {
  let inGap = false;
  for (;;) {
    const { position } = bytes;
    const head = await bytes.peek(FRAME_HEAD);
    if (codec.starts?.(head) ?? startsWith(head, codec.magic)) {
      if (codec.lacksChecksum?.(head)) trust.doubt ??= trust.outer?.doubt;
      for await (const chunk of decodeFrame(bytes, codec, caution, trust)) {
        if (!(inGap && chunk instanceof Gap)) yield chunk;
        inGap = chunk instanceof Gap;
      }
      if (bytes.position === position) bytes.consume(1);
      continue;
    }
    const gap = head.length > 0 ? await skipToMagic(bytes, codec) : bytes.takeGap();
    if (!gap && head.length === 0) return;
    if (gap && !inGap) yield gap;
    inGap ||= gap !== undefined;
  }
}

/** Gives a gap unless all that it skipped is zeros, which pad a file. */
async function skipToMagic(bytes: ByteReader, { name, magic }: StreamCodec) {
  const ahead = await bytes.peek(SEARCH_STEP + magic.length);
  const found = ahead.indexOf(magic);
  const skipped = ahead.subarray(0, found < 0 ? SEARCH_STEP : found);
  bytes.consume(skipped.length);
  return skipped.some(Boolean) ? new Gap(`what follows the ${name} data is unreadable`) : undefined;
}

/** One frame's bytes, then a gap if it has a fault. */
export async function* decodeFrame(
  bytes: ByteReader,
  codec: FrameCodec,
  caution: Caution,
  trust: Trust,
): AsyncGenerator<Chunk> {
  const again = caution.twice && bytes.region && partOf(bytes.region, bytes.position);
  const held: Uint8Array[] = [];
  let size = 0;
  let fate: 'held' | 'passed' | 'dropped' = 'held';
  const holdsArchive = () => wrappingOf(Buffer.concat(held, BLOCK)) !== undefined;
  let verdict: Promise<Gap | undefined> | undefined;
  const check = async () => {
    if (again) verdict ??= findCorruption(new ByteReader(again), codec);
    return verdict;
  };

  try {
    for await (const chunk of codec.decode(bytes)) {
      if (fate === 'passed') yield chunk;
      if (fate !== 'held') continue;
      held.push(chunk);
      size += chunk.length;
      if (size <= caution.hold) continue;

      if (holdsArchive()) trust.doubt = check;
      fate = !holdsArchive() && (await check()) ? 'dropped' : 'passed';
      if (fate === 'passed') yield* held;
      held.length = 0;
    }
    yield* held;
  } catch (fault) {
    if (!(fault instanceof FrameFault)) throw fault;
    if (fault.kind === 'cut') trust.doubt ??= trust.outer?.doubt;
    else if (holdsArchive()) trust.doubt = async () => untrusted(fault);
    else if (fate !== 'passed') return yield untrusted(fault);
    yield* held;
    yield fault.kind === 'corrupt' && fate === 'passed' && !again
      ? passedOn(fault)
      : new Gap(fault.message, fault.remedy);
  }
}

export async function findFault(bytes: ByteReader, codec: FrameCodec): Promise<FrameFault | undefined> {
  try {
    for await (const _ of codec.decode(bytes));
  } catch (fault) {
    if (fault instanceof FrameFault) return fault;
    throw fault;
  }
  return undefined;
}

export async function findCorruption(bytes: ByteReader, codec: FrameCodec): Promise<Gap | undefined> {
  const fault = await findFault(bytes, codec);
  return fault?.kind === 'corrupt' ? untrusted(fault) : undefined;
}

function untrusted({ message }: FrameFault): Gap {
  return new Gap(
    `${message}, so none of its text can be trusted`,
    'Fetch the file again and rerun to fill the gap.',
  );
}

function passedOn({ message }: FrameFault): Gap {
  return new Gap(
    `${message}, and its text had already been passed on`,
    'Some of that may be altered: discard the result, fetch the file again and rerun.',
  );
}
