// Finds the rows and cells in CSV bytes. It notes only where they lie, so a row can be passed on untouched and a cell
// costs nothing until it is read.
//
// A row that follows RFC 4180 takes one pass. One that does not is read again in the ways that real programs
// miswrite it, and a way is taken only if it gives the header's width. A quote that is wrong spoils its own line and
// never the lines after it.
import { withRoom } from '../../arrow/span.js';
import type { Flaw } from '../../input/gap.js';
import type { CsvLayout } from './layout.js';

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** How a cell is written: bare, between quotes, or between quotes with `""` or backslashes inside. */
export const Form = { bare: 0, quoted: 1, doubled: 2, backslashed: 3 } as const;

/** What splitting gives in place of the position where a row's cells end. */
const NEEDS_MORE = -1;
const BAD_QUOTE = -2;

/** These bound the work that one broken row can cause. */
const MOST_CLOSERS = 8;
const MOST_JOINED_LINES = 60;

/** The shortest ID or date that counts as a landmark. */
const LANDMARK_LENGTH = 8;

const UNCLOSED: Flaw = {
  cause: 'a quote opens and never closes',
  remedy: 'Close it, or check whether the file was cut.',
};

export function isLandmark(bytes: Uint8Array, start: number, end: number): boolean {
  return end - start >= LANDMARK_LENGTH && bytes[start] >= 0x30 && bytes[start] <= 0x39;
}

export class CsvScanner {
  /** The row lies from `start` to `end`, which is past its line end. */
  start = 0;
  end = 0;
  /** The line on which the row starts, from 1. */
  line = 0;
  /** How many lines end before `end`. */
  lineFeeds = 0;
  width = 0;
  /** Set if a quote has spoilt the row. */
  flaw: Flaw | undefined;
  /** For each cell its start, its end and its form. Those of a quoted cell lie inside the quotes. */
  cells = new Int32Array(3 * 64);
  /** Whether any row so far made sense only with `\"` for a quote. */
  metBackslashes = false;

  protected readonly bytes: Buffer;
  private readonly delimiter: number;
  private readonly lineEnd: number;
  /** After BAD_QUOTE: where the quote opened, and whether another follows it on its line. */
  private badQuote = 0;
  private isUnclosed = false;
  private spansLines = false;

