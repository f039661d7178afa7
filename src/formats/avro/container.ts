// The object container file: a header, then blocks of records, each closed by the header's sync marker.
// avsc's own file decoder ends quietly at a cut, so the blocks are framed here and avsc decodes the parts.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import avro from 'avsc';
import { messageOf, OldnewsError } from '../../errors.js';
import { CODEC_NAMES, loadCodec } from './codecs.js';
import { parseSchema } from './schema.js';

const MAGIC = Buffer.from('Obj\x01', 'latin1');
const SYNC_BYTES = 16;
const FIRST_READ = 4096;

const METADATA = avro.Type.forSchema({ type: 'map', values: 'bytes' });
const BLOCK_START = avro.Type.forSchema({
  type: 'record',
  name: 'BlockStart',
  fields: ['rows', 'size'].map((name) => ({ name, type: 'long' })),
});
const LONGEST_BLOCK_START = 20;
const BLOCKS_AHEAD = 16;

export interface AvroFile {
  path: string;
  size: number;
  type: avro.Type;
  codec: string;
  sync: Buffer;
  firstBlockAt: number;
}

export interface Block {
  /** Counted from 1. */
  number: number;
  rows: number;
  bytes: Buffer;
}

export function damaged(path: string, cause: string): OldnewsError {
  return new OldnewsError(`${path}: ${cause}. Copy or write the file again.`);
}

/** Reads a file's header. Gives nothing for a file that does not start as Avro does. */
export function openAvro(path: string): AvroFile | undefined {
  const fd = openSync(path, 'r');
  try {
    const { size } = fstatSync(fd);
    if (!readAt(fd, 0, MAGIC.length).equals(MAGIC)) return undefined;
    for (let length = FIRST_READ; ; length *= 4) {
      const header = parseHeader(path, readAt(fd, 0, Math.min(length, size)));
      if (header) return { path, size, ...header };
      if (length >= size) throw damaged(path, 'the file is cut short in its header');
    }
  } finally {
    closeSync(fd);
  }
}

/** Gives nothing if the header goes on beyond `bytes`. */
function parseHeader(path: string, bytes: Buffer): Omit<AvroFile, 'path' | 'size'> | undefined {
  const { value, offset } = attempt(path, 'its header is damaged', () =>
    METADATA.decode(bytes, MAGIC.length),
  );
  const firstBlockAt = offset + SYNC_BYTES;
  if (offset < 0 || firstBlockAt > bytes.length) return undefined;

  const metadata: Record<string, Buffer | undefined> = value;
  const codec = metadata['avro.codec']?.toString() || 'null';
  if (!CODEC_NAMES.includes(codec)) {
    throw new OldnewsError(
      `${path}: "${codec}" is not an Avro codec. Write it with one of ${CODEC_NAMES.join(', ')}.`,
    );
  }
  const type = attempt(path, 'its schema cannot be read', () =>
    parseSchema(`${metadata['avro.schema'] ?? ''}`),
  );
  return { type, codec, sync: bytes.subarray(offset, firstBlockAt), firstBlockAt };
}

/** The file's blocks, decompressed. Some are begun ahead, as deflate runs on other threads. */
export async function* readBlocks(file: AvroFile): AsyncGenerator<Block> {
  const decompress = await loadCodec(file.codec);
  async function blockOf(number: number, rows: number, stored: Buffer): Promise<Block> {
    try {
      const plain = await decompress(stored);
      return { number, rows, bytes: Buffer.from(plain.buffer, plain.byteOffset, plain.length) };
    } catch (error) {
      throw damaged(file.path, `${file.codec} block ${number} is damaged (${messageOf(error)})`);
    }
  }

  const begun: Promise<Block>[] = [];
  for (const { number, rows, read } of storedBlocks(file)) {
    const block = blockOf(number, rows, read());
    // Its error is thrown when its turn comes, and until then must not count as unhandled.
    block.catch(() => {});
    if (begun.push(block) > BLOCKS_AHEAD) yield* begun.splice(0, 1);
  }
  yield* begun;
}

/** Walks the file's framing. A block's own bytes are read only if they are asked for, before the next is. */
export function* storedBlocks({ path, size, sync, firstBlockAt }: AvroFile) {
  const fd = openSync(path, 'r');
  try {
    for (let at = firstBlockAt, number = 1; at < size; number++) {
      const start = readAt(fd, at, LONGEST_BLOCK_START);
      const { value, offset } = attempt(path, `block ${number} is damaged`, () => BLOCK_START.decode(start));
      const end = offset < 0 ? Infinity : at + offset + value.size + SYNC_BYTES;
      if (end > size) throw damaged(path, `the file is cut short in block ${number}`);
      if (value.rows < 0 || value.size < 0) throw damaged(path, `block ${number} has a negative length`);
      if (!readAt(fd, end - SYNC_BYTES, SYNC_BYTES).equals(sync)) {
        throw damaged(path, `block ${number} has a bad sync marker`);
      }
      yield { number, rows: value.rows as number, read: () => readAt(fd, at + offset, value.size) };
      at = end;
    }
  } finally {
    closeSync(fd);
  }
}

function readAt(fd: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(fd, bytes, 0, length, position));
}

/** Turns a decoder's error into one that names the file. */
export function attempt<T>(path: string, cause: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof OldnewsError ? error : damaged(path, `${cause} (${messageOf(error)})`);
  }
}
