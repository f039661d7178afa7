// The entries of a zip, in the order in which they lie. The directory and an entry's own header each stand in
// for the other where that is damaged, and the headers alone serve on a pipe.
import type { ByteReader } from '../byte-reader.js';
import type { Entry } from '../entry.js';
import type { Caution, Trust } from '../frames.js';
import { Gap } from '../gap.js';
import { choose, open } from './content.js';
import { skipDescriptor } from './data.js';
import { readDirectory, readHeader } from './headers.js';
import {
  findRecord,
  HEADER_SIZE,
  isHeader,
  isMissigned,
  SIGNATURE,
  startsDirectory,
  wordAt,
} from './records.js';

const SEARCH_STEP = 256 << 10;

export async function* zipEntries(bytes: ByteReader, caution: Caution, outer: Trust): AsyncGenerator<Entry> {
  const directory = await readDirectory(bytes.region);
  const listed = [...directory.entries.keys()].reverse();
  let after = 'at the start';
  let closed = false;
  /** Whether the bytes here belong to damage that has been reported. */
  let inGap = false;
  if (wordAt(await bytes.peek(4), 0) === SIGNATURE.descriptor) bytes.consume(4);

  for (;;) {
    const offset = bytes.position;
    const head = await bytes.peek(HEADER_SIZE);
    const inDirectory = directory.entries.get(offset);
    const isSigned = wordAt(head, 0) === SIGNATURE.header;
    const header = isSigned || (!closed && isMissigned(head)) ? await readHeader(bytes) : undefined;
    if (header) {
      const facts = await choose(bytes, header, inDirectory);
      const content = await open(bytes, facts, caution, outer);
      if (facts.size !== 0) yield { offset, name: facts.name, ...content.entry };
      inGap = !(await content.finish());
      if (header.size === undefined) await skipDescriptor(bytes);
      after = `after ${facts.name}`;
      closed = false;
      continue;
    }

    while ((listed.at(-1) ?? Infinity) <= offset) listed.pop();
    const isAtEnd = await skipToRecord(bytes, listed.at(-1));
    const isStopped = !isAtEnd && (await bytes.peek(1)).length === 0;
    const gap = isStopped ? bytes.takeGap() : undefined;
    if (gap) yield { offset, gap };
    else if (inDirectory) yield { offset, gap: new Gap(`the zip header of ${inDirectory.name} is damaged`) };
    else if (!closed && !directory.isWhole) {
      if (isStopped) yield { offset, gap: new Gap(`the zip archive is cut short ${after}`) };
      else if (!inGap && !startsDirectory(head))
        yield { offset, gap: new Gap(`the zip header ${after} is damaged`) };
    }
    if (isStopped && !gap) return;
    // The one report of a gap stands for the archive's end too, if that went with the rest.
    closed ||= isAtEnd || gap !== undefined;
  }
}

/** Goes to the next header, or `listed`, or just past the signature of the archive's end. True for the last. */
async function skipToRecord(bytes: ByteReader, listed = Infinity): Promise<boolean> {
  const start = bytes.position;
  for (;;) {
    const ahead = await bytes.peek(SEARCH_STEP + HEADER_SIZE);
    const isEnd = (at: number) => wordAt(ahead, at) === SIGNATURE.end;
    const found = findRecord(
      ahead,
      (at) => isEnd(at) || (bytes.position + at > start && isHeader(ahead, at)),
    );
    const isLast = found >= 0 || ahead.length < SEARCH_STEP + HEADER_SIZE;
    const length = found >= 0 ? found + (isEnd(found) ? 4 : 0) : isLast ? ahead.length : SEARCH_STEP;
    const isListed = bytes.position + length >= listed;
    bytes.consume(isListed ? listed - bytes.position : length);
    if (isListed || isLast) return !isListed && isEnd(found);
  }
}
