// Reads a piece of CSV, a row at a time. A cell is given as the bytes that it lies in, and is copied only if it must
// be unescaped or converted.
import { isUtf8 } from 'node:buffer';
import { type Span, spanOf } from '../../arrow/span.js';
import type { Flaw } from '../../input/gap.js';
import { fromWindows1252 } from '../../input/text/encodings.js';
import { CsvScanner, Form } from './scanner.js';

const [SPACE, QUOTE, APOSTROPHE, BACKSLASH] = Buffer.from(' "\'\\');
const FORMULA_STARTS = new Set(Buffer.from('=+-@\t\r'));

/** For each way of escaping: the byte that starts an escape, and what the byte after it stands for. */
interface Escaping {
  mark: number;
  meanings: Uint8Array;
}

function escaping(mark: number, written: string, meant = written): Escaping {
  const meanings = new Uint8Array(256);
  for (let at = 0; at < written.length; at++) meanings[written.charCodeAt(at)] = meant.charCodeAt(at);
  return { mark, meanings };
}

const OUR_TSV = escaping(BACKSLASH, 'tnr"\\', '\t\n\r"\\');
const DOUBLED = escaping(QUOTE, '"');
const BACKSLASHED = escaping(BACKSLASH, '"\\');

/** A header that `cat` left in place may still have its byte-order mark, and so its quotes too. */
const MARK_AND_QUOTES = 5;

export class CsvRows extends CsvScanner {
  /** How many of the cells asked for were not UTF-8, and were read as Windows-1252. */
  legacyCells = 0;
  private readonly spans: Span[] = [];
  private readonly copies: Buffer[] = [];
  private isAllUtf8?: boolean;
  private readonly lastName = Buffer.from(this.layout.header ? (this.layout.names.at(-1) ?? '') : '');

  /** Moves to the next row, past any that are blank or repeat the header. False if there is none. */
  next(): boolean {
    while (this.scan()) if (!this.isBlank() && !this.isHeader()) return true;
    return false;
  }

  /** Valid UTF-8, which lasts until the next row. Null if the cell is missing, or is empty and has no quotes. */
  cell(column: number): Span | null {
    if (column >= this.width || column < 0) return null;
    const { bytes, layout } = this;
    let start = this.cells[3 * column];
    let end = this.cells[3 * column + 1];
    const form = this.cells[3 * column + 2];
    if (form === Form.bare) {
      if (layout.trimsStart) while (start < end && bytes[start] === SPACE) start++;
      if (layout.trimsEnd) while (start < end && bytes[end - 1] === SPACE) end--;
      if (start === end) return null;
    }
    this.spans[column] ??= spanOf(bytes);
    const span = this.spans[column];
    span.bytes = bytes;
    span.start = start;
    span.end = end;

    if (form === Form.doubled) this.unescape(span, column, DOUBLED);
    else if (form === Form.backslashed) this.unescape(span, column, BACKSLASHED);
    else if (form === Form.bare && layout.isOurs && layout.delimiter === '\t')
      this.unescape(span, column, OUR_TSV);
    if (layout.isOurs && hidesFormula(span)) span.start++;
    this.isAllUtf8 ??= isUtf8(bytes);
    if (!this.isAllUtf8 && !isUtf8(span.bytes.subarray(span.start, span.end))) {
      this.legacyCells++;
      Object.assign(span, spanOf(fromWindows1252(span.bytes.subarray(span.start, span.end))));
    }
    return span;
  }

  text(column: number): string | null {
    const span = this.cell(column);
    return span && (span.bytes as Buffer).toString('utf8', span.start, span.end);
  }

  texts(): (string | null)[] {
    return Array.from({ length: this.width }, (_, column) => this.text(column));
  }

  /** Cells beyond the header's mean that the others may not lie under their names. Missing ones are just empty. */
  surplus(): Flaw | undefined {
    const { names, delimiter, header } = this.layout;
    if (this.width <= names.length || this.isBlank(names.length)) return undefined;
    return {
      cause: `the row has ${this.width} cells, not ${names.length}`,
      remedy: `Put quotes around a cell that holds ${JSON.stringify(delimiter)}${header ? '.' : ', or check how the columns are named.'}`,
    };
  }

  private unescape(span: Span, column: number, { mark, meanings }: Escaping): void {
    const { bytes } = this;
    if (!(this.copies[column]?.length >= span.end - span.start))
      this.copies[column] = Buffer.allocUnsafe(2 * (span.end - span.start));
    const copy = this.copies[column];
    let length = 0;
    for (let at = span.start, { end } = span; at < end; at++) {
      const meaning = bytes[at] === mark && at + 1 < end ? meanings[bytes[at + 1]] : 0;
      copy[length++] = meaning || bytes[at];
      if (meaning) at++;
    }
    span.bytes = copy;
    span.start = 0;
    span.end = length;
  }

  private isBlank(firstColumn = 0): boolean {
    const { bytes, cells } = this;
    for (let column = firstColumn; column < this.width; column++) {
      if (cells[3 * column + 2] !== Form.bare && cells[3 * column] < cells[3 * column + 1]) return false;
      for (let at = cells[3 * column]; at < cells[3 * column + 1]; at++)
        if (bytes[at] !== SPACE) return false;
    }
    return true;
  }

  private isHeader(): boolean {
    const { lastName, layout, width } = this;
    if (lastName.length === 0 || width !== layout.names.length) return false;
    const extra = this.cells[3 * width - 2] - this.cells[3 * width - 3] - lastName.length;
    if (extra < 0 || extra > MARK_AND_QUOTES) return false;
    if (width > 1 && !layout.trimsEnd && this.bytes[this.cells[3 * width - 2] - 1] !== lastName.at(-1))
      return false;
    return layout.names.every((name, column) =>
      [name, `"${name}"`].includes(this.text(column)?.trim() ?? ''),
    );
  }
}

function hidesFormula({ bytes, start, end }: Span): boolean {
  let at = start;
  while (at < end && bytes[at] === APOSTROPHE) at++;
  return at > start && at < end && FORMULA_STARTS.has(bytes[at]);
}
