// Adding one store's tiers to another's, which is several times quicker than counting its tweets again.
import { type Span, spanOf } from '../arrow/span.js';
import { TermTable } from '../arrow/term-table.js';
import type { Catalog } from '../store/catalog.js';
import { sql } from '../store/sql.js';
import { applyTally } from '../store/tiers/apply.js';
import { type Cells, decodeCells, keyOf, languageOf, slotOf } from '../store/tiers/cells.js';
import { forEachChunk, packedMonths } from '../store/tiers/hours.js';
import { registerLanguage } from '../store/tiers/languages.js';
import { Tally } from '../store/tiers/tally.js';
import { packWithTotals } from '../store/tiers/totals.js';

/** Bounds the memory that a month takes. */
const CELLS_AT_ONCE = 500_000;

/** Runs inside a transaction of the target. */
export function addTiers(target: Catalog, source: Catalog): void {
  const languages: number[] = [];
  for (const [id, code] of sql<[number, string]>(source, 'SELECT id, code FROM languages').raw().all()) {
    languages[id] = registerLanguage(target, code);
  }
  for (const month of packedMonths(source)) addMonth(target, source, month, languages);

  const tally = new Tally();
  const recent = sql<{ tag: Buffer; hour: number; code: string; uses: number }>(
    source,
    'SELECT tag, hour, code, uses FROM recent JOIN languages ON id = language',
  );
  for (const { tag, hour, code, uses } of recent.iterate()) {
    tally.add(spanOf(tag), hour, tally.placeOf(code), uses);
  }
  applyTally(target, tally);
}

/** The source's tags come in byte order already, so they skip a tally's sort. */
function addMonth(target: Catalog, source: Catalog, month: number, languages: number[]): void {
  let tags = new TermTable();
  let cells: Cells[] = [];
  let held = 0;
  const pack = () => {
    packWithTotals(target, month, {
      length: cells.length,
      tag: (at) => tags.at(at),
      cells: (at) => cells[at],
    });
    [tags, cells, held] = [new TermTable(), [], 0];
  };
  forEachChunk(source, month, (tag, chunk) => {
    tags.add(tag);
    cells.push(renumbered(chunk, languages));
    held += cells[cells.length - 1].length / 2;
    if (held >= CELLS_AT_ONCE) pack();
  });
  pack();
}

/** Each store numbers the languages as it meets them, and cells are in the order of those numbers. */
function renumbered(chunk: Span, languages: number[]): Cells {
  const cells = decodeCells(chunk);
  for (let next = 0; next < cells.length; next += 2) {
    const key = keyOf(slotOf(cells[next]), languages[languageOf(cells[next])]);
    const count = cells[next + 1];
    // An insertion sort, since a cell moves only among those of its own hour.
    let at = next;
    for (; at > 0 && cells[at - 2] > key; at -= 2)
      [cells[at], cells[at + 1]] = [cells[at - 2], cells[at - 1]];
    [cells[at], cells[at + 1]] = [key, count];
  }
  return cells;
}
