// RFC 4180 with LF line ends. Empty text is "", which tells it from null.
import { escapesOf } from '../../arrow/cells/text-buffer.js';
import type { StringWriter } from '../../arrow/cells/writers.js';
import type { Destination } from '../destination.js';
import type { SinkOptions } from '../format.js';
import type { Sink } from '../sink.js';
import { textSink } from '../text-sink.js';
import { delimited } from './delimited.js';

const [QUOTE, COMMA, LINE_FEED, RETURN] = Buffer.from('",\n\r');
const ESCAPES = escapesOf({ '"': '""' });

function needsQuotes(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte <= COMMA && (byte === COMMA || byte === QUOTE || byte === LINE_FEED || byte === RETURN))
      return true;
  }
  return start === end;
}

const csvString: StringWriter = (out, bytes, start, end) => {
  const quoted = needsQuotes(bytes, start, end);
  if (quoted) out.byte(QUOTE);
  out.escaped(bytes, start, end, ESCAPES);
  if (quoted) out.byte(QUOTE);
};

export function csvSink(destination: Destination, options: SinkOptions): Sink {
  return textSink(destination, delimited(',', csvString, options));
}
