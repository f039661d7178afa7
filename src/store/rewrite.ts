// A stored file never changes, since another store may hold a link to it. To join files, drop rows or add columns,
// these functions read the old rows and stage a successor.
import type { RecordBatch } from 'apache-arrow';
import { toPlain } from '../arrow/batch.js';
import { allRows, gather } from '../arrow/gather.js';
import { joinIds } from '../arrow/ids.js';
import { readParquetSchema } from '../arrow/parquet.js';
import type { PlainBatch } from '../arrow/plain.js';
import type { FileFacts, FileKind } from './files.js';
import { checkBytes } from './folder.js';
import { LAYOUTS, stagePart } from './part.js';
import { readStoredFile } from './scan.js';
import type { Store } from './store.js';
import type { WritableStore } from './writable-store.js';

/** The names of the columns that a file really has. */
export async function columnsOf(store: Store, file: { path: string }): Promise<string[]> {
  return (await readParquetSchema(store.pathOf(file))).names as string[];
}

/** All the rows of some files of one kind, with null in the columns that they lack. */
export async function readWhole(store: Store, files: FileFacts[]): Promise<PlainBatch[]> {
  const batches: RecordBatch[] = [];
  for (const file of files) {
    checkBytes(store.folder, file);
    for await (const batch of readStoredFile(store, file, Object.keys(LAYOUTS[file.kind])))
      batches.push(batch);
  }
  return batches.map(toPlain);
}

/** Stages the rows that are wanted, counted across the batches, as one file in ID order, or as none if none are. */
export function stageRows(
  store: WritableStore,
  kind: FileKind,
  batches: PlainBatch[],
  isWanted: (row: number) => boolean = () => true,
): FileFacts[] {
  const ids = joinIds(batches.map(({ columns }) => columns.id.values as BigInt64Array));
  const order = Array.from(ids.keys())
    .filter(isWanted)
    .sort((a, b) => (ids[a] < ids[b] ? -1 : Number(ids[a] > ids[b])));
  if (order.length === 0) return [];
  const all = allRows(batches);
  const picks = {
    sources: Uint32Array.from(order, (at) => all.sources[at]),
    rows: Uint32Array.from(order, (at) => all.rows[at]),
  };
  return [stagePart(store.staging, kind, gather(batches, picks), store.columns.length)];
}
