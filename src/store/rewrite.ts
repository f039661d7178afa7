// A stored file never changes, since another store may hold a link to it. To join files, drop rows or add columns,
// these functions read the old rows and stage a successor.
import { join } from 'node:path';
import { allRows } from '../arrow/gather.js';
import { joinIds } from '../arrow/ids.js';
import type { PlainBatch } from '../arrow/plain.js';
import { type FileFacts, type FileKind, rowsIn, type StoredFile } from './files.js';
import { checkBytes } from './folder.js';
import { LAYOUTS, stagePart } from './part.js';
import { withPart } from './part-reader.js';
import { inThreads, type WorkOptions } from './scan.js';
import type { WritableStore } from './writable-store.js';

/** Where new files go, and the tweet columns that they get. A `WritableStore` is one. */
interface Destination {
  staging: string;
  columns: readonly string[];
}

/** All the rows of a file, with null in the columns that it lacks. */
export function readWhole(folder: string, file: FileFacts): PlainBatch {
  // The file is about to be deleted, so even the bytes that no column needs must be sound.
  checkBytes(folder, file);
  return withPart({ path: join(folder, file.path), crc32: file.crc32 }, ({ length, column }) => ({
    length,
    columns: Object.fromEntries(Object.keys(LAYOUTS[file.kind]).map((name) => [name, column(name)])),
  }));
}

/** Stages the rows that are wanted, counted across the batches, as one file in ID order, or as none if none are. */
export function stageRows(
  { staging, columns }: Destination,
  kind: FileKind,
  batches: PlainBatch[],
  isWanted: (row: number) => boolean = () => true,
): FileFacts[] {
  const ids = joinIds(batches.map((batch) => batch.columns.id.values as BigInt64Array));
  const order = Array.from(ids.keys())
    .filter(isWanted)
    .sort((a, b) => (ids[a] < ids[b] ? -1 : Number(ids[a] > ids[b])));
  if (order.length === 0) return [];
  const all = allRows(batches);
  const picks = {
    sources: Uint32Array.from(order, (at) => all.sources[at]),
    rows: Uint32Array.from(order, (at) => all.rows[at]),
  };
  return [stagePart(staging, kind, batches, { picks, width: columns.length })];
}

/** A thread's task: stages the rows of some files of one kind as one file. */
export function joinFiles(task: Destination & { folder: string; files: FileFacts[] }): FileFacts[] {
  const batches = task.files.map((file) => readWhole(task.folder, file));
  return stageRows(task, task.files[0].kind, batches);
}

/** Replaces each group of files by one that has the store's columns, in a commit of its own. False if it was stopped. */
export async function rewriteGroups(
  store: WritableStore,
  groups: StoredFile[][],
  options: WorkOptions & { signal?: AbortSignal },
): Promise<boolean> {
  const { folder, staging, columns } = store;
  const jobs = groups.map((files) => ({
    files,
    rows: rowsIn(files),
    input: () => ({ folder, staging, columns, files }),
  }));
  for await (const [{ files }, add] of inThreads(store, 'joinFiles', joinFiles, jobs, options)) {
    store.commit({ add, remove: files });
    if (options.signal?.aborted) return false;
  }
  return true;
}
