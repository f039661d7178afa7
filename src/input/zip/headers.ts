// What a zip says of its entries. It says it twice: in the directory, which yauzl reads, and before each entry.
import { isUtf8 } from 'node:buffer';
import yauzl from 'yauzl';
import type { ByteReader, Region } from '../byte-reader.js';
import { type Facts, FIELD, HEADER_SIZE } from './records.js';

const FLAG = { encrypted: 1, descriptor: 8 };
const ZIP64_FIELD = 1;
const IN_ZIP64_FIELD = 0xffffffff;

export interface Directory {
  /** By where their headers start, in that order. */
  entries: Map<number, Facts>;
  isWhole: boolean;
}

/** As much of the directory as can be read. A pipe has none until it is too late. */
export async function readDirectory(region: Region | undefined): Promise<Directory> {
  const entries: [number, Facts][] = [];
  const directory = (isWhole: boolean) => ({ entries: new Map(entries.sort(([a], [b]) => a - b)), isWhole });
  if (!region) return directory(false);
  try {
    // Nothing is ever written under these names, so they need not be safe paths.
    const options = { decodeStrings: false, validateEntrySizes: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(new RegionReader(region), region.size, options);
    for await (const entry of zip.eachEntry()) {
      const facts = {
        name: nameOf(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields),
        isEncrypted: entry.isEncrypted(),
        method: entry.compressionMethod,
        size: entry.compressedSize,
        crc: entry.crc32,
        plainSize: entry.uncompressedSize,
      };
      entries.push([entry.relativeOffsetOfLocalHeader, facts]);
    }
    return directory(true);
  } catch {
    return directory(false);
  }
}

/** yauzl reads twice for each entry, a few bytes at a time. */
const READ_AHEAD = 256 << 10;

class RegionReader extends yauzl.RandomAccessReader {
  private start = 0;
  private bytes: Uint8Array = new Uint8Array(0);

  constructor(private readonly region: Region) {
    super();
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, length?: number) => void,
  ): void {
    this.bytesAt(position, length)
      .then((bytes) => {
        target.set(bytes, offset);
        done(null, bytes.length);
      })
      .catch(done);
  }

  private async bytesAt(position: number, length: number): Promise<Uint8Array> {
    if (position >= this.region.size) return new Uint8Array(0);
    if (position < this.start || position + length > this.start + this.bytes.length) {
      this.bytes = await this.region.read(position, length + READ_AHEAD);
      this.start = position;
    }
    return this.bytes.subarray(position - this.start, position - this.start + length);
  }
}

/** Consumes an entry's header, whatever its signature. Undefined, with nothing consumed, if it is cut short. */
export async function readHeader(bytes: ByteReader): Promise<Facts | undefined> {
  const fixed = await bytes.peek(HEADER_SIZE);
  if (fixed.length < HEADER_SIZE) return undefined;
  const nameEnd = HEADER_SIZE + fixed.readUInt16LE(FIELD.nameLength);
  const length = nameEnd + fixed.readUInt16LE(FIELD.extraLength);
  const header = await bytes.peek(length);
  if (header.length < length) return undefined;
  bytes.consume(length);

  const flags = header.readUInt16LE(FIELD.flags);
  const extras = extrasOf(header.subarray(nameEnd));
  return {
    name: nameOf(flags, header.subarray(HEADER_SIZE, nameEnd), extras),
    isEncrypted: (flags & FLAG.encrypted) !== 0,
    method: header.readUInt16LE(FIELD.method),
    ...(flags & FLAG.descriptor ? {} : { size: sizeOf(header, extras), crc: header.readUInt32LE(FIELD.crc) }),
  };
}

function extrasOf(bytes: Buffer): yauzl.ExtraField[] {
  try {
    return yauzl.parseExtraFields(bytes);
  } catch {
    // Some programs pad a header with bytes that are no fields.
    return [];
  }
}

function sizeOf(header: Buffer, extras: yauzl.ExtraField[]): number {
  const size = header.readUInt32LE(FIELD.size);
  const wide = extras.find(({ id }) => id === ZIP64_FIELD)?.data;
  if (size !== IN_ZIP64_FIELD || !wide || wide.length < 8) return size;
  // It follows the uncompressed size, if that is there too.
  return Number(wide.readBigUInt64LE(wide.length < 16 ? 0 : 8));
}

/** Info-ZIP and macOS write UTF-8 without the flag that says so. */
function nameOf(flags: number, name: Buffer, extras: yauzl.ExtraField[]): string {
  return isUtf8(name) ? name.toString() : yauzl.getFileNameLowLevel(flags, name, extras, true);
}
