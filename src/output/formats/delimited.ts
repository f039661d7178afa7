// The rows of CSV and TSV, which differ only in their delimiter and in how they protect text.
import type { Data } from 'apache-arrow';
import { jsonWriter } from '../../arrow/cells/json.js';
import { kindOf, perRow } from '../../arrow/cells/kinds.js';
import { TextBuffer } from '../../arrow/cells/text-buffer.js';
import {
  bareWriter,
  type CellWriter,
  type StringWriter,
  stringWriter,
  writeString,
} from '../../arrow/cells/writers.js';
import type { SinkOptions } from '../format.js';
import type { TextFormat } from '../text-sink.js';

const [LINE_FEED] = Buffer.from('\n');
const FORMULA_STARTS = new Set(Buffer.from('=+-@\t\r'));
const SIGNED_NUMBER = /^[+-](\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function delimited(delimiter: string, exact: StringWriter, options: SinkOptions): TextFormat {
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

function withFormulasEscaped(write: StringWriter): StringWriter {
  return (out, bytes, start, end) => {
    if (start === end || !FORMULA_STARTS.has(bytes[start])) return write(out, bytes, start, end);
    const text = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString();
    writeString(out, SIGNED_NUMBER.test(text) ? text : `'${text}`, write);
  };
}
