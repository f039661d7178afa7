// MongoDB's Extended JSON, a document a line, as mongoimport reads it.
import type { Data } from 'apache-arrow';
import { fitsDouble, type JsonFlavour, objectWriter, plainJson } from '../../arrow/cells/json.js';
import { isIdColumn, kindOf } from '../../arrow/cells/kinds.js';
import { scalars } from '../../arrow/cells/scalars.js';
import type { TextBuffer } from '../../arrow/cells/text-buffer.js';
import { bareWriter, between, type CellWriter } from '../../arrow/cells/writers.js';
import type { Destination } from '../destination.js';
import type { SinkOptions } from '../format.js';
import type { Sink } from '../sink.js';
import { textSink } from '../text-sink.js';

const LARGEST_LONG = 2n ** 63n - 1n;

export function mongoSink(destination: Destination, { key = ['id'] }: SinkOptions): Sink {
  return textSink(destination, {
    rows({ schema, data }, out) {
      const names = schema.names.map(String);
      // Under another key, `id` may repeat, and MongoDB would refuse the repeats.
      const isKeyedById = key.join() === 'id' && !names.includes('_id');
      const keys = names.map((name) => (isKeyedById && name === 'id' ? '_id' : name));
      return between(out, '', objectWriter(keys, data.children, out, extendedJson), '\n');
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
