import { createInflateRaw } from 'node:zlib';
import type { ByteReader } from './byte-reader.js';
import { FrameFault } from './frames.js';

/** Deflate expands at most a thousandfold, so this bounds what one step can give. */
const STEP = 64 << 10;

/** Consumes exactly one deflate stream. `name` is what to call it in a fault. */
export async function* inflate(
  bytes: Pick<ByteReader, 'peekSome' | 'consume'>,
  name: string,
): AsyncGenerator<Uint8Array> {
  const inflater = createInflateRaw({ chunkSize: 512 << 10 });
  const output: Buffer[] = [];
  let settle: (isSound: boolean) => void;
  inflater.on('data', (chunk) => output.push(chunk));
  inflater.on('error', () => settle(false));
  try {
    for (;;) {
      const input = (await bytes.peekSome()).subarray(0, STEP);
      const before = inflater.bytesWritten;
      const isSound = await new Promise<boolean>((resolve) => {
        settle = resolve;
        if (input.length > 0) inflater.write(input, (error) => resolve(!error));
        else inflater.end().on('end', () => resolve(true));
      });
      const used = inflater.bytesWritten - before;
      bytes.consume(used);
      yield* output.splice(0);
      if (!isSound && input.length > 0) throw new FrameFault('corrupt', `the ${name} data is malformed`);
      if (!isSound) throw new FrameFault('cut', `the ${name} data is cut short`);
      // It leaves input unused only when the stream has ended.
      if (used < input.length || input.length === 0) return;
    }
  } finally {
    inflater.destroy();
  }
}
