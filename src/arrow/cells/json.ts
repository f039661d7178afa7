// Columns as JSON values. The other formats that have no lists of their own write nested columns this way too.
import type { Data, DataType } from 'apache-arrow';
import { isIdColumn, kindOf, type PerRow, perRow, TYPE } from './kinds.js';
import { scalars } from './scalars.js';
import { escapesOf, type TextBuffer } from './text-buffer.js';
import {
  bareWriter,
  between,
  type CellWriter,
  doublesOf,
  type StringWriter,
  stringWriter,
} from './writers.js';

/** How one flavour of JSON writes a column that is not nested. */
export type JsonFlavour = (name: string, data: Data, out: TextBuffer) => CellWriter;

const [QUOTE, COMMA, OPEN_LIST, CLOSE_LIST] = Buffer.from('",[]');
const NULL = Buffer.from('null');

const MUST_ESCAPE = ['"', '\\', ...Array.from({ length: 0x20 }, (_, code) => String.fromCharCode(code))];
const ESCAPES = escapesOf(
  Object.fromEntries(MUST_ESCAPE.map((char) => [char, JSON.stringify(char).slice(1, -1)])),
);

export const jsonString: StringWriter = (out, bytes, start, end) => {
  out.byte(QUOTE);
  out.escaped(bytes, start, end, ESCAPES);
  out.byte(QUOTE);
};

/** Most readers of JSON hold numbers as doubles, so whatever a double might round is written as a string. */
export const plainJson: JsonFlavour = (name, data, out) => {
  const kind = kindOf(data.type);
  if (kind === 'text' || kind === 'binary') return stringWriter(data, out, jsonString);
  const bare = bareWriter(data, out);
  if (kind === 'boolean') return bare;
  if (kind === 'float') {
    const read = scalars(data);
    return (row) => (Number.isFinite(read(row)) ? bare(row) : out.append(NULL));
  }
  const quoted = between(out, '"', bare, '"');
  if (kind !== 'integer' || isIdColumn(name)) return quoted;
  const fits = fitsDouble(data);
  return (row) => (fits(row) ? bare(row) : quoted(row));
};

export function fitsDouble({ values }: Data): PerRow<boolean> {
  const read = values instanceof BigInt64Array ? doublesOf(values) : (row: number) => Number(values[row]);
  return (row) => Number.isSafeInteger(read(row));
}

export function jsonWriter(name: string, column: Data, out: TextBuffer, flavour = plainJson): CellWriter {
  return perRow(
    column,
    () => out.append(NULL),
    (data) => {
      if (kindOf(data.type) !== 'nested') return flavour(name, data, out);
      if (data.typeId !== TYPE.struct)
        return listWriter(data, out, jsonWriter(name, data.children[0], out, flavour));
      const names = (data.type as DataType).children.map((field) => field.name);
      return objectWriter(names, data.children, out, flavour);
    },
  );
}

/** With a comma as its `opening`, it writes the rest of an object that has been begun. */
export function objectWriter(
  names: readonly string[],
  columns: Data[],
  out: TextBuffer,
  flavour: JsonFlavour,
  opening = '{',
): CellWriter {
  const keys = names.map((name, at) => Buffer.from(`${at > 0 ? ',' : ''}${JSON.stringify(name)}:`));
  const values = columns.map((data, at) => jsonWriter(names[at], data, out, flavour));
  const members: CellWriter = (row) => {
    for (let at = 0; at < keys.length; at++) {
      out.append(keys[at]);
      values[at](row);
    }
  };
  return between(out, opening, members, '}');
}

/** A map is a list too, of objects that hold a key and a value. */
function listWriter({ valueOffsets, stride }: Data, out: TextBuffer, writeItem: CellWriter): CellWriter {
  const startOf = (row: number) => (valueOffsets ? Number(valueOffsets[row]) : row * stride);
  return (row) => {
    out.byte(OPEN_LIST);
    for (let start = startOf(row), end = startOf(row + 1), item = start; item < end; item++) {
      if (item > start) out.byte(COMMA);
      writeItem(item);
    }
    out.byte(CLOSE_LIST);
  };
}
