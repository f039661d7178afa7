// Merging a month's changes into the packed hours. Only the blocks that hold a changed tag are rewritten, so
// late data costs what it brings, however large its month.
import { compareSpans, copyOf, type Span, spanOf } from '../../arrow/span.js';
import type { Catalog } from '../catalog.js';
import { sql } from '../sql.js';
import { BlockReader, BlockWriter } from './blocks.js';
import { addCells, type Cells, decodeCells, encodeCells, totalOf } from './cells.js';
import { blockAround } from './hours.js';
import type { Changes } from './tally.js';

/** Several fit a page, and finding a tag in one takes microseconds. */
const BLOCK_BYTES = 1000;
const TYPICAL_ENTRY_BYTES = 12;
const NO_BLOCK = Buffer.alloc(0);

/** Told of each changed tag: the change, and the tag's total for the month with it. */
export type OnPacked = (tag: Span, change: Cells, monthTotal: number) => void;

export function packMonth(catalog: Catalog, month: number, changes: Changes, onPacked: OnPacked): void {
  const insert = sql(catalog, 'INSERT INTO hours (month, first_tag, block) VALUES (?, ?, ?)');
  const writer = new BlockWriter((firstTag, block) => insert.run(month, firstTag, block));
  const reader = new BlockReader();
  const chunk = spanOf(new Uint8Array(0));

  const rewriteBlock = (from: number, to: number) => {
    let more = reader.next();
    for (let at = from; more || at < to; ) {
      const order = at === to ? -1 : more ? compareSpans(reader.tag, changes.tag(at)) : 1;
      if (order < 0) writer.add(reader.tag, reader.chunk);
      else {
        const change = changes.cells(at);
        const cells = addCells(order === 0 ? decodeCells(reader.chunk) : [], change);
        if (cells.length > 0) writer.add(changes.tag(at), encodeCells(cells, chunk));
        onPacked(changes.tag(at++), change, totalOf(cells));
      }
      // Cutting off a small remainder would leave a block that covers too few tags ever to fill.
      const toCome = reader.bytesLeft + (to - at) * TYPICAL_ENTRY_BYTES;
      if (writer.size >= BLOCK_BYTES && toCome >= BLOCK_BYTES / 2) writer.cut();
      if (order <= 0) more = reader.next();
    }
    writer.cut();
  };

  for (let from = 0, to = 0; from < changes.length; from = to) {
    const { block, limit } = takeBlock(catalog, month, copyOf(changes.tag(from)));
    while (to < changes.length && (!limit || compareSpans(changes.tag(to), limit) < 0)) to++;
    reader.open(block);
    rewriteBlock(from, to);
  }
}

/** Removes the block where a tag belongs, and gives it with the first tag of the next. */
function takeBlock(catalog: Catalog, month: number, tag: Buffer): { block: Buffer; limit?: Span } {
  const row = blockAround(catalog, month, tag);
  if (row) sql(catalog, 'DELETE FROM hours WHERE id = ?').run(row.id);
  const next = sql<Buffer | null>(
    catalog,
    'SELECT min(first_tag) FROM hours WHERE month = ? AND first_tag > ?',
  )
    .pluck()
    .get(month, tag);
  return { block: row?.block ?? NO_BLOCK, limit: next ? spanOf(next) : undefined };
}
