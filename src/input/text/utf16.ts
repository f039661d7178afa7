// UTF-16, as PowerShell's ">" writes it, turned into UTF-8.
import { type Chunk, Gap } from '../gap.js';

type Encoding = 'utf-16le' | 'utf-16be';

/** By its byte-order mark, or by the zero halves of its first characters, which in JSON are ASCII. */
export function utf16Of([a, b, c, d]: Uint8Array): Encoding | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return undefined;
}

export async function* fromUtf16(chunks: AsyncIterable<Chunk>, encoding: Encoding): AsyncGenerator<Chunk> {
  const decoder = new TextDecoder(encoding);
  let afterGap = false;
  for await (const chunk of chunks) {
    if (chunk instanceof Gap) {
      decoder.decode();
      yield chunk;
    } else {
      const start = afterGap && startsMidCharacter(chunk, encoding) ? 1 : 0;
      yield Buffer.from(decoder.decode(chunk.subarray(start), { stream: true }));
    }
    afterGap = chunk instanceof Gap;
  }
}

/** JSON is mostly ASCII, so the zero bytes show which half of a character is which. */
function startsMidCharacter(chunk: Uint8Array, encoding: Encoding): boolean {
  const zeros = [0, 0];
  for (const [at, byte] of chunk.subarray(0, 4096).entries()) if (byte === 0) zeros[at & 1]++;
  return zeros[0] > zeros[1] === (encoding === 'utf-16le');
}