  /** Unless `isLast`, more text follows, and a row that might go on into it is left unread. */
  constructor(
    bytes: Uint8Array,
    readonly layout: CsvLayout,
    private readonly isLast = true,
  ) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.delimiter = layout.delimiter.charCodeAt(0);
    this.lineEnd = layout.endsAtReturn ? CR : LF;
  }

  /** Moves to the next row, blank or not. False if there is no whole one. */
  scan(): boolean {
    const { bytes } = this;
    if (this.end >= bytes.length) return false;
    this.start = this.end;
    this.flaw = undefined;
    this.spansLines = false;
    const stop = this.splitRow();
    // A CR at the very end may be half of a CRLF.
    if (stop === NEEDS_MORE || (!this.isLast && stop + 1 >= bytes.length && bytes[stop] !== LF)) return false;
    this.end = Math.min(stop + (bytes[stop] === CR && bytes[stop + 1] === LF ? 2 : 1), bytes.length);
    this.line = this.lineFeeds + 1;
    if (this.spansLines && !this.layout.countsRows)
      for (let at = this.start; at < stop; at++) if (bytes[at] === this.lineEnd) this.lineFeeds++;
    if (stop < bytes.length) this.lineFeeds++;
    return true;
  }

  private splitRow(): number {
    const { names, textColumn, hasBackslashes = false } = this.layout;
    let stop = this.split(this.start, 0, hasBackslashes);
    if (stop === NEEDS_MORE || (stop >= 0 && this.width === names.length)) return stop;
    if ((stop === BAD_QUOTE || this.width > names.length) && this.holdsEscapedQuote(stop)) {
      stop = this.split(this.start, 0, !hasBackslashes);
      const fits = stop >= 0 && this.width === names.length;
      this.metBackslashes ||= fits && !hasBackslashes;
      if (fits || stop === NEEDS_MORE) return stop;
      stop = this.split(this.start, 0, hasBackslashes);
    }
    if (stop === BAD_QUOTE) return this.mendQuote();
    return this.width - 1 === textColumn ? this.joinLines(stop) : stop;
  }

  /** Notes the cells from `from` on, the first as `column`. With `isLiteral`, that first cell's quote is text. */
  private split(from: number, column: number, hasBackslashes: boolean, isLiteral = false): number {
    const { bytes, delimiter, lineEnd } = this;
    const { length } = bytes;
    for (let at = from, cell = column; ; at++, cell++) {
      const start = at;
      while (at < length && bytes[at] === SPACE) at++;
      this.width = cell + 1;
      let isBare = at >= length || bytes[at] !== QUOTE || (isLiteral && cell === column);
      if (!isBare) {
        const next = this.splitQuoted(at, cell, hasBackslashes);
        if (next === NEEDS_MORE || (next === BAD_QUOTE && !isLiteral)) return next;
        if (next === BAD_QUOTE) isBare = true;
        else at = next;
      }
      if (isBare) {
        for (; at < length; at++) {
          const byte = bytes[at];
          if (byte === delimiter || (byte <= CR && (byte === LF || byte === lineEnd))) break;
        }
        const endsInReturn = at > start && bytes[at - 1] === CR && (at === length || bytes[at] === LF);
        this.note(cell, start, endsInReturn ? at - 1 : at, Form.bare);
      }
      if (at >= length || bytes[at] !== delimiter) return at;
    }
  }

  /** Gives where the next delimiter or line end is. A quote encloses a cell only if its partner ends the cell. */
  private splitQuoted(open: number, cell: number, hasBackslashes: boolean): number {
    const { bytes, lineEnd } = this;
    const { length } = bytes;
    let form: number = Form.quoted;
    let hasBreak = false;
    let close = open + 1;
    for (; close < length; close++) {
      const byte = bytes[close];
      if (byte > QUOTE && !hasBackslashes) continue;
      if (byte === QUOTE) {
        if (hasBackslashes || close + 1 === length || bytes[close + 1] !== QUOTE) break;
        form = Form.doubled;
        close++;
      } else if (byte === BACKSLASH && (bytes[close + 1] === QUOTE || bytes[close + 1] === BACKSLASH)) {
        form = Form.backslashed;
        close++;
      } else if (byte === lineEnd) hasBreak = true;
    }
    const next = close < length ? this.endOfCell(close + 1) : -1;
    if (!this.isLast && (close >= length || next >= length)) return NEEDS_MORE;
    this.spansLines ||= hasBreak;
    if (next >= 0 && (!hasBreak || !this.swallowsRows(cell, close))) {
      this.note(cell, open + 1, close, form);
      return next;
    }
    this.badQuote = open;
    this.isUnclosed = hasBreak || close >= length;
    return BAD_QUOTE;
  }

  /** Where the delimiter or line end is, if only spaces lie before it. Otherwise -1. */
  private endOfCell(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && bytes[at] === SPACE) at++;
    if (at >= bytes.length) return at;
    const byte = bytes[at];
    if (byte === this.delimiter || byte === LF || byte === this.lineEnd) return at;
    return byte === CR && (at + 1 === bytes.length || bytes[at + 1] === LF) ? at + 1 : -1;
  }

  private note(cell: number, start: number, end: number, form: number): void {
    if (3 * cell >= this.cells.length) this.cells = withRoom(this.cells, 3 * cell + 3);
    const { cells } = this;
    cells[3 * cell] = start;
    cells[3 * cell + 1] = end;
    cells[3 * cell + 2] = form;
  }

  private endOfLine(from: number): number {
    const at = this.bytes.indexOf(this.lineEnd, from);
    return at < 0 ? this.bytes.length : at;
  }

  private holdsEscapedQuote(stop: number): boolean {
    const until = stop >= 0 ? stop : this.bytes.indexOf(QUOTE, this.badQuote + 1) + 1;
    return this.bytes.subarray(this.start, until).includes('\\"');
  }

  /** One text's stray opening quote and a later one's closing quote look like one cell, but its ends are whole rows. */
  private swallowsRows(cell: number, close: number): boolean {
    if (cell !== this.layout.textColumn || !this.layout.landmarks?.length) return false;
    let lastLine = close;
    while (this.bytes[lastLine - 1] !== this.lineEnd) lastLine--;
    return this.isWholeRow(lastLine) && this.isWholeRow(this.start);
  }

  /** Whether the line, split at every delimiter, has the header's width and its landmarks. */
  private isWholeRow(from: number): boolean {
    const { bytes, delimiter, lineEnd } = this;
    const { landmarks = [], names } = this.layout;
    for (let at = from, cell = 0; ; at++, cell++) {
      const start = at;
      while (at < bytes.length && bytes[at] !== delimiter && bytes[at] !== lineEnd) at++;
      if (landmarks.includes(cell) && !isLandmark(bytes, start, at)) return false;
      if (bytes[at] !== delimiter) return cell + 1 === names.length;
    }
  }

  /** The bad quote is either text, or the start of a cell whose inner quotes were not doubled. */
  private mendQuote(): number {
    const { badQuote: open, isUnclosed } = this;
    const { names, quoted, textColumn } = this.layout;
    const column = this.width - 1;
    const lineEnd = this.endOfLine(open);
    if (lineEnd === this.bytes.length && !this.isLast) return NEEDS_MORE;
    const fits = (stop: number) => stop === NEEDS_MORE || (stop >= 0 && this.width === names.length);
    const asText = () => {
      const stop = this.split(open, column, false, true);
      return stop >= 0 && this.width - 1 === textColumn ? this.joinLines(stop) : stop;
    };

    if (quoted?.includes(column) || !fits(asText())) {
      for (let close = open + 1, tries = 0; close < lineEnd && tries < MOST_CLOSERS; close++) {
        const next = this.bytes[close] === QUOTE ? this.endOfCell(close + 1) : -1;
        if (next < 0) continue;
        tries++;
        this.width = column + 1;
        const stop = this.bytes[next] === this.delimiter ? this.split(next + 1, column + 1, false) : next;
        this.note(column, open + 1, close, Form.quoted);
        if (fits(stop)) return stop;
      }
    }
    const stop = asText();
    // The cells after a text show that it is whole. With none after it, it may have been cut.
    const isWhole = column === textColumn && column < names.length - 1 && fits(stop);
    if (isUnclosed && !isWhole) this.flaw = UNCLOSED;
    return stop;
  }

  /** A row that stops in its bare text goes on over the next lines, if one of them brings the cells that it lacks. */
  private joinLines(stop: number): number {
    const { bytes, delimiter } = this;
    const { landmarks = [], names } = this.layout;
    const column = this.width - 1;
    const [start, end, form] = this.cells.subarray(3 * column);
    if (form !== Form.bare || this.start === end || !landmarks.some((mark) => mark > column)) return stop;
    let at = stop;
    for (let lines = 0; at < bytes.length && bytes[at] !== delimiter && lines < MOST_JOINED_LINES; at++)
      if (bytes[at] === this.lineEnd) lines++;
    if (at >= bytes.length) return this.isLast ? stop : NEEDS_MORE;
    const joined = bytes[at] === delimiter ? this.split(at + 1, column + 1, false) : BAD_QUOTE;
    if (joined === NEEDS_MORE || (joined >= bytes.length && !this.isLast)) return NEEDS_MORE;
    const isThere = (mark: number) => isLandmark(bytes, this.cells[3 * mark], this.cells[3 * mark + 1]);
    if (joined < 0 || this.width !== names.length || !landmarks.every(isThere)) {
      this.width = column + 1;
      return stop;
    }
    this.note(column, start, at, Form.bare);
    this.spansLines = true;
    return joined;
  }
}
