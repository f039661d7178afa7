// The rows of CSV, and of Parquet and Arrow, as parcels.
import { type RecordBatch, Schema } from 'apache-arrow';
import { batchOfData } from '../arrow/batch.js';
import { scalarText } from '../arrow/cells/scalars.js';
import { type Value, valueReaders } from '../arrow/cells/values.js';
import { take } from '../arrow/take.js';
import { type CsvLayout, indexOfName } from '../formats/csv/layout.js';
import { CsvRows } from '../formats/csv/rows.js';
import type { Flaw } from '../input/gap.js';
import {
  batchOfCells,
  type Constants,
  LineJoiner,
  type Lines,
  type RecordParcel,
  type Wanted,
} from './parcels.js';

/** Where some of a piece's rows lie in it, in order. */
export interface Ranges {
  starts: ArrayLike<number>;
  ends: ArrayLike<number>;
}

/** The fields of more rows than this would outlive the collector's young generation, which is slow. */
const MOST_ROWS = 16_384;

/** At least one parcel, even of no rows. Gives how many lines end in the piece. `layout.line` counts those before it. */
export function* csvParcels(
  bytes: Uint8Array,
  layout: CsvLayout,
  wanted: Wanted,
): Generator<RecordParcel, number> {
  const reader = new CsvRows(bytes, layout);
  do yield nextParcel(reader, bytes, wanted);
  while (reader.end < bytes.length);
  return reader.lineFeeds;
}

function nextParcel(
  reader: CsvRows,
  piece: Uint8Array,
  { place, fields, constants, onLegacy }: Wanted,
): RecordParcel {
  const { layout, end: from } = reader;
  const names = [...layout.names, ...Object.keys(constants)];
  const columns = fields.map((name) => indexOfName(names, name));
  const values = Object.values(constants);
  const ranges = { starts: [] as number[], ends: [] as number[] };
  const numbers: number[] = [];
  const found: ReturnType<RecordParcel['fieldsOf']>[] = [];
  const fieldAt = (column: number) => {
    if (column >= layout.names.length) return values[column - layout.names.length];
    return column < reader.width ? (reader.text(column) ?? '') : null;
  };
  while (found.length < MOST_ROWS && reader.next()) {
    ranges.starts.push(reader.start - from);
    ranges.ends.push(reader.end - from);
    numbers.push(layout.line + reader.line);
    found.push(reader.flaw ?? reader.surplus() ?? columns.map(fieldAt));
  }
  if (reader.legacyCells > 0) onLegacy?.();
  const bytes = piece.subarray(from, reader.end);
  return {
    place,
    size: bytes.length,
    length: found.length,
    numberOf: (row) => numbers[row],
    fieldsOf: (row) => found[row],
    batch: (rows) => withConstants(csvBatch(bytes, layout, ranges, rows, onLegacy), constants),
    lines: csvLines(bytes, layout, ranges, constants),
  };
}

/** Every cell is text. */
export function csvBatch(
  bytes: Uint8Array,
  layout: CsvLayout,
  { starts }: Ranges,
  rows: number[],
  onLegacy?: () => void,
): RecordBatch {
  const columns = layout.names.map((name) => ({
    name,
    kind: 'text' as const,
    cells: [] as (string | null)[],
  }));
  const reader = new CsvRows(bytes, layout);
  for (const row of rows) {
    reader.end = starts[row];
    reader.scan();
    for (let column = 0; column < columns.length; column++) columns[column].cells.push(reader.text(column));
  }
  if (reader.legacyCells > 0) onLegacy?.();
  return batchOfCells(rows.length, columns);
}

/** Undefined for CSV that was made from a sheet or a database, whose rows were never lines. */
export function csvLines(
  bytes: Uint8Array,
  layout: CsvLayout,
  { starts, ends }: Ranges,
  constants: Constants = {},
): Lines | undefined {
  if (layout.countsRows) return undefined;
  const { delimiter, names } = layout;
  const cellsOf = (texts: (string | null)[]) =>
    texts
      .map(
        (text) =>
          delimiter + (/^[\w .:-]*$/.test(text ?? '') ? (text ?? '') : `"${text?.replaceAll('"', '""')}"`),
      )
      .join('');
  const added = cellsOf(Object.values(constants));
  const headerBytes = Buffer.from(layout.header, 'latin1');
  const header = new LineJoiner(headerBytes);
  if (headerBytes.length > 0) header.addLine(0, headerBytes.length, cellsOf(Object.keys(constants)));
  return {
    format: delimiter === '\t' ? 'tsv' : 'csv',
    header: {
      bytes: Buffer.concat(header.chunks()),
      layout: `the columns ${[...names, ...Object.keys(constants)].join(delimiter)}`,
    },
    of(rows) {
      const lines = new LineJoiner(bytes);
      const reader = added ? new CsvRows(bytes, layout) : undefined;
      for (const row of rows) {
        // The added cells must lie under their names even where a row stops short.
        if (reader) Object.assign(reader, { end: starts[row] }).scan();
        const missing = reader ? Math.max(names.length - reader.width, 0) : 0;
        lines.addLine(starts[row], ends[row], added && delimiter.repeat(missing) + added);
      }
      return lines.chunks();
    },
  };
}

const ROUNDED: Flaw = {
  cause: 'the column holds floating-point numbers, which have rounded this value',
  remedy: 'Write the file again with the column as int64 or as text.',
};

export function batchParcel(
  own: RecordBatch,
  rowsBefore: number,
  { place, fields, constants }: Wanted,
): RecordParcel {
  const batch = withConstants(own, constants);
  const names = batch.schema.fields.map(({ name }) => name);
  const readers = valueReaders(batch.selectAt(fields.map((name) => indexOfName(names, name))));
  return {
    place,
    size: batch.data.byteLength,
    length: batch.numRows,
    numberOf: (row) => rowsBefore + row + 1,
    fieldsOf(row) {
      const values = readers.map((read) => read(row));
      return values.some(isRounded)
        ? ROUNDED
        : values.map((value) => (value === null ? null : scalarText(value)));
    },
    batch: (rows) => (rows.length === batch.numRows ? batch : take(batch, rows)),
  };
}

function isRounded(value: Value): boolean {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

export function withConstants(batch: RecordBatch, constants: Constants): RecordBatch {
  const { numRows, schema, data } = batch;
  const columns = Object.entries(constants).map(([name, value]) => ({
    name,
    kind: 'text' as const,
    cells: Array(numRows).fill(value),
  }));
  if (columns.length === 0) return batch;
  const added = batchOfCells(numRows, columns);
  return batchOfData(new Schema([...schema.fields, ...added.schema.fields]), numRows, [
    ...data.children,
    ...added.data.children,
  ]);
}
