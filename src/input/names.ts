// A name never decides what a file is. It only tells a file that is damaged from one that is none of our business.
import { unescape as percentDecode } from 'node:querystring';

interface Named {
  input: string;
  name?: string;
  isDecompressed?: boolean;
}

const COMPRESSIONS = 'gz|bz2|zst|xz|zip|lz4|lzo|7z|br|snappy';
const WRAPPED = /\.(tar|tgz|tbz2?|bz2|gz|zip|zst|xz)$/i;
const JSON_NAME = new RegExp(`\\.(nd)?jsonl?(\\.(${COMPRESSIONS}))?$`, 'i');

/** Whether the name says archive or compression, and none has been peeled off. */
export function promisesWrapping({ input, name, isDecompressed }: Named): boolean {
  return !isDecompressed && WRAPPED.test(name ?? input);
}

export function promisesJson({ input, name }: Named): boolean {
  return (name ?? input) === '-' || JSON_NAME.test(name ?? input);
}

/** What macOS, Spark, Hadoop, archive.org and our own store leave beside the files that matter. */
const SIDE_FILE =
  /(?:^|[\\/]|: )(?:\.[^\\/]*\.crc|\.DS_Store|_SUCCESS|catalog\.sqlite(?:-wal|-shm)?|writer\.(?:lock|txt)|_(?:common_)?metadata|[^\\/]*_meta\.sqlite)$/;

export function isSideFile({ input, name }: Named): boolean {
  return SIDE_FILE.test(name ?? input);
}

/** Whether it is named as the JSON files that mongodump puts beside the documents are. */
export function mayDescribeDump({ input, name }: Named): boolean {
  return /(\.metadata|\bprelude)\.json(\.gz)?$/.test(name ?? input);
}

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/**
 * The columns that Hive's layout keeps in the names of the folders around a file, as in `lang=en/part-0.json`.
 * Folders within `base`, the start of the path, are left out.
 */
export function partitionOf({ input, name }: Named, base = ''): Record<string, string | null> {
  const path = name ?? input.slice(base.length);
  if (!path.includes('=')) return {};
  const values: [string, string | null][] = [];
  for (const folder of path.split(/[/\\]|: /).slice(0, -1)) {
    const [, column, value] = /^([^=]+)=([^=]*)$/.exec(folder) ?? [];
    if (column) values.push([percentDecode(column), value === HIVE_NULL ? null : percentDecode(value)]);
  }
  return Object.fromEntries(values);
}
