// Reads columns of one stored file, and checks every byte before it is used. A file with a seal is checked in the
// blocks that are read. One without, as the first release wrote them, is checked whole.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { footerOf } from '../arrow/parquet-format.js';
import { ParquetPages } from '../arrow/parquet-pages.js';
import { type Layout, nullColumn, type PlainColumn } from '../arrow/plain.js';
import { codeOf, messageOf, OldnewsError } from '../errors.js';
import { DELETE_COLUMNS, TWEET_COLUMNS } from '../tweet/columns.js';
import { areSound, BLOCK, readSeal, type Seal } from './seal.js';

export const COLUMN_KINDS: Layout = { ...DELETE_COLUMNS, ...TWEET_COLUMNS };

export interface PartPlace {
  /** Where the file is, not its path within the store. */
  path: string;
  /** What the catalog recorded. Without it, only the file's own seal is checked. */
  crc32?: number;
}

export interface PartReader {
  length: number;
  names: string[];
  /** The given rows, which are in ascending order, or all. A column that the file lacks is null. */
  column(name: string, rows?: Uint32Array): PlainColumn;
}

const FAILS = 'it fails its checksum';

/** Lends the open file to `use`. Damage is an `OldnewsError` whose `path` is the file's. */
export function withPart<T>(place: PartPlace, use: (part: PartReader) => T): T {
  const descriptor = explained(place, () => openSync(place.path, 'r'));
  try {
    const pages = explained(place, () => pagesOf(descriptor, place));
    const { length, names } = pages;
    return use({
      length,
      names,
      column: (name, rows) =>
        names.includes(name)
          ? explained(place, () => pages.column(name, COLUMN_KINDS[name], rows))
          : nullColumn(COLUMN_KINDS[name], rows?.length ?? length),
    });
  } finally {
    closeSync(descriptor);
  }
}

function pagesOf(descriptor: number, place: PartPlace): ParquetPages {
  const read = (start: number, end: number) => readInto(Buffer.allocUnsafe(end - start), descriptor, start);
  const { size } = fstatSync(descriptor);
  const seal = readSeal(size, read);
  const whole = seal ? undefined : read(0, size);
  if (place.crc32 !== undefined && place.crc32 !== (seal?.crc32 ?? crc32(whole as Buffer)))
    throw new Error(FAILS);
  if (seal) return new ParquetPages(seal.footer, blockReader(descriptor, seal));
  return new ParquetPages(footerOf(whole as Buffer), (start, end) => (whole as Buffer).subarray(start, end));
}

/** Keeps the blocks that it read last, since a page starts in the block where the page before it ends. */
function blockReader(descriptor: number, seal: Seal): (start: number, end: number) => Uint8Array {
  let buffer = Buffer.alloc(0);
  let [from, to] = [0, 0];
  return (start, end) => {
    if (start < from || end > to) {
      const first = start - (start % BLOCK);
      const kept = buffer.subarray(first - from, first >= from && first < to ? to - from : first - from);
      [from, to] = [first, Math.min(Math.ceil(end / BLOCK) * BLOCK, seal.bodyLength)];
      if (buffer.length < to - from) buffer = Buffer.allocUnsafeSlow(2 * (to - from));
      buffer.set(kept);
      const fresh = readInto(buffer.subarray(kept.length, to - from), descriptor, from + kept.length);
      if (!areSound(seal, (from + kept.length) / BLOCK, fresh)) throw new Error(FAILS);
    }
    return new Uint8Array(buffer.buffer, start - from, end - start);
  };
}

function readInto(buffer: Buffer, descriptor: number, position: number): Buffer {
  for (let done = 0; done < buffer.length; ) {
    const count = readSync(descriptor, buffer, done, buffer.length - done, position + done);
    if (count === 0) throw new Error('it is cut short');
    done += count;
  }
  return buffer;
}

function explained<T>({ path }: PartPlace, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    // A refusal of the system, such as a lack of permission, says nothing about the file.
    if (/^E(?!NOENT|RR_|IO)/.test(codeOf(cause) ?? '')) throw cause;
    const gone = codeOf(cause) === 'ENOENT' && (cause as NodeJS.ErrnoException).path === path;
    const fault = gone ? 'it is missing' : messageOf(cause);
    const message = `${path} cannot be read: ${fault}. Run "oldnews verify" to check the store.`;
    throw Object.assign(new OldnewsError(message, { cause }), { path });
  }
}
