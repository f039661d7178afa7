// A folder of Parquet files in Hive's layout: `lang=en/part-00000.parquet`, the column in the path alone.
import { existsSync, mkdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { type Field, type RecordBatch, Schema } from 'apache-arrow';
import { batchOfData, select } from '../../arrow/batch.js';
import { type Kind, kindOf } from '../../arrow/cells/kinds.js';
import { scalarText } from '../../arrow/cells/scalars.js';
import { type Value, valueReaders } from '../../arrow/cells/values.js';
import { encodeParquet } from '../../arrow/parquet-encoder.js';
import { take } from '../../arrow/take.js';
import { OldnewsError, UsageError } from '../../errors.js';
import { createFile, firstForeign, stage } from '../../owned-files.js';
import { beat } from '../../workers/heartbeat.js';
import { placed } from '../destination.js';
import { refuseStoreFile } from '../overlap.js';
import type { Sink } from '../sink.js';
import { memoryOf } from './parquet.js';
import { originOf, withNotes } from './parquet-footer.js';

const MOST_HELD_BYTES = 64 * 1024 * 1024;
const NULL_FOLDER = '__HIVE_DEFAULT_PARTITION__';
const LONGEST_NAME = 255;
const PART_NAME = /^part-\d{5,}\.parquet$/;

/** The key in each file's footer by which we know it again. */
const MARK = 'oldnews.partition';
/** Version 0.1.0 left no mark, and is known by the exact build of the library that it wrote with. */
const UNMARKED_WRITER = 'parquet-rs version 59.3.0';

const PANDAS_TYPES: Partial<Record<Kind, string>> = { integer: 'int64', boolean: 'bool' };

interface Partition {
  batches: RecordBatch[];
  bytes: number;
}

export function partitionedSink(path: string, column: string): Sink {
  checkReplaceable(path);
  const staged = stage(path, isOurPart);
  mkdirSync(staged.temporary);
  const held = new Map<string, Partition>();
  let heldBytes = 0;
  let files = 0;
  let others: string[] = [];
  let notes: Record<string, string> = {};

  async function writeLargest(untilBytes: number): Promise<void> {
    for (const [name, { batches, bytes }] of [...held].sort(([, a], [, b]) => b.bytes - a.bytes)) {
      if (heldBytes <= untilBytes) return;
      const file = join(staged.temporary, name, `part-${String(files++).padStart(5, '0')}.parquet`);
      try {
        const schema = new Schema(batches[0].schema.fields, new Map(Object.entries(notes)));
        const parts = batches.map(({ numRows, data }) => batchOfData(schema, numRows, data.children));
        mkdirSync(dirname(file), { recursive: true });
        createFile(file, withNotes(encodeParquet(schema, parts), notes));
      } catch (error) {
        throw placed(error, join(path, name));
      }
      held.delete(name);
      heldBytes -= bytes;
      beat();
      // A signal is only heard between turns of the event loop.
      await setImmediate();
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
      notes = notesFor(field);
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
  refuseStoreFile(path);
  if (!existsSync(path)) return;
  const foreign = statSync(path).isDirectory() ? firstForeign(realpathSync(path), isOurPart) : path;
  if (!foreign) return;
  throw new OldnewsError(
    `${path}: it exists, and is not an earlier partitioned result: ${foreign} is no part that oldnews wrote. Name a new folder.`,
  );
}

/** Spark, pyarrow and others use the same names, so the footer must also say who wrote the file. */
function isOurPart(path: string): boolean {
  if (!PART_NAME.test(basename(path)) || !basename(dirname(path)).includes('=')) return false;
  const origin = originOf(path);
  if (!origin) return false;
  return (
    origin.keys.includes(MARK) ||
    (origin.createdBy === UNMARKED_WRITER && origin.keys.join() === 'ARROW:schema')
  );
}

/**
 * pandas makes a partition column a category, and fails if one of its values is null. Where a file's notes give the
 * column a type, pandas takes that instead.
 */
function notesFor({ name, type }: Field): Record<string, string> {
  const dtype = `${PANDAS_TYPES[kindOf(type)] ?? 'large_string'}[pyarrow]`;
  const columns = [{ name, field_name: name, pandas_type: 'object', numpy_type: dtype, metadata: null }];
  return { [MARK]: name, pandas: JSON.stringify({ index_columns: [], columns }) };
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
