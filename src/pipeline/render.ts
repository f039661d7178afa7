// Turns a run of selections into one run of lines, or of batches that share a schema.
import { Writable } from 'node:stream';
import type { RecordBatch } from 'apache-arrow';
import { OldnewsError } from '../errors.js';
import type { Sink } from '../output/sink.js';
import type { LineFormat, Selection } from './portion.js';

export interface LineOptions {
  /** Records in any other format are converted to this one. By default only Parquet is converted, to NDJSON. */
  lineFormat?: LineFormat;
  /** False keeps text exact where it is converted to CSV or TSV. */
  escapeFormulas?: boolean;
}

/** Gives nothing while the columns are unknown, as those of JSON are until a record comes. */
export function batchRenderer(): (selection: Selection) => Promise<RecordBatch | undefined> {
  const checkLayout = layoutCheck();
  return async ({ portion, rows }) => {
    const batch = await portion.batch(rows);
    if (batch.numCols === 0) return undefined;
    checkLayout(portion.place, `the columns ${batch.schema.fields.join(', ')}`);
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
    const { place, lines } = selection.portion;
    if (!lines || lines.format !== (options.lineFormat ?? lines.format)) {
      checkLayout(place, format === 'ndjson' ? JSON_LINES : 'rows of another format');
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

/** Rows under another file's header would be misread without a word. */
function layoutCheck(): (place: string, layout: string) => void {
  let first: { place: string; layout: string } | undefined;
  return (place, layout) => {
    first ??= { place, layout };
    if (layout === first.layout) return;
    throw new OldnewsError(
      `${place} has ${layout}, but ${first.place} has ${first.layout}. ` +
        'One output cannot hold both: run them one at a time, with the same --state.',
    );
  };
}
