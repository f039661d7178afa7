// A cell is one tag's count in one slot and language. A slot is an hour or a day, numbered from the start of
// its year; a month goes by its first day.
import { type Span, spanOf } from '../../arrow/span.js';
import { appendVarint, DamagedTiersError, readVarint } from './varints.js';

/** Keys and counts in turn, by ascending key. */
export type Cells = number[];

const LANGUAGE_BITS = 16;
export const MOST_LANGUAGES = 2 ** LANGUAGE_BITS;

/** Marks a sum over languages, whose own numbers start at 1. */
export const ALL_LANGUAGES = 0;

export const keyOf = (slot: number, language: number) => (slot << LANGUAGE_BITS) | language;
export const slotOf = (key: number) => key >> LANGUAGE_BITS;
export const languageOf = (key: number) => key & (MOST_LANGUAGES - 1);

/** Most counts are 1, which takes only a bit beside the language, so most cells are two bytes. */
export function encodeCells(cells: Cells, chunk = spanOf(new Uint8Array(0))): Span {
  chunk.end = 0;
  for (let at = 0, slot = 0; at < cells.length; at += 2) {
    const count = cells[at + 1];
    appendVarint(chunk, slotOf(cells[at]) - slot);
    appendVarint(chunk, 2 * languageOf(cells[at]) + (count === 1 ? 0 : 1));
    if (count !== 1) appendVarint(chunk, count);
    slot = slotOf(cells[at]);
  }
  return chunk;
}

/** Uses the chunk up. */
export function forEachCell(chunk: Span, visit: (key: number, count: number) => void): void {
  for (let slot = 0; chunk.start < chunk.end; ) {
    slot += readVarint(chunk);
    const flagged = readVarint(chunk);
    visit(keyOf(slot, flagged >> 1), flagged & 1 ? readVarint(chunk) : 1);
  }
}

export function decodeCells(chunk: Span | undefined): Cells {
  const cells: Cells = [];
  if (chunk) forEachCell(chunk, (key, count) => cells.push(key, count));
  return cells;
}

/** The sum of two lists, without the cells that come to nothing. */
export function addCells(a: Cells, b: Cells): Cells {
  const sum: Cells = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const key = j === b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
    let count = 0;
    for (; i < a.length && a[i] === key; i += 2) count += a[i + 1];
    for (; j < b.length && b[j] === key; j += 2) count += b[j + 1];
    if (count < 0) throw new DamagedTiersError();
    if (count > 0) sum.push(key, count);
  }
  return sum;
}

/** Sums the cells to which `coarserKey` gives the same key. */
export function coarsen(cells: Cells, coarserKey: (slot: number, language: number) => number): Cells {
  const sums = new Map<number, number>();
  for (let at = 0; at < cells.length; at += 2) {
    const key = coarserKey(slotOf(cells[at]), languageOf(cells[at]));
    sums.set(key, (sums.get(key) ?? 0) + cells[at + 1]);
  }
  const coarse: Cells = [];
  for (const key of Int32Array.from(sums.keys()).sort()) coarse.push(key, sums.get(key) as number);
  return coarse;
}

export function totalOf(cells: Cells): number {
  let total = 0;
  for (let at = 1; at < cells.length; at += 2) total += cells[at];
  return total;
}
