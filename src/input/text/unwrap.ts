// Turns one large array, or an object keyed by ID, into a run of records. The outer brackets, commas and keys are
// overwritten with spaces, so line numbers stay as they were and no record need wait for the document's end.
import { type Chunk, Gap } from '../gap.js';
import { MAX_RECORD } from '../limits.js';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  isSpace,
  LINE_FEED,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from './bytes.js';
import { JsonGap, TOO_LONG } from './cutter.js';

/** The text between two records, with the second one's first key. After a gap, reading goes on at the next. */
const JOINT = /^\}\s*,\s*\{\s*"[^"]*"/;
const LONGEST_JOINT = 256;

/** With the letters of `null`, which a lookup gives for a tweet that is gone. */
const FILLING = Buffer.from('[]{},:;null');

export async function* unwrap(chunks: AsyncIterable<Chunk>, isKeyed: boolean): AsyncGenerator<Chunk> {
  const unwrapper = new Unwrapper(isKeyed);
  for await (const chunk of chunks) {
    if (chunk instanceof Gap) unwrapper.lose();
    yield chunk instanceof Gap ? chunk : unwrapper.blankOut(Buffer.from(chunk));
  }
  if (unwrapper.depth > 0) yield new JsonGap('the JSON document is cut short');
}

class Unwrapper {
  /** 1 between records. */
  depth = 0;
  private inString = false;
  private escaped = false;
  private isLost = false;
  /** What stands between two records, if it can be trusted not to occur inside one. */
  private joint?: string;

  constructor(private readonly isKeyed: boolean) {}

  lose(): void {
    this.isLost = true;
    this.depth = 0;
  }

  blankOut(chunk: Buffer): Buffer {
    const text = this.isLost ? this.resume(chunk) : chunk;
    let { depth, inString, escaped } = this;
    for (let at = 0; at < text.length; at++) {
      const byte = text[at];
      const wasOutside = depth < 2;
      const wasInString = inString;
      if (inString) {
        // No string spans lines, so a lost quote does harm only as far as the line's end.
        inString = byte !== LINE_FEED && (escaped || byte !== QUOTE);
        escaped = !escaped && byte === BACKSLASH;
      } else if (byte === QUOTE) inString = true;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
      else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
        depth = Math.max(depth - 1, 0);
        if (depth === 1) this.joint ??= jointAt(text, at);
      }
      if (!wasOutside || depth > 1 || isSpace(byte)) continue;
      // Anything else between records stays, to be reported as the damage that it is.
      const isKey = this.isKeyed && depth === 1 && (inString || wasInString);
      if (isKey || (!inString && FILLING.includes(byte))) text[at] = SPACE;
    }
    Object.assign(this, { depth, inString, escaped });
    return text;
  }

  /** Drops the text before the next joint, but for the brace that closes a record. */
  private resume(text: Buffer): Buffer {
    const at = this.joint ? text.indexOf(this.joint, 0, 'latin1') : -1;
    if (at < 0) return text.subarray(0, 0);
    Object.assign(this, { isLost: false, depth: 2, inString: false, escaped: false });
    return text.subarray(at);
  }
}

/** Indentation marks a joint as outermost. So does a first key that no array inside a v1.1 tweet has. */
function jointAt(text: Buffer, close: number): string | undefined {
  const joint = JOINT.exec(text.toString('latin1', close, close + LONGEST_JOINT))?.[0];
  return joint?.includes('\n') || joint?.endsWith('"created_at"') ? joint : undefined;
}

/** A string never spans lines. One that is not closed takes the rest of its line. */
const STRING_OR_FILLING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[[\],]|\{.*/g;

/** For records that were encoded twice, as `json.dump` does to text that is JSON already: each string gives its text. */
export async function* unquote(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk> {
  let rest = '';
  const convert = (text: string) => Buffer.from(text.replace(STRING_OR_FILLING, textOf), 'latin1');
  for await (const chunk of chunks) {
    if (chunk instanceof Gap || rest.length > MAX_RECORD) {
      rest = '';
      yield chunk instanceof Gap ? chunk : new JsonGap(TOO_LONG);
      continue;
    }
    const text = rest + Buffer.from(chunk).toString('latin1');
    // An array may be all on one line. Inside a string, the quotes around a comma would have backslashes.
    const end =
      text.lastIndexOf('\n') + 1 || Math.max(text.lastIndexOf('", "{'), text.lastIndexOf('","{')) + 1;
    rest = text.slice(end);
    yield convert(text.slice(0, end));
  }
  yield convert(rest);
}

/** A string that cannot be decoded is left behind a brace, so that it is reported as one bad record. */
function textOf(token: string): string {
  if (token[0] !== '"') return token[0] === '{' ? token : ' ';
  try {
    const text: string = JSON.parse(UTF8.decode(Buffer.from(token, 'latin1')));
    return Buffer.from(text.replace(/[\r\n]/g, '')).toString('latin1');
  } catch {
    return `{${token}`;
  }
}

const UTF8 = new TextDecoder('utf-8', { fatal: true });
