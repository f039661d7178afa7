// Tables on disk as Spark, Hive and hand-written programs leave them: a file, or a folder of parts.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { OldnewsError } from '../../errors.js';
import { type AvroFile, damaged, openAvro } from './container.js';
import type { AvroTable, Warn } from './table.js';

/** Spark's `part-00000-…`, Hive's `000000_0`, and the `day=2019-08-01` folders of both. */
const PART_NAME = /^part-|^\d+_\d+|=/;

/** Hadoop hides what starts with `.` or `_`, and S3 tools leave a marker beside each folder. */
const HIDDEN_NAME = /^[._]|_\$folder\$$/;

const isFolder = (path: string) => statSync(path).isDirectory();

function visibleEntries(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !HIDDEN_NAME.test(name));
  return names.sort().map((name) => join(folder, name));
}

/** The table at a path that the user gave. */
export function openTable(path: string, warn?: Warn): AvroTable {
  const parts = partsAt(path, warn);
  if (parts.length > 0) return { path, parts };
  throw new OldnewsError(`${path}: there is no Avro data here. Name an Avro file or a folder of parts.`);
}

/**
 * The tables in a folder. A folder inside it is one table if its files are named as parts or are all of one
 * `kindOf`; any other is searched in turn.
 */
export function tablesIn(folder: string, kindOf: (file: AvroFile) => string, warn?: Warn): AvroTable[] {
  if (!isFolder(folder)) {
    throw new OldnewsError(`${folder}: this is a file. Name the folder that holds the tables.`);
  }
  const tablesAt = (path: string, files: AvroFile[]): AvroTable[] => {
    if (files.length === 0) return [];
    const isOneKind = files.every((file) => kindOf(file) === kindOf(files[0]));
    if (isOneKind || visibleEntries(path).some((entry) => PART_NAME.test(basename(entry)))) {
      return [{ path, parts: files }];
    }
    return visibleEntries(path).flatMap((entry) => tablesAt(entry, partsAt(entry)));
  };
  return visibleEntries(folder).flatMap((entry) => tablesAt(entry, partsAt(entry, warn)));
}

function partsAt(path: string, warn?: Warn): AvroFile[] {
  const stats = statSync(path);
  if (stats.isDirectory()) return visibleEntries(path).flatMap((entry) => partsAt(entry, warn));
  const file = stats.isFile() ? openAvro(path) : undefined;
  if (file) {
    checkLengthByHadoop(file);
    return [file];
  }
  // A part that has lost its first bytes must not pass for a stray file, or the answer would be short.
  const name = basename(path);
  if (/\.avro$/i.test(name)) {
    throw damaged(path, stats.size === 0 ? 'the file is empty' : 'it does not start as an Avro file does');
  }
  if (PART_NAME.test(name) && !name.includes('.')) {
    // Hive leaves an empty file for a task that had no rows.
    const cause = stats.size === 0 ? 'it is empty' : 'it is named as a part, but is not Avro';
    if (stats.size > 0 && visibleEntries(dirname(path)).some(isAvro)) throw damaged(path, cause);
    warn?.(`${path}: ${cause}, and was skipped.`);
  }
  return [];
}

const isAvro = (path: string) => statSync(path).isFile() && openAvro(path) !== undefined;

const CRC_MAGIC = 'crc\0';
const CRC_HEADER_BYTES = 8;
const CRC_BYTES = 4;

/**
 * Avro has no end marker, so a cut exactly between blocks leaves a sound file. Hadoop's `.crc` file beside it
 * holds a checksum for each chunk of a stated size, which tells how long the file was.
 */
function checkLengthByHadoop({ path, size }: AvroFile): void {
  const sidecar = join(dirname(path), `.${basename(path)}.crc`);
  if (!existsSync(sidecar)) return;
  const bytes = readFileSync(sidecar);
  if (bytes.length <= CRC_HEADER_BYTES || bytes.toString('latin1', 0, CRC_MAGIC.length) !== CRC_MAGIC) return;
  const chunks = (bytes.length - CRC_HEADER_BYTES) / CRC_BYTES;
  if (size <= (chunks - 1) * bytes.readUInt32BE(CRC_MAGIC.length)) {
    throw damaged(path, `the file is cut short, going by ${basename(sidecar)}`);
  }
}
