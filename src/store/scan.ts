import { firstRows } from '../arrow/gather.js';
import { nullColumn, type PlainBatch } from '../arrow/plain.js';
import { OldnewsError } from '../errors.js';
import type { Progress } from '../input/options.js';
import { type Condition, EVERYTHING, pack } from '../query/condition.js';
import { TWEET_COLUMN_NAMES, type TweetColumn } from '../tweet/columns.js';
import { inOrder } from '../workers/in-order.js';
import { type Task, Workers } from '../workers/pool.js';
import { isListed, type StoredFile, tweetFiles } from './files.js';
import { ZONE_ROWS } from './index/segment.js';
import { type Zones, zonesWhere } from './index/zones.js';
import { COLUMN_KINDS, withPart } from './part-reader.js';
import { type ScanTarget, scanFile } from './scan-task.js';
import type { Store } from './store.js';

export interface WorkOptions {
  /** Worker threads. By default one a core. */
  jobs?: number;
  onProgress?: (progress: Progress) => void;
}

export interface ScanOptions extends WorkOptions {
  where?: Condition;
  /** With none, the batches only say how many rows matched. */
  columns: readonly TweetColumn[];
  /** By default every file of tweets, in order of ID. */
  files?: StoredFile[];
  /** Stop after this many rows. */
  limit?: number;
}

/** The matching rows of one file. */
export interface Scanned extends PlainBatch {
  file: StoredFile;
  /** Rows that were dropped only for having no language. */
  withoutLanguage: number;
}

/** Yields a batch for each file that it had to read, even if no row of it matched. */
export async function* scan(store: Store, options: ScanOptions): AsyncGenerator<Scanned> {
  const { where = EVERYTHING, columns, files = tweetFiles(store.catalog) } = options;
  const zones = zonesWhere(where, store.folder, files);
  const packed = pack(where);
  let left = options.limit ?? Infinity;
  const jobs = files
    .filter((file) => zones.get(file)?.size !== 0)
    .map((file) => ({
      files: [file],
      rows: rowsToRead(file, zones),
      input: () => ({ target: targetOf(store, file, zones), where: packed, columns, limit: left }),
    }));
  for await (const [{ files }, rows] of inThreads(store, 'scanFile', scanFile, jobs, options)) {
    const length = Math.min(rows.length, left);
    if (rows.length === 0) for (const name of columns) rows.columns[name] = nullColumn(COLUMN_KINDS[name], 0);
    yield { ...rows, ...(length < rows.length && firstRows(rows, length)), file: files[0] };
    left -= length;
    if (left === 0) return;
  }
}

export function targetOf(store: Store, file: StoredFile, zones?: Zones): ScanTarget {
  const some = zones?.get(file);
  return { path: store.pathOf(file), crc32: file.crc32, zones: some && [...some].sort((a, b) => a - b) };
}

export const rowsToRead = (file: StoredFile, zones?: Zones) =>
  Math.min(file.rows, (zones?.get(file)?.size ?? Infinity) * ZONE_ROWS);

/** A piece of work on some stored files. */
export interface Job<T extends Task> {
  files: StoredFile[];
  /** About how many rows it reads. */
  rows: number;
  input(): Parameters<T>[0];
}

/** Starting the threads takes about as long as reading this many rows. */
const FEWEST_SHARED_ROWS = 120_000;

/** Runs a task of ../thread.ts on each job, and yields the jobs in order with their results. */
export async function* inThreads<T extends Task>(
  store: Store,
  name: string,
  task: T,
  jobs: Job<T>[],
  options: WorkOptions,
): AsyncGenerator<[Job<T>, Awaited<ReturnType<T>>]> {
  const sum = (list: Job<T>[], of: (file: StoredFile) => number) =>
    list.reduce((total, { files }) => files.reduce((part, file) => part + of(file), total), 0);
  const progress = { bytes: 0, totalBytes: sum(jobs, ({ bytes }) => bytes), tweets: 0 };
  const isShared = jobs.length > 1 && jobs.reduce((rows, job) => rows + job.rows, 0) >= FEWEST_SHARED_ROWS;
  const workers = new Workers(options.jobs);
  const run = async (job: Job<T>): Promise<[Job<T>, Awaited<ReturnType<T>>]> => [
    job,
    (await (isShared ? workers.run<T>(name, job.input()) : task(job.input()))) as Awaited<ReturnType<T>>,
  ];
  async function* queue() {
    yield* jobs;
  }
  try {
    for await (const done of inOrder(queue(), isShared ? 2 * workers.size : 1, run)) {
      progress.bytes += sum([done[0]], ({ bytes }) => bytes);
      progress.tweets += sum([done[0]], ({ rows }) => rows);
      options.onProgress?.({ ...progress });
      yield done;
    }
  } catch (error) {
    throw explained(
      error,
      store,
      jobs.flatMap(({ files }) => files),
    );
  } finally {
    await workers.close();
  }
}

/** A file that cannot be read is no damage if the catalog has stopped listing it. */
function explained(error: unknown, store: Store, files: StoredFile[]): unknown {
  const file = files.find((file) => store.pathOf(file) === (error as NodeJS.ErrnoException).path);
  if (!file || isListed(store.catalog, file)) return error;
  return new OldnewsError(`${store.folder} was compacted while it was being read. Run the command again.`);
}

export async function readIds(store: Store, file: { path: string; crc32?: number }): Promise<BigInt64Array> {
  return readPart(store, file, ['id']).columns.id.values as BigInt64Array;
}

function readPart(
  store: Store,
  file: { path: string; crc32?: number },
  columns?: readonly string[],
): PlainBatch {
  try {
    return withPart({ path: store.pathOf(file), crc32: file.crc32 }, (part) => {
      const names = columns ?? (part.names.includes('text') ? TWEET_COLUMN_NAMES : part.names);
      return {
        length: part.length,
        columns: Object.fromEntries(names.map((name) => [name, part.column(name)])),
      };
    });
  } catch (error) {
    throw file.crc32 === undefined ? error : explained(error, store, [file as StoredFile]);
  }
}
