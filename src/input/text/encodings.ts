// The one place where people's text becomes UTF-8. A byte-order mark, or the zero halves of its first characters, tell
// UTF-16, which PowerShell's ">" and Excel's "Unicode Text" write. Windows-1252 has no such sign, so it is assumed
// only for bytes that cannot be UTF-8.
import { isUtf8 } from 'node:buffer';
import { ByteReader } from '../byte-reader.js';
import { type Chunk, Gap } from '../gap.js';

type Encoding = 'utf-16le' | 'utf-16be';

const UTF8_MARK = Buffer.from('\uFEFF');

/** The text as UTF-8 with no byte-order mark. What is not UTF-16 goes through unchecked. */
export async function asUtf8(bytes: ByteReader): Promise<ByteReader> {
  // A live pipe may send one short line and then fall silent.
  const head = await bytes.peek(4, ([a, b]) => a > 0 && a < 0x80 && b > 0);
  const encoding = utf16Of(head);
  if (encoding) return new ByteReader(fromUtf16(bytes, encoding));
  if (UTF8_MARK.equals(head.subarray(0, UTF8_MARK.length))) bytes.consume(UTF8_MARK.length);
  return bytes;
}

function utf16Of([a, b, c, d]: Uint8Array): Encoding | undefined {
  if ((a === 0xff && b === 0xfe) || (isAscii(a) && b === 0 && c > 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && isAscii(b) && d > 0)) return 'utf-16be';
  return undefined;
}

const isAscii = (byte: number) => byte >= 0x09 && byte < 0x7f;

async function* fromUtf16(chunks: AsyncIterable<Chunk>, encoding: Encoding): AsyncGenerator<Chunk> {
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

/** JSON and CSV are mostly ASCII, so the zero bytes show which half of a character is which. */
function startsMidCharacter(chunk: Uint8Array, encoding: Encoding): boolean {
  const zeros = [0, 0];
  for (const [at, byte] of chunk.subarray(0, 4096).entries()) if (byte === 0) zeros[at & 1]++;
  return zeros[0] > zeros[1] === (encoding === 'utf-16le');
}

/** What Windows-1252 has from 0x80 to 0x9f, where it differs from Latin-1. Some versions of Node confuse the two. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** For bytes that are not UTF-8. Where most of them are, as in a text cut in mid-character, those stay as they are. */
export function fromWindows1252(bytes: Uint8Array): Buffer {
  const text = Buffer.from(bytes).toString('latin1');
  const isSound = (run: string) => isUtf8(Buffer.from(run, 'latin1'));
  const runs = text.match(NOT_ASCII) ?? [];
  const isMixed = 2 * runs.filter(isSound).length > runs.length;
  const convert = (run: string) =>
    isMixed && isSound(run)
      ? Buffer.from(run, 'latin1').toString()
      : run.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
  return Buffer.from(text.replace(NOT_ASCII, convert));
}

/** Another code page would be misread, so whoever reads text in this way says so. */
export const READ_AS_1252 =
  'text that is not UTF-8 was read as Windows-1252. If it is in another code page, convert it with iconv.';
