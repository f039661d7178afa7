// Reads inputs of any NDJSON, CSV or Parquet. Which a file is, its first bytes tell.
import { type Damage, OldnewsError, placeOf } from '../errors.js';
import { type Chunk, Gap } from '../input/gap.js';
import { type MemberOptions, readMembers } from '../input/members.js';
import type { Member } from '../input/walk.js';
import { csvPortions } from './csv.js';
import { isLive } from './is-live.js';
import { JsonColumns } from './json-columns.js';
import { NdjsonReader } from './ndjson.js';
import type { Flaw, TablePortion, Wanted } from './table.js';
import { wholeLines } from './whole-lines.js';

export interface TableOptions extends MemberOptions {
  /** What to read from a file, given its columns' names or, for text, the words at its top. */
  wantedAmong(names: readonly string[], isText: boolean): Wanted;
}

export type Origin = Pick<Damage, 'input' | 'member'>;

const PARQUET_MAGIC = 'PAR1';

/** What Spark and Hadoop leave beside the parts of a table. */
const SIDE_FILE = /(?:^|[\\/])(?:\.[^\\/]*\.crc|_SUCCESS|_(?:common_)?metadata)$/;

/** Any line will do, since the first may be cut. In a CSV cell, the quote would be doubled. */
const JSON_LINES = /^\s*\{|\n\{ ?"[^"]/;
const OTHER_JSON = /^\s*(?:\[\s*(?:\{|$)|\{\s*\n\s+")/;
/** One NUL may be a stray in a cell. */
const BINARY = /^[^\n]*\0|\0{3}/;
const HEAD_BYTES = 4096;

const NOT_A_TABLE: Flaw = {
  cause: 'this is not NDJSON, CSV or Parquet',
  remedy: 'Save it as one of those, or leave it out.',
};

export async function* readTables(
  inputs: readonly string[],
  options: TableOptions,
): AsyncGenerator<{ origin: Origin; portion: TablePortion }> {
  async function* everyObject() {
    const silent = { ...options, onDamage: undefined, onWarning: undefined, onProgress: undefined };
    for await (const { portion } of readTables(inputs, silent)) yield portion.objects?.() ?? [];
  }
  const columns = new JsonColumns(isLive(inputs) ? undefined : everyObject);
  const readers = new Map<string, NdjsonReader>();

  async function* portionsOf(origin: Origin, member: Member): AsyncGenerator<TablePortion> {
    const place = placeOf(origin);
    const onFlaw = ({ cause, remedy }: Flaw) => options.onDamage?.({ ...origin, cause, remedy });
    const doubt = await member.doubt();
    if (doubt) return onFlaw(doubt);
    const [magic, chunks] = await peek(
      member.bytes,
      (head) => head.length > 3 || !PARQUET_MAGIC.startsWith(head),
    );
    if (magic.startsWith(PARQUET_MAGIC)) {
      const { parquetPortions } = await import('./parquet.js');
      const isPlainFile = member.name === undefined && member.bytes.region !== undefined;
      return yield* parquetPortions(
        isPlainFile ? member.input : await blobOf(chunks, onFlaw),
        place,
        (names) => options.wantedAmong(names, false),
      );
    }
    const [head, text] = await peek(
      wholeLines(chunks, { onFlaw, signal: options.signal, resumed: member.resumed }),
      (start) => /\S/.test(start),
    );
    if (BINARY.test(head)) return onFlaw(NOT_A_TABLE);
    const wanted = options.wantedAmong(head.split(/\s*[,;\t|\r\n"{:]\s*/), true);
    if (wanted.columns || !(JSON_LINES.test(head) || OTHER_JSON.test(head))) {
      return yield* csvPortions(text, place, wanted);
    }
    if (OTHER_JSON.test(head)) {
      throw new OldnewsError(
        `${place}: --key needs JSON with one record a line. Make it so with "jq -c ." or, for an array, "jq -c '.[]'".`,
      );
    }
    const reader = readers.get(wanted.fields.join()) ?? new NdjsonReader(wanted.fields, columns);
    readers.set(wanted.fields.join(), reader);
    yield* reader.portions(text, place);
  }

  for await (const member of readMembers(inputs, options)) {
    if (SIDE_FILE.test(member.name ?? member.input)) continue;
    const origin = { input: member.input, member: member.name };
    for await (const portion of portionsOf(origin, member)) yield { origin, portion };
  }
}

/** The text that a stream begins with, and the stream again from its start. */
async function peek<T extends Chunk>(
  chunks: AsyncIterable<T>,
  isEnough: (head: string) => boolean,
): Promise<[string, AsyncIterable<T>]> {
  const rest = chunks[Symbol.asyncIterator]();
  const taken: T[] = [];
  let head = '';
  while (!isEnough(head)) {
    const { done, value } = await rest.next();
    if (done) break;
    taken.push(value);
    if (!(value instanceof Gap)) head += Buffer.from(value.subarray(0, HEAD_BYTES)).toString();
  }
  async function* again() {
    yield* taken;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return [head, again()];
}

async function blobOf(chunks: AsyncIterable<Chunk>, onFlaw: (flaw: Flaw) => void): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const chunk of chunks) {
    if (chunk instanceof Gap) onFlaw(chunk);
    else parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
  }
  return new Blob(parts);
}
