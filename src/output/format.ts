// The names of the formats, and the options that their sinks take.
import { extname } from 'node:path';
import { UsageError } from '../errors.js';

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

/** These take only a network's edges: the columns source, target and weight. */
const GRAPH_FORMATS = ['gexf', 'graphml'] as const;

export const ALL_FORMATS = [...FORMATS, ...GRAPH_FORMATS];

export type Format = (typeof ALL_FORMATS)[number];

export type Compression = 'gzip' | 'zstd';

export interface SinkOptions {
  /** By default that of the file's extension. */
  format?: Format;
  /** The SQLite table, or the xlsx sheet. By default `result`. */
  name?: string;
  /** The columns that identify a row. If the result has them all, they are SQLite's key and MongoDB's `_id`. */
  key?: readonly string[];
  /** The source may never end: a table shows each batch as it comes, and SQLite commits it. */
  live?: boolean;
  /** False keeps CSV and TSV text exact, even where a spreadsheet would run it as a formula. */
  escapeFormulas?: boolean;
  /** For Parquet: write a folder, with a folder inside for each value of this column. */
  partitionBy?: string;
  /** For a graph: false if an edge has no direction. */
  directed?: boolean;
  /** For a table: the width to fit, in terminal cells. */
  width?: number;
  /** For a table: the most rows to show. The rest are counted. */
  maxRows?: number;
  /** For a table: a bold heading and dim rules. */
  color?: boolean;
}

export const DEFAULT_NAME = 'result';

const EXTENSIONS: Record<string, Format | undefined> = {
  ...Object.fromEntries(ALL_FORMATS.map((format) => [`.${format}`, format])),
  '.tab': 'tsv',
  '.jsonl': 'ndjson',
  '.pq': 'parquet',
  '.feather': 'arrow',
  '.db': 'sqlite',
  '.sqlite3': 'sqlite',
};

const COMPRESSIONS: Record<string, Compression | undefined> = {
  '.gz': 'gzip',
  '.gzip': 'gzip',
  '.zst': 'zstd',
  '.zstd': 'zstd',
};

/** A file with such a name would not hold what it promises. */
const UNWRITTEN = ['.bz2', '.xz', '.zip', '.lz4', '.7z', '.br', '.tgz'];

export function compressionOf(path: string): Compression | undefined {
  const extension = extname(path).toLowerCase();
  if (!UNWRITTEN.includes(extension)) return COMPRESSIONS[extension];
  throw new UsageError(`${path}: oldnews does not write ${extension}. End the name with .gz or .zst.`);
}

/** The extension that tells a file's format: `.csv` for both `a.CSV` and `a.csv.gz`. */
export function extensionOf(path: string): string {
  return extname(compressionOf(path) ? path.slice(0, path.lastIndexOf('.')) : path).toLowerCase();
}

export function formatOfPath(path: string): Format | undefined {
  return EXTENSIONS[extensionOf(path)];
}

export function isBinary(format: Format): boolean {
  return format === 'parquet' || format === 'arrow' || format === 'sqlite' || format === 'xlsx';
}
