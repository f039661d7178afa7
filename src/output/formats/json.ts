// An object a row: each on a line of its own (NDJSON), all in one array, or as the Extended JSON that mongoimport reads.
import type { Data, RecordBatch } from 'apache-arrow';
import { fitsDouble, type JsonFlavour, jsonWriter, objectWriter, plainJson } from '../../arrow/cells/json.js';
import { isIdColumn, kindOf } from '../../arrow/cells/kinds.js';
import { scalars } from '../../arrow/cells/scalars.js';
import type { TextBuffer } from '../../arrow/cells/text-buffer.js';
import { bareWriter, between, type CellWriter } from '../../arrow/cells/writers.js';
import type { SinkOptions } from '../format.js';
import type { Destination, Sink } from '../sink.js';
import { textSink } from '../text-sink.js';

const LARGEST_LONG = 2n ** 63n - 1n;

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

/** A document's `_id` is made from the result's key, so that importing a result again adds nothing. */
export function mongoSink(destination: Destination, { key = ['id'] }: SinkOptions): Sink {
  return textSink(destination, {
    rows({ schema, data: { children } }, out) {
      const names = schema.fields.map(({ name }) => name);
      const document = (keys: string[], opening?: string) =>
        between(out, '', objectWriter(keys, children, out, extendedJson, opening), '\n');
      if (names.includes('_id') || key.length === 0 || !key.every((name) => names.includes(name)))
        return document(names);

      const columns = key.map((name) => children[names.indexOf(name)]);
      // MongoDB takes no array as an `_id`, but takes a document that holds one.
      const isSingle = key.length === 1 && kindOf(columns[0].type) !== 'nested';
      if (isSingle && key[0] === 'id') return document(names.map((name) => (name === 'id' ? '_id' : name)));
      const id = isSingle
        ? jsonWriter(key[0], columns[0], out, extendedJson)
        : objectWriter(key, columns, out, extendedJson);
      const [writeId, writeRest] = [between(out, '{"_id":', id, ''), document(names, ',')];
      return (row) => {
        writeId(row);
        writeRest(row);
      };
    },
  });
}

const extendedJson: JsonFlavour = (name, data, out) => {
  switch (kindOf(data.type)) {
    case 'integer':
      return integerWriter(name, data, out);
    case 'float':
      return tagged('$numberDouble', data, out);
    case 'decimal':
      return tagged('$numberDecimal', data, out);
    case 'timestamp':
    case 'date':
      return dateWriter(data, out);
    case 'binary':
      return between(out, '{"$binary":{"base64":', plainJson(name, data, out), ',"subType":"00"}}');
    default:
      return plainJson(name, data, out);
  }
};

function tagged(tag: string, data: Data, out: TextBuffer): CellWriter {
  return between(out, `{"${tag}":"`, bareWriter(data, out), '"}');
}

function integerWriter(name: string, data: Data, out: TextBuffer): CellWriter {
  const { values } = data;
  const long = tagged('$numberLong', data, out);
  if (values instanceof BigUint64Array) {
    const decimal = tagged('$numberDecimal', data, out);
    return (row) => (values[row] > LARGEST_LONG ? decimal(row) : long(row));
  }
  if (isIdColumn(name)) return long;
  const bare = bareWriter(data, out);
  const fits = fitsDouble(data);
  return (row) => (fits(row) ? bare(row) : long(row));
}

/** Extended JSON allows ISO text only to the millisecond, and only from 1970 to 9999. */
function dateWriter(data: Data, out: TextBuffer): CellWriter {
  const read = scalars(data);
  return (row) => {
    const text = read(row) as string;
    if (/^\d{4}-.{14}(\.\d{3})?Z$/.test(text) && text >= '1970') return out.text(`{"$date":"${text}"}`);
    const time = Date.parse(text);
    out.text(Number.isNaN(time) ? `"${text}"` : `{"$date":{"$numberLong":"${time}"}}`);
  };
}
