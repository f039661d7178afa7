// A batch as JavaScript values, for the formats that are not written from buffer to buffer.
import type { Data, RecordBatch } from 'apache-arrow';
import { jsonWriter } from './json.js';
import { kindOf, type PerRow, perRow } from './kinds.js';
import { type Scalar, scalars } from './scalars.js';
import { TextBuffer } from './text-buffer.js';

export type Value = Scalar | null;

/** A reader for each column. Lists and structs come as JSON text. */
export function valueReaders(batch: RecordBatch): PerRow<Value>[] {
  return batch.schema.fields.map(({ name }, at) =>
    perRow<Value>(
      batch.data.children[at],
      () => null,
      (data) => (kindOf(data.type) === 'nested' ? jsonTexts(name, data) : scalars(data)),
    ),
  );
}

function jsonTexts(name: string, data: Data): PerRow<string> {
  const out = new TextBuffer();
  const write = jsonWriter(name, data, out);
  return (row) => {
    out.length = 0;
    write(row);
    return out.bytes.toString('utf8', 0, out.length);
  };
}
