// The names of the formats, and the options that their sinks take.
import { extname } from 'node:path';

export const FORMATS = [
  'table',
  'csv',
  'tsv',
  'ndjson',
  'json',
  'parquet',
  'arrow',
  'sqlite',
  'xlsx',
  'mongo',
] as const;

export type Format = (typeof FORMATS)[number];

export interface SinkOptions {
  /** By default that of the file's extension. */
  format?: Format;
  /** The SQLite table, or the xlsx sheet. By default `result`. */
  name?: string;
  /** The columns that identify a row. SQLite upserts by them, if the result has them all. */
  key?: readonly string[];
  /** The source may never end: a table shows each batch as it comes, and SQLite commits it. */
  live?: boolean;
  /** False keeps CSV and TSV text exact, even where a spreadsheet would run it as a formula. */
  escapeFormulas?: boolean;
  /** For Parquet: write a folder, with a folder inside for each value of this column. */
  partitionBy?: string;
  /** For a table: the width to fit, in terminal cells. */
  width?: number;
  /** For a table: the most rows to show. The rest are counted. */
  maxRows?: number;
  /** For a table: a bold heading and dim rules. */
  color?: boolean;
}

export const DEFAULT_NAME = 'result';

const EXTENSIONS: Record<string, Format | undefined> = {
  ...Object.fromEntries(FORMATS.map((format) => [`.${format}`, format])),
  '.tab': 'tsv',
  '.jsonl': 'ndjson',
  '.pq': 'parquet',
  '.feather': 'arrow',
  '.db': 'sqlite',
  '.sqlite3': 'sqlite',
};

export function formatOfPath(path: string): Format | undefined {
  return EXTENSIONS[extname(path).toLowerCase()];
}

export function isBinary(format: Format): boolean {
  return format === 'parquet' || format === 'arrow' || format === 'sqlite' || format === 'xlsx';
}
