// Reading chosen columns of a table. Each part is read by its own schema, so parts need not agree on
// the order, case or type of their columns.
import type { RecordBatch } from 'apache-arrow';
import type avro from 'avsc';
import { fromPlain, schemaOf } from '../../arrow/batch.js';
import { wordsOf } from '../../arrow/plain.js';
import { OldnewsError } from '../../errors.js';
import { plural } from '../../words.js';
import { type AvroFile, attempt, readBlocks, storedBlocks } from './container.js';
import { flatIdDecoder } from './flat.js';
import { generalIdDecoder } from './records.js';
import { branchNames, cellOf, fieldsNamed, fieldsOf } from './schema.js';

export interface AvroTable {
  /** The file, or the folder of parts. */
  path: string;
  parts: AvroFile[];
}

export type Warn = (message: string) => void;

const KINDS = {
  id: ['int', 'long', 'string'],
  text: ['string', 'bytes', 'enum', 'int', 'long'],
};

const MOST_ROWS_A_BYTE = 100;

export function columnNames(file: AvroFile): string {
  return (
    fieldsOf(file.type)
      .map(({ name }) => name)
      .join(', ') || 'no columns'
  );
}

/** Decodes nothing, and so goes by what the blocks claim: within reason, as a count may be damaged. */
export function countRows({ parts }: AvroTable): number {
  let rows = 0;
  for (const file of parts) {
    let claimed = 0;
    for (const block of storedBlocks(file)) claimed += block.rows;
    rows += Math.min(claimed, file.size * MOST_ROWS_A_BYTE);
  }
  return rows;
}

function fieldFor(file: AvroFile, column: string, kind: keyof typeof KINDS): avro.types.Field {
  const fields = fieldsNamed(file.type, column);
  if (fields.length !== 1) {
    const cause = fields.length === 0 ? 'no column' : 'more than one column';
    throw new OldnewsError(
      `${file.path}: it has ${cause} named ${column}; found ${columnNames(file)}. Rename a column, or name another table.`,
    );
  }
  const [field] = fields;
  const unfit = branchNames(field.type).find((name) => name !== 'null' && !KINDS[kind].includes(name));
  if (unfit) {
    throw new OldnewsError(
      `${file.path}: ${field.name} is of type ${unfit}. Write it as one of ${KINDS[kind].join(', ')}.`,
    );
  }
  return field;
}

/** Every block with its IDs. Rows with a null ID are left out, and counted in one warning. */
async function* scan(table: AvroTable, columns: readonly string[], warn?: Warn) {
  let skipped = 0;
  for (const file of table.parts) {
    const fields = columns.map((column) => fieldFor(file, column, 'id'));
    const decode = flatIdDecoder(file, fields) ?? generalIdDecoder(file, fields);
    for await (const block of readBlocks(file)) {
      const { ids, starts } = attempt(file.path, `block ${block.number} is damaged`, () => decode(block));
      skipped += block.rows - starts.length;
      yield { file, block, ids, starts };
    }
  }
  if (skipped > 0) warn?.(`${table.path}: skipped ${plural(skipped, 'row')} with a null ID.`);
}

/** The ID columns as int64, a batch a block. Each lasts until the next is asked for. */
export async function* readIds(
  table: AvroTable,
  columns: readonly string[],
  warn?: Warn,
): AsyncGenerator<RecordBatch> {
  const schema = schemaOf(Object.fromEntries(columns.map((name) => [name, 'int64'])));
  for await (const { ids, starts } of scan(table, columns, warn)) {
    const { length } = starts;
    const plain = columns.map((name, at) => [name, { length, values: ids[at] }]);
    yield fromPlain(schema, { length, columns: Object.fromEntries(plain) });
  }
}

/** The text columns of the first row with each of the wanted IDs. No other row's text is decoded. */
export async function lookUp(
  table: AvroTable,
  [key, ...columns]: readonly string[],
  wanted: Iterable<bigint | null>,
  warn?: Warn,
): Promise<Map<bigint | null, (string | null)[]>> {
  const fields = new Map(
    table.parts.map((file) => [file, columns.map((name) => fieldFor(file, name, 'text'))]),
  );
  const missing = new Set(wanted);
  const found = new Map<bigint | null, (string | null)[]>();
  // Nearly every row is ruled out by its ID's last 16 bits, with no BigInt made.
  const endings = new Uint8Array(2 ** 16);
  for (const id of missing) endings[Number((id ?? 0n) & 0xffffn)] = 1;
  // The scan goes on after the last is found, so that damage anywhere in the table is reported.
  for await (const { file, block, ids, starts } of scan(table, [key], warn)) {
    const words = wordsOf(ids[0]);
    for (let row = 0; row < starts.length && missing.size > 0; row++) {
      if (!endings[words[2 * row] & 0xffff] || !missing.delete(ids[0][row])) continue;
      const record = file.type.decode(block.bytes, starts[row]).value;
      const cells = (fields.get(file) ?? []).map((field) => cellOf(record, field));
      found.set(
        ids[0][row],
        cells.map((cell) => (cell === null ? null : String(cell))),
      );
    }
  }
  return found;
}
