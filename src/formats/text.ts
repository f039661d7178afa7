// The one place where people's text files become UTF-8. A byte-order mark or the zeros of UTF-16 say what a
// file is. A legacy code page says nothing, so it is refused rather than guessed.
import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { codeOf, OldnewsError } from '../errors.js';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export const NOT_UTF8 = {
  cause: 'the text is not UTF-8, and may be in a legacy code page such as Windows-1252',
  remedy: 'Save the file as UTF-8, or convert it with "iconv -f WINDOWS-1252 -t UTF-8".',
};

const UTF8_MARK = Buffer.from('\uFEFF');

export const LINE_END = /\r\n|\n|\r/;

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Text as UTF-8 with no byte-order mark, chunk for chunk. What is not UTF-16 goes through unchecked. */
export async function* toUtf8(chunks: Chunks): AsyncGenerator<Buffer> {
  let head: Buffer = Buffer.alloc(0);
  let convert: Converter | undefined;
  for await (const chunk of chunks) {
    if (convert) {
      yield convert(bufferOf(chunk));
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length < (head[0] === UTF8_MARK[0] ? UTF8_MARK.length : 2)) continue;
    convert = converterFor(head);
    yield convert(UTF8_MARK.equals(head.subarray(0, 3)) ? head.subarray(3) : head);
  }
  const rest = convert ? convert() : head;
  if (rest.length > 0) yield rest;
}

/** Called with nothing at the end of the text. */
type Converter = (bytes?: Buffer) => Buffer;

function converterFor([first, second]: Buffer): Converter {
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (!isLittle && !isBig) return (bytes) => bytes ?? Buffer.alloc(0);
  const decoder = new TextDecoder(isLittle ? 'utf-16le' : 'utf-16be');
  return (bytes) => Buffer.from(decoder.decode(bytes, { stream: bytes !== undefined }));
}

/** A whole file, which may be a pipe such as `<(command)`. */
export async function readText(path: string): Promise<string> {
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of toUtf8(createReadStream(path))) chunks.push(chunk);
  } catch (error) {
    // The system's error names no path when reading, rather than opening, fails.
    if (codeOf(error) === 'EISDIR')
      throw new OldnewsError(`${path}: this is a folder, and a file is needed.`);
    throw error;
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.includes(0)) {
    throw new OldnewsError(`${path}: this is not a text file. Save it as plain text or CSV, in UTF-8.`);
  }
  if (isUtf8(bytes)) return bytes.toString();
  const lines = bytes.toString('latin1').split(LINE_END);
  const line = 1 + lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1')));
  throw new OldnewsError(`${path}: line ${line}: ${NOT_UTF8.cause}. ${NOT_UTF8.remedy}`);
}
