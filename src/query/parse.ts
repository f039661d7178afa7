// Parses the language of Twitter's search to a condition.
//
//   query  = all { "OR" all }
//   all    = factor { ["AND"] factor }
//   factor = "-" factor | "(" query ")" | term
//   term   = word | "phrase" | #tag | @name | $cashtag | operator:value
import { UsageError } from '../errors.js';
import type { TweetColumn } from '../tweet/columns.js';
import { hashtagKey } from '../tweet/hashtag-key.js';
import { tokensOf } from '../tweet/tokens.js';
import { editDistance, formatCount } from '../words.js';
import { allOf, anyOf, type Condition, not } from './condition.js';
import { BadValue, NOT_KEPT, OPERATORS, WITHOUT } from './operators.js';

const MOST_BYTES = 64_000;
const MOST_DEPTH = 100;

export interface ParseOptions {
  /** The columns that the store holds. An operator that needs another is refused. By default all. */
  columns?: readonly string[];
  /** Told of each column without which an operator of the query means nothing. */
  onNeed?: (column: TweetColumn) => void;
}

// Word processors curl their quotes, and people paste queries from them.
const QUOTED = /["“”„]((?:\\.|[^"“”\\])*)(["“”]?)/sy;
const OPERATOR = /[a-z_]+:/iy;
const BRACKETED = /\[[^\]]*\]?/y;
const BARE = /[^\s()"“”„]+/y;
const SPACE = /\s*/y;
const KEYWORD = /(?:OR|AND)(?![^\s()"“”„])/y;

/** Throws a `UsageError` whose message shows the query, with a caret under the fault. */
export function parseQuery(query: string, options: ParseOptions = {}): Condition {
  if (Buffer.byteLength(query) > MOST_BYTES) {
    throw new UsageError(
      `the query is longer than ${formatCount(MOST_BYTES)} bytes. Put a long list in a file, for --words, --users or --tweets.`,
    );
  }
  return new Parser(query, options).whole();
}

class Parser {
  private at = 0;

  constructor(
    private readonly query: string,
    private readonly options: ParseOptions,
  ) {}

  whole(): Condition {
    const condition = this.alternatives(0);
    if (this.at < this.query.length)
      this.fail(this.at, 'this bracket closes nothing. Remove it, or add a "("');
    return condition;
  }

  private alternatives(depth: number): Condition {
    const alternatives = [[this.factor(depth)]];
    for (this.take(SPACE); this.at < this.query.length && this.query[this.at] !== ')'; this.take(SPACE)) {
      if (this.take(KEYWORD)?.[0] === 'OR') alternatives.push([]);
      alternatives[alternatives.length - 1].push(this.factor(depth));
    }
    return anyOf(alternatives.map((factors) => allOf(...factors)));
  }

  private factor(depth: number): Condition {
    this.take(SPACE);
    const start = this.at;
    const first = this.query[start];
    if (depth > MOST_DEPTH) this.fail(start, `it is nested more than ${MOST_DEPTH} levels deep. Flatten it`);
    if (first === undefined || first === ')')
      this.fail(start, 'a word, a phrase or an operator is missing here');
    const keyword = this.take(KEYWORD)?.[0];
    if (keyword) this.fail(start, `${keyword} needs a term on each side. To search for the word, quote it`);
    if (first !== '-' && first !== '(') return this.term();

    this.at++;
    if (first === '-') {
      if (/\s/.test(this.query[this.at] ?? ' '))
        this.fail(start, 'put the minus right before what it leaves out');
      return not(this.factor(depth + 1));
    }
    const group = this.alternatives(depth + 1);
    if (this.query[this.at++] !== ')') this.fail(start, 'this bracket is not closed');
    return group;
  }

  private term(): Condition {
    const start = this.at;
    const phrase = this.quoted();
    if (phrase !== undefined) {
      if (this.query[this.at] === '~')
        this.fail(this.at, 'a search by distance is not supported. Try --match');
      return this.words(phrase, start);
    }
    const name = this.take(OPERATOR)?.[0].toLowerCase();
    if (name) return this.operator(name, start);

    const [text] = this.take(BARE) as RegExpExecArray;
    const [sign, rest] = [hashtagKey(text[0]), text.slice(1)];
    if (text === 'NOT')
      this.fail(start, 'write a minus for NOT, as in -snow. To search for the word, quote it');
    if (sign === '#' && rest) {
      if (/[^\w\u0080-\uffff]/.test(rest)) this.fail(start, 'a hashtag holds only letters, digits and _');
      return { type: 'keys', column: 'hashtags', keys: [hashtagKey(rest)] };
    }
    if (sign === '@' && rest) {
      if (/\W/.test(rest)) this.fail(start, 'a screen name holds only the letters A to Z, digits and _');
      return { type: 'keys', column: 'mentions', keys: [rest.toLowerCase()] };
    }
    const words = this.words(text, start);
    if (sign !== '$') return words;
    const literal = [...rest].map((one) =>
      /\w/.test(one) ? one : `\\u{${one.codePointAt(0)?.toString(16)}}`,
    );
    return allOf(words, {
      type: 'pattern',
      source: `[$＄]${literal.join('')}(?![\\p{L}\\p{N}])`,
      flags: 'iu',
    });
  }

  private words(text: string, start: number): Condition {
    const tokens = tokensOf(text);
    if (tokens.length === 0) {
      const remedy = /^@\w+$/.test(text) ? 'Leave the quotes off a mention' : '--match finds any text';
      this.fail(
        start,
        `this term has no word or emoji in it. ${/:\/\//.test(text) ? 'Use url: for a link' : remedy}`,
      );
    }
    const star = /\*(?!\ufe0f?\u20e3)/.test(text);
    if (star) this.fail(start, 'there are no wildcards. Join the forms with OR, or use --match');
    return { type: 'phrases', column: 'text', phrases: [tokens] };
  }

  private operator(name: string, start: number): Condition {
    const valueStart = this.at;
    const value = this.quoted() ?? (this.take(BRACKETED) ?? this.take(BARE))?.[0] ?? '';
    const whole = name + value.toLowerCase();
    const operator = OPERATORS[name] ?? OPERATORS[whole];
    if (!operator) this.fail(start, unknown(name, value));
    if (!value) this.fail(valueStart, `${name} needs a value right after it, with no space`);
    const { columns, onNeed } = this.options;
    try {
      return operator(value, (column) => {
        onNeed?.(column);
        if (!columns || columns.includes(column)) return;
        this.fail(
          start,
          `this needs the column ${column}, which a store of format 1 does not hold. Use ${WITHOUT[column]} in its place, or ingest the archives into a new store`,
        );
      });
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      this.fail(valueStart, `${name} ${error.message}`);
    }
  }

  private quoted(): string | undefined {
    const start = this.at;
    const [, inside, closing] = this.take(QUOTED) ?? [];
    if (closing === '') this.fail(start, 'this quote is not closed');
    return inside?.replace(/\\(["\\])/g, '$1');
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.query);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private fail(at: number, cause: string): never {
    throw new UsageError(`in the query, ${cause}.\n${pointAt(this.query, at)}`);
  }
}

function unknown(name: string, value: string): string {
  if (value.startsWith('//')) return 'a link is not a word. Put url: before it, and quote it';
  const names = Object.keys(OPERATORS);
  const takesName = names.some((known) => known.startsWith(name));
  const typed = takesName ? name + value.toLowerCase() : name;
  if (NOT_KEPT[typed]) return `${typed} needs what oldnews does not keep. The nearest is ${NOT_KEPT[typed]}`;
  const distanceTo = (known: string) =>
    editDistance([...(known.endsWith(':') ? name : name + value)], [...known]);
  const nearest = names.reduce((a, b) => (distanceTo(b) < distanceTo(a) ? b : a));
  return `${typed.slice(0, 40)} is not an operator. The nearest is ${nearest} (to search for such words, quote them)`;
}

const SHOWN_AROUND = 36;
const WIDE = /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ud7a3\uff01-\uff60]/gu;

/** Two lines: the query, or as much of it as is near the place, and a caret. */
function pointAt(query: string, at: number): string {
  const [before, after] = [query.slice(0, at), query.slice(at)].map((part) => [...part.replace(/\s/g, ' ')]);
  const left = (before.length > SHOWN_AROUND ? '…' : '') + before.slice(-SHOWN_AROUND).join('');
  const right = after.slice(0, SHOWN_AROUND).join('') + (after.length > SHOWN_AROUND ? '…' : '');
  const width = [...left.replace(/[\p{Mn}\p{Cf}]/gu, '').replace(WIDE, '  ')].length;
  return `  ${left}${right}\n  ${' '.repeat(width)}^`;
}
