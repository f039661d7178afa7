// An object a row: each on a line of its own (NDJSON), or all in one array.
import type { RecordBatch } from 'apache-arrow';
import { objectWriter, plainJson } from '../../arrow/cells/json.js';
import type { TextBuffer } from '../../arrow/cells/text-buffer.js';
import { between, type CellWriter } from '../../arrow/cells/writers.js';
import type { Destination } from '../destination.js';
import type { Sink } from '../sink.js';
import { textSink } from '../text-sink.js';

function objects({ schema, data }: RecordBatch, out: TextBuffer): CellWriter {
  return objectWriter(
    schema.fields.map(({ name }) => name),
    data.children,
    out,
    plainJson,
  );
}

export function ndjsonSink(destination: Destination): Sink {
  return textSink(destination, { rows: (batch, out) => between(out, '', objects(batch, out), '\n') });
}

export function jsonSink(destination: Destination): Sink {
  const comma = Buffer.from(',\n');
  let rows = 0;
  return textSink(destination, {
    rows(batch, out) {
      const writeObject = objects(batch, out);
      return (row) => {
        if (rows++ === 0) out.text('[\n');
        else out.append(comma);
        writeObject(row);
      };
    },
    tail: (out) => out.text(rows === 0 ? '[]\n' : '\n]\n'),
  });
}
