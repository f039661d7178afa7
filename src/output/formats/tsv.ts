// Backslash escapes in place of quotes: a row is always one line, and every tab is a delimiter.
import { escapesOf } from '../../arrow/cells/text-buffer.js';
import type { StringWriter } from '../../arrow/cells/writers.js';
import type { Destination } from '../destination.js';
import type { SinkOptions } from '../format.js';
import type { Sink } from '../sink.js';
import { textSink } from '../text-sink.js';
import { delimited } from './delimited.js';

const [QUOTE, BACKSLASH] = Buffer.from('"\\');
const ESCAPES = escapesOf({ '\t': '\\t', '\n': '\\n', '\r': '\\r', '\\': '\\\\' });

const tsvString: StringWriter = (out, bytes, start, end) => {
  // A reader that expects quoting would swallow the rows up to the next quote, or run "=1+1" as a formula.
  if (start < end && bytes[start] === QUOTE) out.byte(BACKSLASH);
  out.escaped(bytes, start, end, ESCAPES);
};

export function tsvSink(destination: Destination, options: SinkOptions): Sink {
  return textSink(destination, delimited('\t', tsvString, options));
}
