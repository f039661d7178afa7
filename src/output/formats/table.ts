// Aligned columns for people to read. Rows are laid out a page at a time, and columns only ever widen.
import type { Field, RecordBatch, Schema } from 'apache-arrow';
import { kindOf } from '../../arrow/cells/kinds.js';
import { scalarText } from '../../arrow/cells/scalars.js';
import { valueReaders } from '../../arrow/cells/values.js';
import { plural } from '../../words.js';
import { closeAfter, type Destination } from '../destination.js';
import type { SinkOptions } from '../format.js';
import type { Sink } from '../sink.js';
import { displayable, type Ruler, rulerFor } from './table-text.js';

const PAGE_ROWS = 10_000;
const GAP = '  ';
/** Text cut shorter than this tells too little to be worth its place. */
const NARROWEST_TEXT = 16;
const BOLD = 1;
const DIM = 2;

interface Column {
  heading: string;
  isNumber: boolean;
  /** The width of its widest cell. */
  width: number;
  /** Text may be cut. A number or a time that was cut would mislead. */
  mayCut: boolean;
}

export function tableSink(destination: Destination, options: SinkOptions): Sink {
  return new TableSink(destination, options);
}

class TableSink implements Sink {
  private columns: Column[] = [];
  private widths: number[] = [];
  private page: string[][] = [];
  private taken = 0;
  private left = 0;

  constructor(
    private readonly destination: Destination,
    private readonly options: SinkOptions,
  ) {}

  open({ fields }: Schema): void {
    this.columns = fields.map(columnOf);
  }

  async write(batch: RecordBatch): Promise<void> {
    const { maxRows = Infinity, live } = this.options;
    const readers = valueReaders(batch);
    const wanted = Math.min(batch.numRows, maxRows - this.taken);
    for (let row = 0; row < wanted; row++) {
      this.page.push(readers.map((read) => displayable(scalarText(read(row) ?? ''))));
      if (this.page.length === PAGE_ROWS) await this.printPage();
    }
    this.taken += wanted;
    this.left += batch.numRows - wanted;
    if (this.page.length > 0 && (live || this.taken === maxRows)) await this.printPage();
  }

  close(error?: unknown): Promise<void> {
    if (error) return this.destination.close(error);
    return closeAfter(this.destination, async () => {
      await this.printPage();
      const hidden = this.columns.length - this.widths.length;
      const missing = [this.left && plural(this.left, 'more row'), hidden && plural(hidden, 'more column')];
      const note = missing.filter(Boolean).join(' and ');
      if (note) await this.destination.write(`${this.paint(DIM, `… ${note}; --format csv shows all`)}\n`);
    });
  }

  private async printPage(): Promise<void> {
    const rows = [this.columns.map((column) => column.heading), ...this.page.splice(0)];
    const ruler = await rulerFor(rows);
    const sizes = rows.map((row) => row.map(ruler.width));
    for (const [at, column] of this.columns.entries()) {
      column.width = sizes.reduce((widest, row) => Math.max(widest, row[at]), column.width);
    }
    const widths = fitColumns(this.columns, this.options.width ?? Infinity);
    const [heading, ...lines] = rows.map((row, index) => {
      const cells = widths.map((width, at) =>
        toWidth(row[at], sizes[index][at], width, this.columns[at], ruler),
      );
      return cells.join(GAP).trimEnd();
    });
    // The heading is repeated whenever the columns have moved from under it.
    if (widths.join() !== this.widths.join()) {
      lines.unshift(
        this.paint(BOLD, heading),
        this.paint(DIM, widths.map((width) => '─'.repeat(width)).join(GAP)),
      );
    }
    this.widths = widths;
    if (lines.length > 0) await this.destination.write(`${lines.join('\n')}\n`);
  }

  private paint(style: number, text: string): string {
    return this.options.color ? `\x1b[${style}m${text}\x1b[0m` : text;
  }
}

function columnOf({ name, type }: Field): Column {
  const kind = kindOf(type);
  return {
    heading: displayable(name),
    width: 0,
    isNumber: kind === 'integer' || kind === 'float' || kind === 'decimal',
    mayCut: kind === 'text' || kind === 'binary' || kind === 'nested',
  };
}

function toWidth(text: string, size: number, width: number, { isNumber }: Column, ruler: Ruler): string {
  if (size <= width) return isNumber ? ' '.repeat(width - size) + text : text + ' '.repeat(width - size);
  const start = ruler.start(text, width - 1);
  return `${start}…${' '.repeat(Math.max(0, width - 1 - ruler.width(start)))}`;
}

/** The widths of the leading columns that fit. The widest text gives way first. */
function fitColumns(columns: Column[], room: number): number[] {
  const capped = (cap: number) => columns.map(({ width, mayCut }) => (mayCut ? Math.min(width, cap) : width));
  const fits = (widths: number[]) =>
    widths.reduce((sum, width) => sum + GAP.length + width, -GAP.length) <= room;
  if (fits(capped(Infinity))) return capped(Infinity);
  if (!fits(capped(NARROWEST_TEXT))) {
    return columns.length > 1 ? fitColumns(columns.slice(0, -1), room) : capped(room);
  }
  let cap = NARROWEST_TEXT;
  while (fits(capped(cap + 1))) cap++;
  return capped(cap);
}
