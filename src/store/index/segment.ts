// A segment is one file of the index: the counts of one kind of term in some stored files of one month. It never
// changes once it is written. In order, it holds:
//
//   blocks      runs of entries of about 8 kB, in the byte order of their terms, each term with its cells
//   directory   an entry for each block: its first term, its size and its CRC-32
//   leaders     an entry for each of the most used terms: its total
//   stripes     three 32-bit integers a stripe: its file, its zone and its hour
//   header      JSON, then its length and its CRC-32
//
// A zone is 8,192 rows of a stored file, and a stripe is the tweets of one hour within a zone. So the same cells say
// both when a term was used and where to look for it.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { compareSpans, copyOf, type Span, spanOf } from '../../arrow/span.js';
import { OldnewsError } from '../../errors.js';
import { appendToFile, type Staged } from '../../owned-files.js';
import { type CellWriter, EntryReader, EntryWriter, readVarint } from './entries.js';

export const ZONE_ROWS = 8192;

/** The places of a stripe's three numbers. The file is a place in the header's list, and hours count from 1970. */
export const STRIPE = { file: 0, zone: 1, hour: 2, size: 3 } as const;

const BLOCK_BYTES = 8 << 10;
const WRITE_BYTES = 4 << 20;
const LEADERS = 2000;
const TAIL = 8;

/** Where some bytes start and end, and their CRC-32. */
type Section = [number, number, number];

export interface Header {
  /** The stored files that it covers, each by its `fileKey`. */
  files: string[];
  /** In lower case. A cell has a place in this list, and the empty code is for tweets that have none. */
  languages: string[];
  terms: number;
  cells: number;
  /** No term that is not among the leaders has a greater total. */
  floor: number;
  sections: Record<'directory' | 'leaders' | 'stripes', Section>;
}

/** A segment that is damaged, or that another process has just replaced. Building it again mends either. */
export class BadSegment extends OldnewsError {
  /** What tells it apart once it has come from another thread. */
  static readonly CODE = 'BAD_SEGMENT';
  readonly code = BadSegment.CODE;

  constructor(readonly path?: string) {
    super(
      `${path ?? 'a file of the index'} is damaged, or was replaced while it was read. Run the command again.`,
    );
  }
}

export class Segment {
  readonly header: Header;
  readonly bytes: number;
  private directory?: { first: Span; section: Section }[];
  private stripeTable?: Int32Array;

  constructor(readonly path: string) {
    [this.header, this.bytes] = this.reading((descriptor) => {
      const { size } = fstatSync(descriptor);
      const tail = Buffer.alloc(TAIL);
      readSync(descriptor, tail, 0, TAIL, size - TAIL);
      const json = checked(descriptor, [
        size - TAIL - tail.readUInt32LE(0),
        size - TAIL,
        tail.readUInt32LE(4),
      ]);
      return [JSON.parse(Buffer.from(json.buffer).toString()), size];
    });
  }

  get stripes(): Int32Array {
    this.stripeTable ??= new Int32Array(this.read(this.header.sections.stripes).buffer);
    return this.stripeTable;
  }

  /** The term's cells, if it has any. */
  find(term: Span): Span | undefined {
    const { blocks } = this;
    let [low, high] = [0, blocks.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compareSpans(blocks[middle].first, term) <= 0) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return undefined;
    for (const entry = new EntryReader().open(this.read(blocks[low - 1].section)); entry.next(); ) {
      const order = compareSpans(entry.term, term);
      if (order >= 0) return order === 0 ? entry.payload : undefined;
    }
    return undefined;
  }

  /** Steps through every term in order. */
  entries(): Pick<EntryReader, 'term' | 'payload' | 'next'> {
    const reader = new EntryReader();
    const { blocks } = this;
    let block = 0;
    return {
      term: reader.term,
      payload: reader.payload,
      next: () =>
        reader.next() || (block < blocks.length && reader.open(this.read(blocks[block++].section)).next()),
    };
  }

  forEachLeader(visit: (term: Span, total: number) => void): void {
    for (const entry = new EntryReader().open(this.read(this.header.sections.leaders)); entry.next(); )
      visit(entry.term, readVarint(entry.payload));
  }

