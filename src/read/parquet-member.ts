// Parquet in the store's columns, as `export` writes it. Its rows are turned into export's NDJSON, so they are
// checked as any record is, and a filter has lines to pass on.
import { unescape as percentDecode } from 'node:querystring';
import { DataType, type Field, type RecordBatch } from 'apache-arrow';
import { batchOf } from '../arrow/batch.js';
import { objectWriter, plainJson } from '../arrow/cells/json.js';
import { isIdColumn } from '../arrow/cells/kinds.js';
import { TextBuffer } from '../arrow/cells/text-buffer.js';
import { readParquet, readParquetSchema } from '../arrow/parquet.js';
import { messageOf, OldnewsError } from '../errors.js';
import { Gap } from '../input/gap.js';
import { ownCopy } from '../input/own-copy.js';
import { LINE_FEED } from '../input/text/bytes.js';
import type { Member } from '../input/walk.js';
import { DELETE_COLUMNS, TWEET_COLUMNS } from '../tweet/columns.js';
import type { Origin } from '../tweet/draft.js';
import type { ParseTask } from './parse.js';

const PIECE_BYTES = 4 << 20;

/** Parquet is read from its end, so one that is not a file of its own is held in memory. */
const MOST_HELD = 512 << 20;
const TOO_LARGE = new Gap(
  `it is Parquet of more than ${MOST_HELD >> 20} MiB, inside an archive or a pipe`,
  'If it holds tweets, save it as a file of its own and read that.',
);

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/** Nothing at all for a table of something else. */
export async function* parquetTasks(member: Member): AsyncGenerator<ParseTask | Gap> {
  const file = await fileOf(member);
  if (file instanceof Gap) return yield file;
  try {
    const { fields } = await readParquetSchema(file);
    const inPath = partitionValues(member, fields);
    const table = tableOf([...fields.map(({ name }) => name), ...Object.keys(inPath)]);
    if (!table) return;
    const ours = fields.filter(({ name }) => name in TWEET_COLUMNS || name in DELETE_COLUMNS);
    const rounded = ours.find(({ name, type }) => isIdColumn(name) && DataType.isFloat(type));
    if (rounded) {
      return yield new Gap(
        `the IDs in "${rounded.name}" were rounded by a program that took them for floating-point numbers`,
        'It was skipped. Write it again with that column as int64 or as text.',
      );
    }
    const names = ours.map(({ name }) => name);
    for await (const batch of readParquet(file, names)) {
      for (const bytes of linesOf(batch, inPath)) yield { bytes, origin: { table } };
    }
  } catch (error) {
    if (!(error instanceof OldnewsError)) throw error;
    yield new Gap(`it cannot be read as Parquet (${messageOf(error.cause ?? error)})`);
  }
}

async function fileOf({ input, name, bytes, isDecompressed, doubt }: Member): Promise<string | Blob | Gap> {
  if (name === undefined && bytes.region && !isDecompressed) return input;
  const parts: Blob[] = [];
  for await (const chunk of bytes) {
    if (chunk instanceof Gap) return chunk;
    if (bytes.position > MOST_HELD) return TOO_LARGE;
    parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
  }
  return (await doubt()) ?? new Blob(parts);
}

/** Another program may have added columns, or `--select` left some out. */
function tableOf(names: string[]): Origin['table'] {
  const has = (name: string) => names.includes(name);
  if (Object.keys(DELETE_COLUMNS).every(has) && names.every((name) => name in DELETE_COLUMNS))
    return 'deletes';
  const isOurs = has('top_level_hashtags') || names.every((name) => name in TWEET_COLUMNS);
  return isOurs && has('id') && has('text') ? 'tweets' : undefined;
}

/** `--partition-by lang` keeps that column in the path alone: `lang=en/part-00000.parquet`. */
function partitionValues({ input, name }: Member, fields: Field[]): Record<string, string | null> {
  const values: Record<string, string | null> = {};
  for (const folder of (name ?? input).split(/[/\\]|: /).slice(0, -1)) {
    const [, column = '', value] = /^(\w+)=(.*)$/s.exec(folder) ?? [];
    if (!Object.hasOwn(TWEET_COLUMNS, column) || fields.some((field) => field.name === column)) continue;
    values[column] = value === HIVE_NULL ? null : percentDecode(value);
  }
  return values;
}

function* linesOf(batch: RecordBatch, constants: Record<string, string | null>): Generator<Uint8Array> {
  const names = [...batch.schema.names.map(String), ...Object.keys(constants)];
  const repeated = Object.values(constants).map(
    (value) => batchOf({ value: 'text' }, { value: Array(batch.numRows).fill(value) }).data.children[0],
  );
  const out = new TextBuffer();
  const writeRow = objectWriter(names, [...batch.data.children, ...repeated], out, plainJson);
  for (let row = 0; row < batch.numRows; row++) {
    writeRow(row);
    out.byte(LINE_FEED);
    if (out.length < PIECE_BYTES && row < batch.numRows - 1) continue;
    yield ownCopy([out.bytes.subarray(0, out.length)]);
    out.length = 0;
  }
}
