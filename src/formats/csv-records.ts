// Finds the records and cells in CSV bytes. It notes only where they lie, so a record can be passed on
// untouched and a cell costs nothing until it is read.
import { isUtf8 } from 'node:buffer';

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;

/** A quote that is still open after this many bytes is taken to be a mistake, so that a pipe moves on. */
const LONGEST_QUOTED = 16 << 20;

const NEEDS_MORE = -1;
const NEVER_CLOSED = -2;
const NOT_QUOTED = -3;

/** The whole records at the start of `bytes`, blank ones left out. Record `i` includes its line end. */
export class CsvRecords {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly lines: number[] = [];
  /** The records in which a quote opens and never closes. */
  readonly unclosed = new Set<number>();
  /** How many of the bytes have been read. */
  used = 0;

  private readonly firstCells = [0];
  /** Two numbers a cell. A quoted cell's start is stored negated, and lies inside the quote. */
  private readonly spans: number[] = [];
  private allUtf8?: boolean;

  /** `line` is the number of the first line, and afterwards of the first that was not read. */
  constructor(
    readonly bytes: Buffer,
    private readonly delimiter: number,
    public line: number,
    private readonly isLast: boolean,
  ) {
    while (this.used < bytes.length && this.scanRecord());
  }

  get length(): number {
    return this.starts.length;
  }

  width(record: number): number {
    return (this.firstCells[record + 1] - this.firstCells[record]) / 2;
  }

  /** Without its quotes, or else without the space around it. Empty past the record's last cell. */
  cell(record: number, column: number): string {
    if (column >= this.width(record)) return '';
    const at = this.firstCells[record] + 2 * column;
    const start = this.spans[at];
    const text = this.bytes.toString('utf8', Math.abs(start), this.spans[at + 1]);
    return start < 0 ? text.replaceAll('""', '"') : text.trim();
  }

  cells(record: number): string[] {
    return Array.from({ length: this.width(record) }, (_, column) => this.cell(record, column));
  }

  isUtf8(record: number): boolean {
    this.allUtf8 ??= isUtf8(this.bytes.subarray(0, this.used));
    return this.allUtf8 || isUtf8(this.bytes.subarray(this.starts[record], this.ends[record]));
  }

  /** False when the record's end has not arrived. */
  private scanRecord(): boolean {
    const { bytes, delimiter, spans } = this;
    let at = this.used;
    let innerLines = 0;
    let isBlank = true;
    let isUnclosed = false;
    for (; ; at++) {
      while (bytes[at] === SPACE) at++;
      const start = at;
      const close = bytes[at] === QUOTE ? this.closingQuote(at) : NOT_QUOTED;
      if (close === NEEDS_MORE) return false;
      isUnclosed ||= close === NEVER_CLOSED;
      at = Math.max(at, close);
      while (at < bytes.length && bytes[at] !== delimiter && bytes[at] !== LF && bytes[at] !== CR) at++;
      if (close >= 0) {
        spans.push(-(start + 1), close);
        innerLines += countLines(bytes, start, close);
      } else spans.push(start, at);
      isBlank &&= close >= 0 ? close === start + 1 : at === start;
      if (bytes[at] !== delimiter) break;
    }
    // A CR at the very end may be half of a CRLF.
    if (!this.isLast && bytes[at] !== LF && at + 1 >= bytes.length) return false;
    const end = Math.min(at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1), bytes.length);

    if (isBlank) spans.length = this.firstCells[this.length];
    else {
      if (isUnclosed) this.unclosed.add(this.length);
      this.starts.push(this.used);
      this.ends.push(end);
      this.lines.push(this.line);
      this.firstCells.push(spans.length);
    }
    this.used = end;
    this.line += innerLines + 1;
    return true;
  }

  /** A quote encloses a cell only if its partner ends the cell: `"Yes" he said` is plain text. */
  private closingQuote(open: number): number {
    const { bytes } = this;
    let close = bytes.indexOf(QUOTE, open + 1);
    while (close >= 0 && bytes[close + 1] === QUOTE) close = bytes.indexOf(QUOTE, close + 2);
    if (close < 0) return this.isLast || bytes.length - open > LONGEST_QUOTED ? NEVER_CLOSED : NEEDS_MORE;
    let next = close + 1;
    while (bytes[next] === SPACE) next++;
    if (next === bytes.length) return this.isLast ? close : NEEDS_MORE;
    if (bytes[next] === this.delimiter || bytes[next] === LF || bytes[next] === CR) return close;
    return countLines(bytes, open, close) > 0 ? NEVER_CLOSED : NOT_QUOTED;
  }
}

function countLines(bytes: Buffer, start: number, end: number): number {
  let lines = 0;
  for (let at = start; at < end; at++) if (bytes[at] === LF) lines++;
  return lines;
}
