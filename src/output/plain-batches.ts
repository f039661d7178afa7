// Loading Arrow takes longer than Node takes to start. The text formats use none of its code, only the fields of
// its objects, so a command that must feel instant can hand them plain columns dressed as batches.
import type { RecordBatch } from 'apache-arrow';
import { TYPE } from '../arrow/cells/kinds.js';
import { MILLISECONDS } from '../arrow/cells/scalars.js';
import type { ColumnKind, PlainColumn, PlainResult } from '../arrow/plain.js';
import type { Format } from './format.js';

const TYPES: Record<ColumnKind, { typeId: number; unit?: number }> = {
  bool: { typeId: TYPE.bool },
  int32: { typeId: TYPE.int },
  int64: { typeId: TYPE.int },
  float64: { typeId: TYPE.float },
  time: { typeId: TYPE.timestamp, unit: MILLISECONDS },
  text: { typeId: TYPE.utf8 },
  texts: { typeId: TYPE.list },
};

const TEXT_FORMATS: (Format | undefined)[] = [undefined, 'table', 'csv', 'tsv', 'ndjson', 'json'];

/** Batches fit for the sink of that format, or of the default one, and for nothing else. */
export async function* batchesFor(
  format: Format | undefined,
  results: AsyncIterable<PlainResult> | PlainResult[],
): AsyncGenerator<RecordBatch> {
  if (!TEXT_FORMATS.includes(format))
    return yield* (await import('../arrow/batch.js')).toBatches(() => results);
  for await (const { layout, length, columns } of results) {
    const fields = Object.entries(layout).map(([name, kind]) => ({ name, type: TYPES[kind] }));
    const children = Object.entries(layout).map(([name, kind]) => dataOf(kind, columns[name]));
    yield { schema: { fields }, numRows: length, data: { children } } as unknown as RecordBatch;
  }
}

function dataOf(kind: ColumnKind, { length, validity, offsets, values, bits, items }: PlainColumn): object {
  const type = TYPES[kind];
  const nulls = { nullBitmap: validity, nullCount: validity ? -1 : 0 };
  const children = items ? [dataOf('text', items)] : [];
  return {
    type,
    typeId: type.typeId,
    length,
    offset: 0,
    values: bits ?? values,
    valueOffsets: offsets,
    children,
    ...nulls,
  };
}