  /** Reads all of it, so that no damage is left to be met later. */
  check(): void {
    const sections = [...this.blocks.map(({ section }) => section), ...Object.values(this.header.sections)];
    this.reading((descriptor) => {
      for (const section of sections) checked(descriptor, section);
    });
  }

  private get blocks() {
    if (this.directory) return this.directory;
    const entry = new EntryReader().open(this.read(this.header.sections.directory));
    this.directory = [];
    for (let start = 0; entry.next(); ) {
      const end = start + readVarint(entry.payload);
      this.directory.push({
        first: spanOf(copyOf(entry.term)),
        section: [start, end, readVarint(entry.payload)],
      });
      start = end;
    }
    return this.directory;
  }

  private read(section: Section): Uint8Array {
    return this.reading((descriptor) => checked(descriptor, section));
  }

  /** A question may touch thousands of segments, so none is kept open. */
  private reading<T>(read: (descriptor: number) => T): T {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.path, 'r');
      return read(descriptor);
    } catch {
      throw new BadSegment(this.path);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
}

function checked(descriptor: number, [start, end, checksum]: Section): Uint8Array {
  if (start < 0) throw new RangeError('the section lies outside the file');
  const bytes = new Uint8Array(end - start);
  readSync(descriptor, bytes, 0, bytes.length, start);
  if (crc32(bytes) !== checksum) throw new Error('the section fails its checksum');
  return bytes;
}

/** Writes a segment as its terms come, so that one of any size takes little memory. It is not synced. */
export class SegmentWriter {
  private readonly block = new EntryWriter();
  private readonly directory = new EntryWriter();
  private first = spanOf(new Uint8Array(0));
  private leaders: { term: Span; total: number }[] = [];
  private readonly counts = { terms: 0, cells: 0, floor: 0 };
  private readonly unwritten: Uint8Array[] = [];
  private size = 0;
  private written = 0;

  constructor(private readonly staged: Staged) {}

  /** Terms must come in byte order. The cells are cleared for the next. */
  add(term: Span, cells: CellWriter): void {
    if (cells.count === 0) return;
    if (this.block.size === 0) this.first = spanOf(copyOf(term));
    this.block.add(term, cells.payload);
    this.counts.terms++;
    this.counts.cells += cells.count;
    if (cells.total > this.counts.floor)
      this.leaders.push({ term: spanOf(copyOf(term)), total: cells.total });
    if (this.leaders.length > 2 * LEADERS) this.trimLeaders();
    if (this.block.size >= BLOCK_BYTES) this.endBlock();
    cells.clear();
  }

  finish(files: string[], languages: string[], stripes: readonly number[]): void {
    this.endBlock();
    this.trimLeaders();
    const leaders = new EntryWriter();
    for (const { term, total } of this.leaders) leaders.addNumbers(term, total);
    const sections = {
      directory: this.append(this.directory.take()),
      leaders: this.append(leaders.take()),
      stripes: this.append(new Uint8Array(Int32Array.from(stripes).buffer)),
    };
    const header: Header = { files, languages, ...this.counts, sections };
    const [start, end, checksum] = this.append(Buffer.from(JSON.stringify(header)));
    this.append(new Uint8Array(Uint32Array.of(end - start, checksum).buffer));
    this.flush();
    this.staged.publish();
  }

  private trimLeaders(): void {
    this.leaders.sort((a, b) => b.total - a.total);
    this.counts.floor = Math.max(this.counts.floor, this.leaders[LEADERS]?.total ?? 0);
    this.leaders = this.leaders.filter(({ total }) => total > this.counts.floor);
  }

  private endBlock(): void {
    if (this.block.size === 0) return;
    const [start, end, checksum] = this.append(this.block.take());
    this.directory.addNumbers(this.first, end - start, checksum);
    if (this.size - this.written >= WRITE_BYTES) this.flush();
  }

  private append(bytes: Uint8Array): Section {
    this.unwritten.push(bytes);
    this.size += bytes.length;
    return [this.size - bytes.length, this.size, crc32(bytes)];
  }

  private flush(): void {
    appendToFile(this.staged.temporary, Buffer.concat(this.unwritten.splice(0)));
    this.written = this.size;
  }
}
