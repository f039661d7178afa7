// What mongodump writes, as JSON lines. A `.bson` file is one document after another, each led by its size. With
// `--archive` there is a magic number and then blocks, each a heading, documents and an end mark. The first block
// describes the collections, and each later one holds some documents of one collection or says that it has ended.
import { TextBuffer } from '../../arrow/cells/text-buffer.js';
import type { ByteReader } from '../../input/byte-reader.js';
import { type Chunk, Gap } from '../../input/gap.js';
import { LINE_FEED } from '../../input/text/bytes.js';
import { type Uncut, uncutOf, unlessDoubted } from '../../input/text/cutter.js';
import { writeDocument } from './json.js';
import { ARCHIVE_MAGIC, LARGEST_DOCUMENT, LEAST_DOCUMENT } from './start.js';

const END_MARK = -1;
const STEP = 1 << 20;

const FETCH_AGAIN = 'The documents before it were kept. Fetch the file again and rerun.';
const CUT = new Gap('the BSON is cut short', FETCH_AGAIN);

/** One text for a `.bson` file, and one for each block of an archive. `part` is its collection. */
export async function* openDump(member: Uncut): AsyncGenerator<{ text: Uncut; part?: string } | Gap> {
  const { bytes } = uncutOf(unlessDoubted(member));
  if (!(await bytes.peek(4)).equals(ARCHIVE_MAGIC))
    return yield { text: uncutOf(new Block(bytes, false).lines()) };

  bytes.consume(ARCHIVE_MAGIC.length);
  const unended = new Set<string>();
  while ((await bytes.peek(1)).length > 0) {
    const block = new Block(bytes, true);
    const heading = await block.next();
    const { db, collection, EOF } = heading instanceof Buffer ? parse(heading) : {};
    const part = `${db}.${collection}`;
    if (EOF) unended.delete(part);
    if (EOF === false && !collection?.startsWith('system.')) yield { part, text: uncutOf(block.lines()) };
    for (let document = await block.next(); document instanceof Buffer; document = await block.next()) {
      const described = collection === undefined ? parse(document) : {};
      if (described.collection !== undefined) unended.add(`${described.db}.${described.collection}`);
    }
    if (block.gap) return block.isReported ? undefined : yield block.gap;
  }
  const gap = bytes.takeGap() ?? (unended.size > 0 ? CUT : undefined);
  if (gap) yield gap;
}

function parse(document: Buffer): { db?: string; collection?: string; EOF?: boolean } {
  const out = new TextBuffer();
  return writeLine(document, out) ? JSON.parse(out.take().toString()) : {};
}

/** False, with nothing written, if the document is malformed. */
function writeLine(document: Buffer, out: TextBuffer): boolean {
  const { length } = out;
  try {
    writeDocument(document, 0, out);
    out.byte(LINE_FEED);
    return true;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    out.length = length;
    return false;
  }
}

/** A run of documents. Nothing shows where one starts but the size of the last, so a bad size ends the reading. */
class Block {
  gap?: Gap;
  isReported = false;
  private hasEnded = false;
  private count = 0;

  constructor(
    private readonly bytes: ByteReader,
    private readonly hasEndMark: boolean,
  ) {}

  /** Undefined at the end, which `gap` then explains if it came early. */
  async next(): Promise<Buffer | undefined> {
    const { bytes } = this;
    if (this.hasEnded) return undefined;
    const start = await bytes.peek(4);
    const size = start.length === 4 ? start.readInt32LE() : 0;
    this.count++;
    if (size >= LEAST_DOCUMENT && size <= LARGEST_DOCUMENT) {
      const document = await bytes.read(size);
      if (document.length === size) return document;
      this.gap = bytes.takeGap() ?? CUT;
    } else if (size === END_MARK && this.hasEndMark) bytes.consume(4);
    else if (start.length < 4)
      this.gap = bytes.takeGap() ?? (start.length > 0 || this.hasEndMark ? CUT : undefined);
    else
      this.gap = new Gap(
        `BSON document ${this.count} is damaged, or larger than the limit of 16 MiB`,
        FETCH_AGAIN,
      );
    this.hasEnded = true;
    return undefined;
  }

  async *lines(): AsyncGenerator<Chunk> {
    const out = new TextBuffer();
    this.count = 0;
    for (let document = await this.next(); document; document = await this.next()) {
      if (!writeLine(document, out)) {
        yield* [out.take(), new Gap(`BSON document ${this.count} is malformed`)];
      } else if (out.length >= STEP) yield out.take();
    }
    yield out.take();
    this.isReported = this.gap !== undefined;
    if (this.gap) yield this.gap;
  }
}
