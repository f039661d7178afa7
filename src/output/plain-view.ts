// Loading Arrow takes longer than Node takes to start. The text formats use none of its code, only the fields of
// its objects, so a command that must feel instant can hand them plain columns dressed as a batch.
import type { RecordBatch } from 'apache-arrow';
import { TYPE } from '../arrow/cells/kinds.js';
import { MILLISECONDS } from '../arrow/cells/scalars.js';
import type { ColumnKind, PlainBatch } from '../arrow/plain.js';
import type { Format } from './format.js';

type FlatKind = Exclude<ColumnKind, 'bool' | 'texts'>;

const TYPES: Record<FlatKind, { typeId: number; unit?: number }> = {
  int32: { typeId: TYPE.int },
  int64: { typeId: TYPE.int },
  float64: { typeId: TYPE.float },
  time: { typeId: TYPE.timestamp, unit: MILLISECONDS },
  text: { typeId: TYPE.utf8 },
};

const TEXT_FORMATS: (Format | undefined)[] = [undefined, 'table', 'csv', 'tsv', 'ndjson', 'json'];

/** A batch fit for the sink of that format, or of the default one, and for nothing else. */
export async function batchFor(
  format: Format | undefined,
  layout: Readonly<Record<string, FlatKind>>,
  plain: PlainBatch,
): Promise<RecordBatch> {
  if (!TEXT_FORMATS.includes(format)) {
    const { fromPlain, schemaOf } = await import('../arrow/batch.js');
    return fromPlain(schemaOf(layout), plain);
  }
  const fields = Object.entries(layout).map(([name, kind]) => ({ name, type: TYPES[kind] }));
  const children = fields.map(({ name, type }) => {
    const { length, validity, offsets, values } = plain.columns[name];
    const nulls = { nullBitmap: validity, nullCount: validity ? -1 : 0 };
    return { type, typeId: type.typeId, length, offset: 0, values, valueOffsets: offsets, ...nulls };
  });
  return { schema: { fields }, numRows: plain.length, data: { children } } as unknown as RecordBatch;
}
