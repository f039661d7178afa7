// Finds where a row ends near the end of some CSV, without reading it from the start. The main thread cuts a file at
// such places, and leaves the splitting of cells to the workers.
//
// A quote that follows ordinary text either closes a cell or is itself text. Either way no cell is open after it, and
// none opens before the next quote. So scanning can start there.
import type { Boundaries } from '../../input/text/cutter.js';
import type { CsvLayout } from './layout.js';
import { CsvScanner } from './scanner.js';

const [QUOTE, LINE_FEED, RETURN] = Buffer.from('"\n\r');

/** How far from the end scanning starts, so that it meets several whole rows. */
const RUN_UP = 16 << 10;

export function csvBoundaries(layout: CsvLayout): Boundaries {
  const mayOpen = Buffer.from(`${layout.delimiter}\n\r \\`);
  const lineEnd = layout.endsAtReturn ? RETURN : LINE_FEED;

  /** A place at or before `from` that lies in no quoted cell. */
  function outsideQuotes(text: Buffer, from: number): number {
    for (let last = text.lastIndexOf(QUOTE, from), isNearest = true; ; isNearest = false) {
      if (last < 0) return isNearest ? from : 0;
      let first = last;
      while (text[first - 1] === QUOTE) first--;
      if (first === 0) return 0;
      const closes =
        (last - first) % 2 === 0 && text[last + 1] !== QUOTE && !mayOpen.includes(text[first - 1]);
      if (closes) return isNearest ? Math.max(from, last + 1) : last + 1;
      last = text.lastIndexOf(QUOTE, first - 1);
    }
  }

  function lastRowEnd(text: Buffer, from: number): number {
    const rows = new CsvScanner(text.subarray(from), layout, false);
    while (rows.scan());
    return rows.end > 0 ? from + rows.end : 0;
  }

  function last(text: Buffer): number {
    const from = text.length > RUN_UP ? outsideQuotes(text, text.length - RUN_UP) : 0;
    return lastRowEnd(text, from) || (from > 0 ? lastRowEnd(text, 0) : 0);
  }

  // Where a quote is still open at the limit, its line goes by itself, to be reported.
  return { last, lastWhole: last, lastResort: (text) => text.indexOf(lineEnd) + 1 };
}
