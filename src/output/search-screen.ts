// `search` on a terminal: each tweet's author, time and address, and then its text with the matches marked.
import { isValid, millisOf, type PlainBatch, textReader } from '../arrow/plain.js';
import type { Condition } from '../query/condition.js';
import { formatPeriod } from '../time.js';
import { hashtagKey } from '../tweet/hashtag-key.js';
import { placedTokens } from '../tweet/tokens.js';
import { paint, type Screen } from './chart.js';
import { displayable } from './formats/table-text.js';

export const SHOWN_COLUMNS = ['id', 'created_at', 'user_screen_name', 'lang', 'text'] as const;

const INDENT = '  ';
const WIDEST = 100;

export async function drawTweets(
  { length, columns }: PlainBatch,
  where: Condition,
  screen: Screen,
): Promise<string> {
  const { default: widthOf } = await import('string-width');
  const times = millisOf(columns.created_at);
  const [name, lang, text] = [columns.user_screen_name, columns.lang, columns.text].map(textReader);
  const room = Math.min(screen.width, WIDEST) - INDENT.length - 1;
  return Array.from({ length }, (_, row) => {
    const id = (columns.id.values as BigInt64Array)[row];
    const author = isValid(columns.user_screen_name.validity, row)
      ? `@${displayable(name(row))}`
      : '(no author)';
    const facts = [
      formatPeriod('hour', times[row]),
      displayable(lang(row)),
      id > 0n && `x.com/i/status/${id}`,
    ];
    const body = displayable(text(row));
    const lines = wrapped(body, marksIn(body, where), room, widthOf, screen);
    return `${paint(screen, 'cyan', author)}  ${paint(screen, 'dim', facts.filter(Boolean).join('  '))}\n${lines}\n\n`;
  }).join('');
}

/** A flag for each UTF-16 unit of the text that some wanted term covers. What the query leaves out is not marked. */
function marksIn(text: string, condition: Condition, marks = new Uint8Array(text.length)): Uint8Array {
  const markAll = (pattern: RegExp, isWanted = (_found: string) => true) => {
    for (const { 0: found, index } of text.matchAll(pattern))
      if (isWanted(found)) marks.fill(1, index, index + found.length);
  };
  if ('parts' in condition) for (const part of condition.parts) marksIn(text, part, marks);
  else if (condition.type === 'pattern')
    markAll(new RegExp(condition.source, `${condition.flags.replace('g', '')}g`));
  else if (
    condition.type === 'keys' &&
    (condition.column === 'hashtags' || condition.column === 'mentions')
  ) {
    const pattern = condition.column === 'hashtags' ? /[#＃][\p{L}\p{M}\p{N}_]+/gu : /@\w+/g;
    markAll(pattern, (found) => condition.keys.includes(hashtagKey(found.slice(1))));
  } else if (condition.type === 'phrases' && condition.column === 'text') {
    const tokens = placedTokens(text);
    for (const [first, { start }] of tokens.entries()) {
      for (const phrase of condition.phrases.filter((phrase) =>
        phrase.every((one, at) => tokens[first + at]?.token === one),
      ))
        marks.fill(1, start, tokens[first + phrase.length - 1].end);
    }
  }
  return marks;
}

/** Lines break at spaces, and between any two characters of a word that is longer than a line. */
function wrapped(
  text: string,
  marks: Uint8Array,
  room: number,
  widthOf: (text: string) => number,
  screen: Screen,
): string {
  const lines = [{ start: 0, end: 0, width: 0 }];
  const place = (start: number, piece: string) => {
    const width = widthOf(piece.trimEnd());
    if (lines[lines.length - 1].width + width > room) lines.push({ start, end: start, width: 0 });
    const line = lines[lines.length - 1];
    line.end = start + piece.trimEnd().length;
    line.width += widthOf(piece);
  };
  for (const { 0: word, index } of text.matchAll(/\S+\s*/g)) {
    if (widthOf(word) <= room) place(index, word);
    else for (const part of new Intl.Segmenter().segment(word)) place(index + part.index, part.segment);
  }
  // Without colour, brackets do the marking.
  const marked = (run: string) =>
    screen.color ? paint(screen, 'bold', paint(screen, 'yellow', run)) : `[${run}]`;
  return lines
    .map(({ start, end }) => {
      let line = INDENT;
      for (let from = start, to = start; from < end; from = to) {
        while (to < end && marks[to] === marks[from]) to++;
        line += marks[from] ? marked(text.slice(from, to)) : text.slice(from, to);
      }
      return line;
    })
    .join('\n');
}
