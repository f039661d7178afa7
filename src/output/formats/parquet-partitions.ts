// A folder of Parquet files in Hive's layout: `lang=en/part-00000.parquet`, the column in the path alone.
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RecordBatch } from 'apache-arrow';
import { select } from '../../arrow/batch.js';
import { kindOf } from '../../arrow/cells/kinds.js';
import { scalarText } from '../../arrow/cells/scalars.js';
import { type Value, valueReaders } from '../../arrow/cells/values.js';
import { encodeParquet } from '../../arrow/parquet-encoder.js';
import { take } from '../../arrow/take.js';
import { OldnewsError, UsageError } from '../../errors.js';
import type { Sink } from '../sink.js';
import { placed, stage } from '../staging.js';
import { memoryOf } from './parquet.js';

const MOST_HELD_BYTES = 64 * 1024 * 1024;
const NULL_FOLDER = '__HIVE_DEFAULT_PARTITION__';
const LONGEST_NAME = 255;
const OUR_ENTRY = /^[^/\\]+=[^/\\]*([/\\]part-\d+\.parquet)?$/;

interface Partition {
  batches: RecordBatch[];
  bytes: number;
}

export function partitionedSink(path: string, column: string): Sink {
  checkReplaceable(path);
  const staged = stage(path);
  mkdirSync(staged.temporary);
  const held = new Map<string, Partition>();
  let heldBytes = 0;
  let files = 0;
  let others: string[] = [];

  async function writeLargest(untilBytes: number): Promise<void> {
    for (const [name, { batches, bytes }] of [...held].sort(([, a], [, b]) => b.bytes - a.bytes)) {
      if (heldBytes <= untilBytes) return;
      const file = join(staged.temporary, name, `part-${String(files++).padStart(5, '0')}.parquet`);
      try {
        await mkdir(join(staged.temporary, name), { recursive: true });
        await writeFile(file, encodeParquet(batches[0].schema, batches), { flush: true });
      } catch (error) {
        throw placed(error, join(path, name));
      }
      held.delete(name);
      heldBytes -= bytes;
    }
  }

  return {
    open({ fields }) {
      others = fields.map(({ name }) => name).filter((name) => name !== column);
      const field = fields.find(({ name }) => name === column);
      if (!field)
        throw new UsageError(
          `--partition-by: there is no column "${column}". Choose from ${others.join(', ')}.`,
        );
      if (kindOf(field.type) === 'nested' || others.length === 0) {
        throw new UsageError(
          `--partition-by needs a column of single values, and another to write: not "${column}".`,
        );
      }
    },
    async write(batch) {
      const rest = select(batch, others);
      for (const [value, rows] of rowsByValue(batch, column)) {
        const name = folderOf(column, value);
        const partition = held.get(name) ?? { batches: [], bytes: 0 };
        const part = take(rest, rows);
        const bytes = memoryOf(part);
        partition.batches.push(part);
        partition.bytes += bytes;
        heldBytes += bytes;
        held.set(name, partition);
        if (heldBytes > MOST_HELD_BYTES) await writeLargest(MOST_HELD_BYTES / 2);
      }
    },
    async close(error) {
      try {
        if (error) return;
        await writeLargest(0);
        staged.publish();
      } finally {
        staged.discard();
      }
    },
  };
}

/** An earlier result is replaced, as a file would be. Anything else in the way is not ours to remove. */
function checkReplaceable(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  const holdsOnlyOurs = (pattern: RegExp, recursive: boolean) =>
    readdirSync(path, { recursive, encoding: 'utf8' }).every((entry) => pattern.test(entry));
  if (!stats || (stats.isDirectory() && holdsOnlyOurs(/=/, false) && holdsOnlyOurs(OUR_ENTRY, true))) return;
  throw new OldnewsError(`${path}: it exists, and is not an earlier partitioned result. Name a new folder.`);
}

function rowsByValue(batch: RecordBatch, column: string): Map<string | null, number[]> {
  const [read] = valueReaders(select(batch, [column]));
  const textOf = (value: Value) => (value === null ? null : scalarText(value));
  const groups = new Map<string | null, number[]>();
  for (let row = 0; row < batch.numRows; row++) {
    const value = textOf(read(row));
    const rows = groups.get(value);
    if (rows) rows.push(row);
    else groups.set(value, [row]);
  }
  return groups;
}

function folderOf(column: string, value: string | null): string {
  const name = `${escapePath(column)}=${value === null ? NULL_FOLDER : escapePath(value)}`;
  if (Buffer.byteLength(name) <= LONGEST_NAME) return name;
  throw new OldnewsError(
    `--partition-by ${column}: "${value?.slice(0, 40)}…" is too long to name a folder. Choose a column of short values.`,
  );
}

/** Percent-encodes what a file name or a glob would not take as it is. */
function escapePath(text: string): string {
  return text.replace(/[^\w.\-\u00a0-\uffff]/g, (char) => (char === '*' ? '%2A' : encodeURIComponent(char)));
}
