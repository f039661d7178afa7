// One zip entry's data: where it ends, and what it decodes to.
import { crc32 } from 'node:zlib';
import type { ByteReader } from '../byte-reader.js';
import { type FrameCodec, FrameFault } from '../frames.js';
import { Gap } from '../gap.js';
import { inflate } from '../inflate.js';
import { type Facts, findRecord, SIGNATURE, startsRecord, wordAt } from './records.js';

export const METHOD = { stored: 0, deflate: 8, bzip2: 12 };
const OTHER_METHODS: Record<number, string> = {
  9: 'Deflate64',
  14: 'LZMA',
  93: 'zstd',
  95: 'xz',
  98: 'PPMd',
};

/** With a signature or without, and with sizes of four bytes or eight. */
const DESCRIPTOR_LENGTHS = [16, 24, 12, 20];
const UNSIGNED_LENGTHS = [12, 20];
/** The longest descriptor, and the signature after it. */
const MARGIN = 28;
const STEP = 64 << 10;

/** Why an entry cannot be read at all, if it cannot. */
export function refusalOf({ isEncrypted, method }: Facts): Gap | undefined {
  const remedy = 'Unpack the archive with another program and read what it holds.';
  if (isEncrypted) return new Gap('the zip entry is encrypted', remedy);
  if (Object.values(METHOD).includes(method)) return undefined;
  const name = OTHER_METHODS[method] ?? `method ${method}`;
  return new Gap(`the zip entry is compressed with ${name}, which oldnews does not read in a zip`, remedy);
}

/** A view of the archive's bytes that stops at the end of the data which starts here. */
export class EntryData {
  /** Whether the end has been reached, as opposed to a cut. */
  hasEnded = false;
  private readonly start: number;

  constructor(
    private readonly bytes: ByteReader,
    private readonly size: number | undefined,
  ) {
    this.start = bytes.position;
  }

  async peekSome(): Promise<Buffer> {
    const { bytes, size } = this;
    const done = bytes.position - this.start;
    if (size !== undefined) {
      this.hasEnded = done === size;
      return bytes.peekSome(size - done);
    }
    const ahead = await bytes.peek(STEP + MARGIN);
    const end = findDescriptor(ahead, done);
    this.hasEnded = end === 0;
    return ahead.subarray(0, end >= 0 ? end : ahead.length < STEP + MARGIN ? ahead.length : STEP);
  }

  consume(length: number): void {
    this.bytes.consume(length);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (let chunk = await this.peekSome(); chunk.length > 0; chunk = await this.peekSome()) {
      this.consume(chunk.length);
      yield chunk;
    }
  }
}

/** A descriptor states how much data lies before it, which tells it from those of a zip inside that data. */
function findDescriptor(ahead: Buffer, before: number): number {
  const fits = (start: number, sizeAt: number) =>
    start >= 0 && wordAt(ahead, start + sizeAt) === (before + start) % 2 ** 32;
  const startAt = (at: number) => {
    if (wordAt(ahead, at) === SIGNATURE.descriptor) return fits(at, 8) ? at : -1;
    const starts = startsRecord(ahead, at) ? UNSIGNED_LENGTHS.map((length) => at - length) : [];
    return starts.find((start) => fits(start, 4)) ?? -1;
  };
  const found = findRecord(ahead, (at) => startAt(at) >= 0);
  return found < 0 ? -1 : startAt(found);
}

export async function skipDescriptor(bytes: ByteReader): Promise<void> {
  const ahead = await bytes.peek(MARGIN);
  bytes.consume(DESCRIPTOR_LENGTHS.find((length) => startsRecord(ahead, length)) ?? 0);
}

/** For stored and deflated data. It leaves any descriptor unconsumed. */
export function entryCodec(facts: Facts): FrameCodec {
  return { name: 'zip', decode: (bytes) => decode(bytes, facts) };
}

async function* decode(bytes: ByteReader, facts: Facts): AsyncGenerator<Uint8Array> {
  const data = new EntryData(bytes, facts.size);
  const cut = new FrameFault('cut', 'the zip entry is cut short');
  let crc = 0;
  try {
    for await (const chunk of facts.method === METHOD.deflate ? inflate(data, 'zip') : data) {
      crc = crc32(chunk, crc);
      yield chunk;
    }
  } catch (fault) {
    if (!(fault instanceof FrameFault)) throw fault;
    throw fault.kind === 'cut' && !data.hasEnded
      ? cut
      : new FrameFault('corrupt', 'the zip entry is malformed');
  }
  if (facts.method !== METHOD.deflate && !data.hasEnded) throw cut;

  const descriptor = facts.crc === undefined ? await bytes.peek(8) : undefined;
  if (descriptor && descriptor.length < 8) throw cut;
  const stated = descriptor ? [wordAt(descriptor, 0), wordAt(descriptor, 4)] : [facts.crc];
  if (!stated.includes(crc)) throw new FrameFault('corrupt', 'the zip entry fails its checksum');
}
