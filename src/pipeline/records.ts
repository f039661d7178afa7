// Reads inputs of any JSON records or tables, for `dedupe --key` and `--seen`.
import { type Damage, OldnewsError, placeOf } from '../errors.js';
import { indexOfName } from '../formats/csv/layout.js';
import { type JsonText, openMember, type Table } from '../formats/open.js';
import { type Flaw, Gap } from '../input/gap.js';
import { type MemberOptions, readMembers } from '../input/members.js';
import { isLive } from '../input/sources.js';
import { READ_AS_1252 } from '../input/text/encodings.js';
import { TWEET_COLUMNS } from '../tweet/columns.js';
import { JsonReader } from './json.js';
import { JsonColumns } from './json-columns.js';
import { type ConstantsBeside, constantsOf, emptyBatch, type RecordParcel } from './parcels.js';
import { batchParcel, csvParcels } from './tables.js';

export interface RecordOptions extends MemberOptions {
  /** Which fields to read from a file that has these. */
  fieldsAmong(names: readonly string[]): readonly string[];
  /** Names for the columns of a CSV that has no header. */
  columns?: readonly string[];
  /** A table that lacks the fields is a bare list of them. */
  mayBeBare?: boolean;
}

export type Origin = Pick<Damage, 'input' | 'member'>;

/** One member, and what is needed to read it. */
interface Reading {
  place: string;
  options: RecordOptions;
  constantsBeside: ConstantsBeside;
  onFlaw(flaw: Flaw): void;
}

export async function* readRecords(
  inputs: readonly string[],
  options: RecordOptions,
): AsyncGenerator<{ origin: Origin; parcel: RecordParcel }> {
  async function* everyObject() {
    const silent = { ...options, onDamage: undefined, onWarning: undefined, onProgress: undefined };
    for await (const { parcel } of readRecords(inputs, silent)) yield parcel.objects?.() ?? [];
  }
  const columns = new JsonColumns(isLive(inputs) ? undefined : everyObject);

  for await (const member of readMembers(inputs, options)) {
    const isNamed = inputs.includes(member.input) && member.name === undefined;
    const constantsBeside = constantsOf(member, inputs);
    const recognise = (names: readonly string[]) => {
      const all = [...names, ...Object.keys(constantsBeside(names, true))];
      const isOurs = names.every((name) => Object.hasOwn(TWEET_COLUMNS, name));
      return lacking(all, options) === undefined ? { isOurs } : undefined;
    };
    for await (const opened of openMember(member, { ...options, recognise, anyRecords: true, isNamed })) {
      const part = 'part' in opened ? opened.part : undefined;
      const origin = {
        input: member.input,
        member: [member.name, part].filter(Boolean).join(': ') || undefined,
      };
      const onFlaw = ({ cause, remedy }: Flaw) => {
        // A stop cuts whatever was being read, which is no damage.
        if (!options.signal?.aborted) options.onDamage?.({ ...origin, cause, remedy });
      };
      const reading = { place: placeOf(origin), options, constantsBeside, onFlaw };
      if (opened instanceof Gap) onFlaw(opened);
      else if (opened.kind !== 'unread') {
        const parcels =
          opened.kind === 'json' ? jsonParcels(opened, reading, columns) : tableParcels(opened, reading);
        for await (const parcel of parcels) yield { origin, parcel };
      } else if (opened.mayHoldTweets || isNamed) {
        onFlaw({
          cause: `it is ${opened.what}`,
          remedy: opened.remedy ?? 'Save it as JSON, CSV or Parquet, or leave it out.',
        });
      }
    }
  }
}

function lacking(names: readonly string[], { fieldsAmong }: RecordOptions): string | undefined {
  return fieldsAmong(names).find((name) => indexOfName(names, name) < 0);
}

async function* jsonParcels(
  { pieces, layout }: JsonText,
  { place, options, constantsBeside, onFlaw }: Reading,
  columns: JsonColumns,
): AsyncGenerator<RecordParcel> {
  const constants = constantsBeside([], true);
  let fields: readonly string[] | undefined;
  let linesBefore = 0;
  for await (const piece of pieces) {
    fields ??= options.fieldsAmong(Buffer.from(piece.text.subarray(0, 4096)).toString().split('"'));
    // Where reading was stopped, the record that it cut is no damage.
    const gap = piece.gap ?? (options.signal?.aborted ? new Gap('') : undefined);
    const wanted = { place, fields, constants };
    const read = new JsonReader(fields, columns).parcelOf(
      { ...piece, gap },
      linesBefore,
      layout !== 'records',
      wanted,
    );
    linesBefore += read.lineFeeds;
    yield read.parcel;
    if (piece.gap) onFlaw(piece.gap);
  }
}

async function* tableParcels(found: Table, reading: Reading): AsyncGenerator<RecordParcel> {
  const { place, options, onFlaw } = reading;
  const constants = reading.constantsBeside(found.names, found.csv !== undefined);
  const names = [...found.names, ...Object.keys(constants)];
  const missing = lacking(names, options);
  let fields = options.fieldsAmong(names);
  let table = found;
  if (missing !== undefined) {
    if (options.mayBeBare && found.withoutHeader && found.format !== 'sqlite')
      table = found.withoutHeader(fields);
    else if (options.mayBeBare && found.names.length === fields.length) fields = found.names;
    else {
      const cause = `there is no column "${missing}" among ${names.join(', ').slice(0, 200)}`;
      // A workbook or a database may hold other tables beside the one that is meant.
      if (found.part !== undefined) return options.onWarning?.(`${place}: ${cause}, so it was passed over.`);
      throw new OldnewsError(
        `${place}: ${cause}. Check the name${found.csv ? ', or use --columns if the file has no header' : ''}.`,
      );
    }
  }
  let hasWarned = false;
  const onLegacy = () => {
    if (!hasWarned) options.onWarning?.(`${place}: ${READ_AS_1252}`);
    hasWarned = true;
  };
  const wanted = { place, fields, constants, onLegacy };

  if (table.csv) {
    let { line } = table.csv;
    let isEmpty = true;
    for await (const { text, gap } of table.pieces()) {
      line += yield* csvParcels(text, { ...table.csv, line }, wanted);
      isEmpty = false;
      if (gap) onFlaw(gap);
    }
    // A table with no rows still has columns, which the result should have too.
    if (isEmpty) yield* csvParcels(new Uint8Array(0), table.csv, wanted);
  } else if (table.batches && table.schema) {
    let rows = 0;
    for await (const batch of table.batches()) {
      if (batch instanceof Gap) return onFlaw(batch);
      yield batchParcel(batch, rows, wanted);
      rows += batch.numRows;
    }
    if (rows === 0) yield batchParcel(emptyBatch(table.schema), 0, wanted);
  }
}
