// Turns a run of selections into one run of lines, or of batches that share a schema.
import { Writable } from 'node:stream';
import type { RecordBatch, Schema } from 'apache-arrow';
import { OldnewsError } from '../errors.js';
import type { Sink } from '../output/sink.js';
import type { LineFormat, LineOptions } from './line-format.js';
import { emptyBatch, type Selection } from './parcels.js';

/** Gives nothing while the columns are unknown, as those of JSON are until a record comes. */
export function batchRenderer(): (selection: Selection) => Promise<RecordBatch | undefined> {
  const checkLayout = layoutCheck();
  return async ({ parcel, rows }) => {
    const batch = await parcel.batch(rows);
    if (batch.numCols === 0) return undefined;
    checkLayout(parcel.place, `the columns ${batch.schema.fields.join(', ')}`);
    return batch;
  };
}

export function lineRenderer(options: LineOptions): (selection: Selection) => Promise<Uint8Array[]> {
  const checkLayout = layoutCheck();
  const toBatch = batchRenderer();
  const format = options.lineFormat ?? 'ndjson';
  const encode = textEncoder(format, options);
  let hasBegun = false;
  return async (selection) => {
    const { place, lines } = selection.parcel;
    if (!lines || lines.format !== (options.lineFormat ?? lines.format)) {
      checkLayout(place, format === 'ndjson' ? JSON_LINES : 'rows of another format');
      // JSON can hold any columns, so a table of tweets keeps its own, as a line of JSON would.
      const { cells } = selection.parcel;
      if (cells && format === 'ndjson') return [await textEncoder(format)(cells(selection.rows))];
      const batch = await toBatch(selection);
      return batch ? [await encode(batch)] : [];
    }
    checkLayout(place, lines.header?.layout ?? JSON_LINES);
    const body = await lines.of(selection.rows, selection.withNotices);
    const header = hasBegun ? undefined : lines.header?.bytes;
    hasBegun = true;
    return header ? [Buffer.concat([header, ...body])] : body;
  };
}

/** The chunks of each selection in turn. With no selection at all, a CSV or TSV of `columns` still gets its header. */
export async function* renderLines(
  selections: AsyncIterable<Selection>,
  options: LineOptions,
  columns?: Schema,
): AsyncGenerator<Uint8Array[]> {
  const render = lineRenderer(options);
  let isEmpty = true;
  for await (const selection of selections) {
    isEmpty = false;
    yield (await render(selection)).filter(({ length }) => length > 0);
  }
  if (isEmpty && columns && options.lineFormat && options.lineFormat !== 'ndjson')
    yield [await textEncoder(options.lineFormat, options)(emptyBatch(columns))];
}

/** Gives each batch as text, the first with its header. */
export function textEncoder(
  format: LineFormat,
  { escapeFormulas }: LineOptions = {},
): (batch: RecordBatch) => Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  const collector = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      done();
    },
  });
  let sink: Sink | undefined;
  return async (batch) => {
    if (!sink) {
      const { createSink } = await import('../output/create-sink.js');
      sink = await createSink(collector, { format, escapeFormulas });
      await sink.open(batch.schema);
    }
    await sink.write(batch);
    return Buffer.concat(chunks.splice(0));
  };
}

const JSON_LINES = 'JSON lines';

const brief = (layout: string) => (layout.length > 200 ? `${layout.slice(0, 200)}…` : layout);

/** Rows under another file's header would be misread without a word. */
function layoutCheck(): (place: string, layout: string) => void {
  let first: { place: string; layout: string } | undefined;
  return (place, layout) => {
    first ??= { place, layout };
    if (layout === first.layout) return;
    throw new OldnewsError(
      `${place} has ${brief(layout)}, but ${first.place} has ${brief(first.layout)}. ` +
        'One output cannot hold both. Run them one at a time (for dedupe, with the same --state), ' +
        'or add --format to write tweets in the columns of the store.',
    );
  };
}
