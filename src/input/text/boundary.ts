// Finding where one record ends and the next begins, without parsing from the start.
//
// Inside a JSON value "}" is never followed by "{" with no comma between, except within a string. A string holds no
// line feed, and its closing quote is never followed by a letter. So "}" and "{" with a line feed between them, or
// with a key after them, are two outermost records, however the text is laid out.
import { CLOSE_BRACE, isBlank, isDigit, isSpace, LINE_FEED, OPEN_BRACE } from './bytes.js';
import type { Boundaries } from './cutter.js';

export const JSON_BOUNDARIES: Boundaries = {
  last: lastBoundary,
  lastWhole: lastWholeLine,
  lastResort: (text) => text.lastIndexOf('\n{') + 1,
};

/** Where to cut if the brace at `open` starts a record: before its line if it starts that too. Otherwise 0. */
function boundaryAt(text: Buffer, open: number): number {
  let close = open - 1;
  let lineStart = 0;
  for (; isSpace(text[close]); close--) if (text[close] === LINE_FEED) lineStart ||= close + 1;
  // With `delimited=length`, the streaming API put a line of digits before each record.
  if (lineStart) while (isDigit(text[close]) || isSpace(text[close])) close--;
  if (text[close] !== CLOSE_BRACE) return 0;
  return lineStart || (/^\{\s*"[\w$]/.test(text.toString('latin1', open, open + 32)) ? open : 0);
}

/** 0 if there is none. */
export function lastBoundary(text: Buffer): number {
  for (let open = text.lastIndexOf(OPEN_BRACE); open > 0; open = text.lastIndexOf(OPEN_BRACE, open - 1)) {
    const boundary = boundaryAt(text, open);
    if (boundary) return boundary;
  }
  return 0;
}

/** The first boundary past `from`, or the first line that starts with a brace, or the end. */
export function nextBoundary(text: Buffer, from: number): number {
  for (let open = text.indexOf(OPEN_BRACE, from + 1); open > 0; open = text.indexOf(OPEN_BRACE, open + 1)) {
    const boundary = text[open - 1] === LINE_FEED ? open : boundaryAt(text, open);
    if (boundary > from) return boundary;
  }
  return text.length;
}

/** For a pipe that has fallen silent, where no next record shows that the last has ended. 0 if none has. */
function lastWholeLine(text: Buffer): number {
  const end = text.lastIndexOf(LINE_FEED) + 1;
  let last = end - 1;
  while (isSpace(text[last])) last--;
  if (last < 0) return end;
  const isIndented = isBlank(text[text.lastIndexOf(LINE_FEED, last) + 1]);
  return isIndented || '{[,:'.includes(String.fromCharCode(text[last])) ? lastBoundary(text) : end;
}
