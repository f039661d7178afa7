// A small text file, such as a list of words or a table of counts, read whole. A legacy code page is refused here,
// since a wrong guess would change what the words match.
import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { codeOf, OldnewsError } from '../errors.js';
import { ByteReader } from '../input/byte-reader.js';
import { asUtf8 } from '../input/text/encodings.js';

const NOT_UTF8 =
  'the text is not UTF-8, and may be in a legacy code page such as Windows-1252. ' +
  'Save the file as UTF-8, or convert it with "iconv -f WINDOWS-1252 -t UTF-8".';

export const LINE_END = /\r\n|\n|\r/;

/** A whole file, which may be a pipe such as `<(command)`. */
export async function readText(path: string): Promise<string> {
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of await asUtf8(new ByteReader(createReadStream(path))))
      chunks.push(chunk as Buffer);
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
  throw new OldnewsError(`${path}: line ${line}: ${NOT_UTF8}`);
}
