// Opening a file or a pipe as a ByteReader.
import { constants, createReadStream, openSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { messageOf, OldnewsError } from '../errors.js';
import { statSync } from '../stat.js';
import { ByteReader, type Region } from './byte-reader.js';
import { Gap } from './gap.js';
import type { InputOptions } from './options.js';
import { ownCopy } from './own-copy.js';
import { pathOf } from './paths.js';
import type { Source } from './sources.js';

export interface OpenSource {
  bytes: ByteReader;
  /** How far into the source reading has got. */
  reached(): number;
  close(): Promise<void>;
}

/** A gap if the file cannot be opened: one such among thousands should not stop the rest. */
export async function openSource({ input, size }: Source, options: InputOptions): Promise<OpenSource | Gap> {
  if (size === undefined) {
    const stream = input === '-' ? (options.stdin ?? process.stdin) : await openPipe(input);
    const bytes = new ByteReader(pipeChunks(input, stream, options.signal));
    return { bytes, reached: () => bytes.position, close: async () => void stream.destroy() };
  }

  const file = await open(pathOf(input)).catch(
    (error) =>
      new Gap(`it cannot be opened (${causeOf(error)})`, 'Put that right and rerun to fill the gap.'),
  );
  if (file instanceof Gap) return file;
  let reached = 0;
  const failed = (error: unknown) => unreadable(input, error);
  const read = async (offset: number, length: number) => {
    const bytes = Buffer.allocUnsafeSlow(Math.max(Math.min(length, size - offset), 0));
    let filled = 0;
    while (filled < bytes.length) {
      const { bytesRead } = await file
        .read(bytes, filled, bytes.length - filled, offset + filled)
        .catch(failed);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    reached = offset + filled;
    return bytes.subarray(0, filled);
  };
  return {
    bytes: new ByteReader(readingAhead({ size, read })),
    reached: () => reached,
    close: () => file.close(),
  };
}

const SMALL_READ = 32 << 10;
const READ_AHEAD = 256 << 10;

/**
 * An archive of tiny members takes thousands of reads, and each is a trip to another thread. So once small reads follow
 * closely on one another, they are served from one large one. A reader that seeks from header to header is spared that.
 */
function readingAhead({ size, read }: Region): Region {
  let held: { offset: number; bytes: Uint8Array } = { offset: -Infinity, bytes: new Uint8Array(0) };
  const readSmall = async (offset: number, length: number) => {
    let window = held;
    const end = window.offset + window.bytes.length;
    if (offset < window.offset || Math.min(offset + length, size) > end) {
      const follows = offset >= window.offset && offset <= end + SMALL_READ;
      window = { offset, bytes: await read(offset, follows ? READ_AHEAD : length) };
      held = window;
    }
    return ownCopy([window.bytes.subarray(offset - window.offset, offset - window.offset + length)]);
  };
  return { size, read: (offset, length) => (length <= SMALL_READ ? readSmall : read)(offset, length) };
}

/** A file stream waits for a FIFO in a thread that nothing can interrupt. Linux lets a socket poll it instead. */
async function openPipe(path: string): Promise<Readable> {
  if (process.platform !== 'linux' || !statSync(path).isFIFO()) return createReadStream(path);
  const { Socket } = await import('node:net');
  return new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
}

/** Ends as soon as the signal aborts, however silent the pipe. */
async function* pipeChunks(
  input: string,
  stream: Readable,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const stop = () => stream.destroy();
  if (signal?.aborted) return;
  signal?.addEventListener('abort', stop);
  try {
    for await (const chunk of stream) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
  } catch (error) {
    if (!signal?.aborted) unreadable(input, error);
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

/** `EACCES: permission denied`, without the call and path that follow. */
function causeOf(error: unknown): string {
  return messageOf(error).split(',')[0];
}

function unreadable(input: string, error: unknown): never {
  const message = `${input}: reading failed (${causeOf(error)}). Check the disk and run the command again.`;
  throw new OldnewsError(message, { cause: error });
}
