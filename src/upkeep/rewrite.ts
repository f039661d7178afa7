// A stored file never changes, since another store may hold a link to it. These stage its successor.
import type { RecordBatch } from 'apache-arrow';
import { toPlain } from '../arrow/batch.js';
import { gather } from '../arrow/gather.js';
import { joinIds } from '../arrow/ids.js';
import { int64s } from '../arrow/read.js';
import { takeWhere } from '../arrow/take.js';
import type { FileFacts, FileKind, StoredFile } from '../store/files.js';
import { stagePart } from '../store/part.js';
import { readStoredFile } from '../store/scan.js';
import type { Store } from '../store/store.js';
import { checkBytes } from './check-bytes.js';

/** A file's rows, parted into those that are marked and the rest. */
export async function splitFile(
  store: Store,
  file: StoredFile,
  marks: Uint8Array,
): Promise<{ marked: RecordBatch[]; rest: RecordBatch[] }> {
  checkBytes(store, file);
  const marked: RecordBatch[] = [];
  const rest: RecordBatch[] = [];
  let first = 0;
  for await (const batch of readStoredFile(store, file)) {
    marked.push(takeWhere(batch, (row) => marks[first + row] === 1));
    rest.push(takeWhere(batch, (row) => marks[first + row] === 0));
    first += batch.numRows;
  }
  return { marked, rest };
}

/** Stages the batches as one file in ID order, or as none if they have no rows. */
export function stageSorted(staging: string, kind: FileKind, batches: RecordBatch[]): FileFacts[] {
  const ids = joinIds(batches.map((batch) => int64s(batch, 'id')));
  if (ids.length === 0) return [];
  const sources = batches.flatMap((batch, source) => Array<number>(batch.numRows).fill(source));
  const rows = batches.flatMap((batch) => Array.from({ length: batch.numRows }, (_, row) => row));
  const order = Array.from(rows.keys()).sort((a, b) => (ids[a] < ids[b] ? -1 : Number(ids[a] > ids[b])));
  const picks = {
    sources: Uint32Array.from(order, (at) => sources[at]),
    rows: Uint32Array.from(order, (at) => rows[at]),
  };
  return [stagePart(staging, kind, gather(batches.map(toPlain), picks))];
}

/** Cuts the files into runs of at most so many rows. A larger file is a run by itself. */
export function runsOf(files: StoredFile[], mostRows: number): StoredFile[][] {
  const runs: StoredFile[][] = [];
  let rows = Infinity;
  for (const file of files) {
    if (rows + file.rows > mostRows) {
      runs.push([]);
      rows = 0;
    }
    runs[runs.length - 1].push(file);
    rows += file.rows;
  }
  return runs;
}
