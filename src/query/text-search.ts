// Finding things in a whole column of text at once. Its bytes lie end to end, so one search runs through all the rows,
// and no string is made for a row that has no hit.
import { bytesOf, type PlainColumn, textReader } from '../arrow/plain.js';
import { spanOf } from '../arrow/span.js';
import { TermTable } from '../arrow/term-table.js';
import { joinTokens, TOKEN_END } from '../tweet/tokens.js';

/** Gives a mark for each row of a column of text: 1 where it passes. */
export type ColumnTest = (column: PlainColumn) => Uint8Array;

/** Past this many keys or phrases, looking up every row or token is quicker than searching for each of them. */
const MOST_SEARCHED = 16;

/** For a column of keys. A few long ones are searched for, which soon passes over most rows. */
export function keyTest(keys: readonly string[]): ColumnTest {
  const wanted = new TermTable();
  const encoded = keys.map((key) => Buffer.from(key));
  for (const key of encoded) wanted.add(spanOf(key));
  const isSearched =
    keys.length > 0 && keys.length <= MOST_SEARCHED && encoded.every(({ length }) => length > 3);
  const search = isSearched && new RegExp(encoded.map(escapeBytes).join('|'), 'g');
  return (column) => {
    const [offsets, key] = [column.offsets as Int32Array, spanOf(column.values as Uint8Array)];
    const isWanted = (row: number) => {
      key.start = offsets[row];
      key.end = offsets[row + 1];
      return wanted.find(key) >= 0;
    };
    if (search) return markHits(column, search, isWanted);
    const marks = new Uint8Array(column.length);
    for (let row = 0; row < marks.length; row++) if (isWanted(row)) marks[row] = 1;
    return marks;
  };
}

/** For a column of tokens. */
export function phraseTest(phrases: readonly string[][]): ColumnTest {
  if (phrases.length === 0 || phrases.length > MOST_SEARCHED) return manyPhrasesTest(phrases);
  // The shortest goes first, so that a longer one that runs into the next row cannot hide it.
  const joined = phrases.map((tokens) => Buffer.from(joinTokens(tokens))).sort((a, b) => a.length - b.length);
  const search = new RegExp(joined.map(escapeBytes).join('|'), 'g');
  return (column) => {
    const { offsets, values } = column as Required<PlainColumn>;
    const startsToken = (row: number, at: number) => at === offsets[row] || values[at - 1] <= TOKEN_END.word;
    return markHits(column, search, (row, start, end) => startsToken(row, start) && end <= offsets[row + 1]);
  };
}

/** Every beginning of every phrase is in one table, so a text costs about one look-up a token. */
function manyPhrasesTest(phrases: readonly string[][]): ColumnTest {
  const beginnings = new TermTable();
  const whole = new Set<number>();
  for (const tokens of phrases) {
    const phrase = spanOf(Buffer.from(joinTokens(tokens)));
    for (phrase.end = 1; phrase.end < phrase.bytes.length; phrase.end++)
      if (phrase.bytes[phrase.end - 1] <= TOKEN_END.word) beginnings.add(phrase);
    whole.add(beginnings.add(phrase));
  }
  return (column) => {
    const { length, offsets } = column as Required<PlainColumn>;
    const run = spanOf(column.values as Uint8Array);
    const { bytes } = run;
    const marks = new Uint8Array(length);
    for (let row = 0; row < length; row++) {
      for (
        let start = offsets[row], end = offsets[row + 1], next = 0;
        start < end && !marks[row];
        start = next
      ) {
        run.start = run.end = start;
        for (let id = 0; id >= 0 && run.end < end && !marks[row]; ) {
          while (bytes[run.end++] > TOKEN_END.word);
          if (next <= start) next = run.end;
          id = beginnings.find(run);
          if (id >= 0 && whole.has(id)) marks[row] = 1;
        }
      }
    }
    return marks;
  };
}

/** For a column of plain text. Where every match must hold some fixed letters, only the rows with those are tried. */
export function patternTest(source: string, flags: string): ColumnTest {
  const pattern = new RegExp(source, flags);
  const search = searchForLiterals(source, flags);
  return (column) => {
    const textAt = textReader(column);
    const marks = search ? markHits(column, search, () => true) : new Uint8Array(column.length).fill(1);
    for (let row = 0; row < marks.length; row++)
      if (marks[row] && textAt(row).search(pattern) < 0) marks[row] = 0;
    return marks;
  };
}

/** `search` is for bytes, each taken as one character. A row is marked at its first hit that `counts`. */
function markHits(
  column: PlainColumn,
  search: RegExp,
  counts: (row: number, start: number, end: number) => boolean,
): Uint8Array {
  const { length, offsets } = column as Required<PlainColumn>;
  const bytes = bytesOf(column).toString('latin1', 0, offsets[length]);
  const marks = new Uint8Array(length);
  search.lastIndex = offsets[0];
  for (let row = 0, hit = search.exec(bytes); hit; hit = search.exec(bytes)) {
    row = rowAt(offsets, hit.index, row, length);
    marks[row] = Number(counts(row, hit.index, search.lastIndex));
    search.lastIndex = marks[row] ? offsets[row + 1] : hit.index + 1;
  }
  return marks;
}

/** The row, from `low` up to `high`, whose offsets span a place. */
export function rowAt(offsets: Int32Array, place: number, low: number, high: number): number {
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (offsets[middle] <= place) low = middle;
    else high = middle;
  }
  return low;
}

const escapeBytes = (bytes: Uint8Array) =>
  Array.from(bytes, (byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');

/** An escape with all that belongs to it, a class, or one character; and then its quantifier, if it has one. */
const ATOM =
  /(\\(?:[upP]\{[^}]*\}|u\w{4}|x\w\w|c\w|k<[^>]*>|\d+|.)|\[(?:\\.|[^\]\\])*\]|.)([?*+]|\{[\d,]*\})?/gsu;

/** The two letters that a Unicode search for ASCII in any case also finds: the long s and the Kelvin sign. */
const LOOKALIKES: Record<string, string | undefined> = { s: 'ſ', k: '\u212a' };

/** A search for the longest run of plain characters in each alternative. Undefined if one of them has none. */
function searchForLiterals(source: string, flags: string): RegExp | undefined {
  // Without `u` the syntax has too many old quirks, and with `v` classes nest.
  if (!flags.includes('u')) return undefined;
  const anyCase = flags.includes('i');
  const isPlain = anyCase ? /^[\w #@]$/ : /^[\w #@\p{L}\p{M}\p{So}]$/u;
  const alternatives = [['']];
  let depth = 0;
  for (const [, atom, quantifier] of source.matchAll(ATOM)) {
    const runs = alternatives[alternatives.length - 1];
    depth += Number(atom === '(') - Number(atom === ')');
    if (depth === 0 && atom === '|') alternatives.push(['']);
    else if (depth === 0 && !quantifier && isPlain.test(atom)) runs[runs.length - 1] += atom;
    else runs.push('');
  }
  const literals = alternatives.map((runs) => runs.reduce((a, b) => (b.length > a.length ? b : a)));
  if (literals.includes('')) return undefined;
  const bytesFor = (character: string) => {
    const other = anyCase && LOOKALIKES[character.toLowerCase()];
    const own = escapeBytes(Buffer.from(character));
    return other ? `(?:${own}|${escapeBytes(Buffer.from(other))})` : own;
  };
  return new RegExp(
    literals.map((literal) => [...literal].map(bytesFor).join('')).join('|'),
    anyCase ? 'gi' : 'g',
  );
}
