// The tokens of a text: what a query's words are compared with. docs/queries.md gives the rules in words.
//
// `tokensOf` is the plain way, by regular expressions. `foldColumn` gives the same tokens for a whole column through
// the kernel, as one run of bytes in which each token is followed by a byte that tells its kind.
import type { PlainColumn } from '../arrow/plain.js';
import { type CharacterClass, type Mode, type Texts, Tokeniser, type TokenRules } from '../kernel/tokens.js';
import { hashtagKey } from './hashtag-key.js';

/** The byte after each kind of token. No token holds one of these, or any byte below a space. */
export const TOKEN_END = { emoji: 0x01, unspaced: 0x02, word: 0x20 } as const;
export type TokenKind = keyof typeof TOKEN_END;

const SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar'];
const UNSPACED = `[${SCRIPTS.map((script) => `\\p{sc=${script}}`).join('')}\\u30fc]`;
const PICTURE = '\\p{Extended_Pictographic}';
const FLAG_HALF = '\\p{Regional_Indicator}';
const EMOJI = `${FLAG_HALF}{2}|${PICTURE}(?:\\u200d${PICTURE})*`;
const WORD = `(?!${UNSPACED}|${PICTURE})[\\p{L}\\p{M}\\p{N}]`;

const TOKEN = new RegExp(`${EMOJI}|${UNSPACED}|(?:${WORD})+`, 'gu');
/** Variation selectors, the keycap and skin tones. */
const DECORATION = /\ufe0e|\ufe0f|\u20e3|\p{Emoji_Modifier}/gu;

const CLASSES = Object.entries({
  decoration: DECORATION.source,
  picture: PICTURE,
  'flag half': FLAG_HALF,
  unspaced: UNSPACED,
  word: WORD,
  'zero-width joiner': '\\u200d',
}).map(([name, source]) => [name as CharacterClass, new RegExp(`^(?:${source})`, 'u')] as const);

/** With `isTweet` false, URLs and `@names` stay and are cut into tokens like the rest. */
export function tokensOf(text: string, isTweet = true): string[] {
  const body = isTweet
    ? text
        .replace(/^RT (?=@)/, '')
        .replace(/https?:\/\/\S+/g, ' ')
        .replace(/@\w+/g, ' ')
    : text;
  return hashtagKey(body).replace(DECORATION, '').match(TOKEN) ?? [];
}

const PIECE = new RegExp(
  `https?://\\S+|@\\w+|(?:${EMOJI}|${DECORATION.source}|\\u200d)+|${UNSPACED}\\p{M}*|(?:${WORD})+`,
  'gu',
);

/** Each token with the part of the text that it came from, for showing a match. Tokens may share a part. */
export function placedTokens(text: string): { token: string; start: number; end: number }[] {
  return [...text.matchAll(PIECE)].flatMap(({ 0: piece, index: start }) =>
    tokensOf(piece).map((token) => ({ token, start, end: start + piece.length })),
  );
}

export function kindOfToken(token: string): TokenKind {
  const first = classOf(token);
  return first === 'word' || first === 'unspaced' ? first : 'emoji';
}

/** Tokens as `foldColumn` writes them. */
export function joinTokens(tokens: readonly string[]): string {
  return tokens.map((token) => token + String.fromCharCode(TOKEN_END[kindOfToken(token)])).join('');
}

export const TOKEN_RULES: TokenRules = {
  fold: hashtagKey,
  classOf,
  // Marks, the vowels and final consonants of Hangul, and the two vowel signs of Kirat Rai that are letters.
  isJoiner: (character) => /^[\p{M}\u1160-\u11ff\u{16d67}\u{16d68}]/u.test(character.normalize('NFKD')),
  plainTwin: (text, mode) =>
    mode === 'key' ? hashtagKey(text) : joinTokens(tokensOf(text, mode === 'tweet tokens')),
};

let tokeniser: Tokeniser | undefined;

/** For a column of texts, a column of their keys or their tokens. For a column of lists, the same for each item. */
export function foldColumn(column: PlainColumn, mode: Mode): PlainColumn {
  if (column.items) return { ...column, items: foldColumn(column.items, mode) };
  tokeniser ??= new Tokeniser(TOKEN_RULES);
  return tokeniser.convert(column as Texts, mode);
}

function classOf(character: string): CharacterClass {
  return CLASSES.find(([, pattern]) => pattern.test(character))?.[0] ?? 'separator';
}
