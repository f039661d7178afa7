// CSV and TSV, which differ only in their delimiter and in how they protect text.
import type { Data } from 'apache-arrow';
import { jsonWriter } from '../../arrow/cells/json.js';
import { kindOf, perRow } from '../../arrow/cells/kinds.js';
import { escapesOf, TextBuffer } from '../../arrow/cells/text-buffer.js';
import {
  bareWriter,
  type CellWriter,
  type StringWriter,
  stringWriter,
  writeString,
} from '../../arrow/cells/writers.js';
import type { SinkOptions } from '../format.js';
import type { Destination, Sink } from '../sink.js';
import { type TextFormat, textSink } from '../text-sink.js';

const [QUOTE, COMMA, LINE_FEED, RETURN, BACKSLASH, APOSTROPHE] = Buffer.from('",\n\r\\\'');
const FORMULA_STARTS = new Set(Buffer.from('=+-@\t\r'));
const SIGNED_NUMBER = /^[+-](\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const CSV_ESCAPES = escapesOf({ '"': '""' });

function needsQuotes(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte <= COMMA && (byte === COMMA || byte === QUOTE || byte === LINE_FEED || byte === RETURN))
      return true;
  }
  return start === end;
}

/** RFC 4180. Empty text is "", which tells it from null. */
const csvString: StringWriter = (out, bytes, start, end) => {
  const quoted = needsQuotes(bytes, start, end);
  if (quoted) out.byte(QUOTE);
  out.escaped(bytes, start, end, CSV_ESCAPES);
  if (quoted) out.byte(QUOTE);
};

export function csvSink(destination: Destination, options: SinkOptions): Sink {
  return textSink(destination, delimited(',', csvString, options));
}

const TSV_ESCAPES = escapesOf({ '\t': '\\t', '\n': '\\n', '\r': '\\r', '\\': '\\\\' });

/** Backslash escapes take the place of quotes, so a row is always one line, and every tab is a delimiter. */
const tsvString: StringWriter = (out, bytes, start, end) => {
  // A reader that expects quoting would swallow the rows up to the next quote, or run "=1+1" as a formula.
  if (start < end && bytes[start] === QUOTE) out.byte(BACKSLASH);
  out.escaped(bytes, start, end, TSV_ESCAPES);
};

export function tsvSink(destination: Destination, options: SinkOptions): Sink {
  return textSink(destination, delimited('\t', tsvString, options));
}

function delimited(delimiter: string, exact: StringWriter, options: SinkOptions): TextFormat {
  const separator = delimiter.charCodeAt(0);
  const text = options.escapeFormulas === false ? exact : withFormulasEscaped(exact);

  function valueWriter(name: string, data: Data, out: TextBuffer): CellWriter {
    const kind = kindOf(data.type);
    if (kind === 'text' || kind === 'binary') return stringWriter(data, out, text);
    if (kind !== 'nested') return bareWriter(data, out);
    const json = new TextBuffer();
    const writeJson = jsonWriter(name, data, json);
    return (row) => {
      json.length = 0;
      writeJson(row);
      exact(out, json.bytes, 0, json.length);
    };
  }

  return {
    head({ fields }, out) {
      for (const [at, { name }] of fields.entries()) {
        if (at > 0) out.byte(separator);
        writeString(out, name, text);
      }
      out.byte(LINE_FEED);
    },
    rows({ schema: { fields }, data }, out) {
      // A null in the only column would make a blank line, which readers skip.
      const writeNull = fields.length === 1 ? () => writeString(out, '', exact) : () => {};
      const cells = fields.map(({ name }, at) =>
        perRow(data.children[at], writeNull, (values) => valueWriter(name, values, out)),
      );
      return (row) => {
        for (let at = 0; at < cells.length; at++) {
          if (at > 0) out.byte(separator);
          cells[at](row);
        }
        out.byte(LINE_FEED);
      };
    },
  };
}

/** Text that already looks escaped gets another ', so that a reader can always take exactly one away. */
function withFormulasEscaped(write: StringWriter): StringWriter {
  return (out, bytes, start, end) => {
    let first = start;
    while (first < end && bytes[first] === APOSTROPHE) first++;
    if (first === end || !FORMULA_STARTS.has(bytes[first])) return write(out, bytes, start, end);
    const text = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString();
    writeString(out, SIGNED_NUMBER.test(text) ? text : `'${text}`, write);
  };
}
