// The kinds of term that can be counted, and how a tweet's terms of each kind are read. The index, `top`, `rollup` and
// `network` all count through this one table.
import { isValid, type PlainColumn, textReader } from '../arrow/plain.js';
import { compareSpans, type Span, spanOf, withRoom } from '../arrow/span.js';
import type { TweetColumn } from '../tweet/columns.js';
import { kindOfToken, TOKEN_END } from '../tweet/tokens.js';
import { type Condition, columnsOf, type Field } from './condition.js';
import type { Rows } from './rows.js';

/** Visits the terms of one row, repeats included. A term lasts only until `visit` returns. */
export type TermReader = (row: number, visit: (term: Span) => void) => void;

export interface TermSource {
  columns: readonly TweetColumn[];
  /** Whether a term twice in a tweet counts twice. */
  countsUses?: boolean;
  read(rows: Rows): TermReader;
}

type CellReader = (column: PlainColumn) => (row: number) => Span;

const asSpelled: CellReader = ({ offsets, values }) => {
  const [bounds, text] = [offsets as Int32Array, spanOf(values as Uint8Array)];
  return (row) => {
    text.start = bounds[row];
    text.end = bounds[row + 1];
    return text;
  };
};

const HOST = /^(?:[a-z][a-z\d+.-]*:\/\/)?(?:[^/?#@]*@)?(?:www\.)?(\[[^\]]*\]|[^/?#:\s]*)/i;

const asDomain: CellReader = (column) => {
  const urlAt = textReader(column);
  return (row) => spanOf(Buffer.from(HOST.exec(urlAt(row))?.[1].toLowerCase() ?? ''));
};

/** A column's cell, or each of its items. An empty one is no term. */
function inColumn(name: Field, form: 'key' | 'spelling' | 'domain', countsUses = false): TermSource {
  return {
    columns: columnsOf({ type: 'filled', column: name }),
    countsUses,
    read(rows) {
      const column = form === 'key' ? rows.keys(name) : rows.column(name);
      const { items, offsets } = column;
      const termAt = (form === 'domain' ? asDomain : asSpelled)(items ?? column);
      const lists = items && (offsets as Int32Array);
      return (row, visit) => {
        for (let at = lists ? lists[row] : row, end = lists ? lists[row + 1] : row + 1; at < end; at++) {
          const term = termAt(at);
          if (term.end > term.start) visit(term);
        }
      };
    },
  };
}

function inText(after: number): TermSource {
  return {
    columns: ['text'],
    read(rows) {
      const { offsets, values } = rows.tokens('text') as Required<PlainColumn>;
      const token = spanOf(values as Uint8Array);
      const { bytes } = token;
      return (row, visit) => {
        for (let at = offsets[row], end = offsets[row + 1]; at < end; at++) {
          token.start = at;
          while (bytes[at] > TOKEN_END.word) at++;
          token.end = at;
          if (bytes[at] === after) visit(token);
        }
      };
    },
  };
}

/** The one term of the kind `tweets`, which every tweet has. */
export const A_TWEET = spanOf(new Uint8Array(0));

/** Between the two ends of an edge. It sorts before every byte of a name, so edges sort by source and then target. */
export const EDGE_SEPARATOR = 0;

/** An edge from each of one source's terms to each of another's. Within one source, each pair is one edge. */
function edges(from: TermSource, to: TermSource): TermSource {
  return {
    columns: [...new Set([...from.columns, ...to.columns])],
    read(rows) {
      const [forEachSource, forEachTarget] = [from.read(rows), to.read(rows)];
      const edge = spanOf(new Uint8Array(0));
      const put = ({ bytes, start, end }: Span, at: number) => {
        edge.bytes = withRoom(edge.bytes, at + end - start + 1);
        for (edge.end = at; edge.end < at + end - start; edge.end++)
          edge.bytes[edge.end] = bytes[start + edge.end - at];
      };
      return (row, visit) =>
        forEachSource(row, (source) => {
          put(source, 0);
          const split = edge.end;
          edge.bytes[split] = EDGE_SEPARATOR;
          forEachTarget(row, (target) => {
            if (from === to && compareSpans(source, target) >= 0) return;
            put(target, split + 1);
            visit(edge);
          });
        });
    },
  };
}

/** A user whose name is unknown goes by ID, so that no edge is lost. */
function users(name: Field, id: TweetColumn): TermSource {
  const named = inColumn(name, 'key');
  return {
    columns: [...named.columns, id],
    read(rows) {
      const [forName, { offsets }] = [named.read(rows), rows.column(name) as Required<PlainColumn>];
      return (row, visit) => {
        if (offsets[row + 1] > offsets[row]) return forName(row, visit);
        const { validity, values } = rows.column(id) as Required<PlainColumn>;
        if (isValid(validity, row)) visit(spanOf(Buffer.from(String(values[row]))));
      };
    },
  };
}

const hashtag = inColumn('hashtags', 'key', true);
const mention = inColumn('mentions', 'key');
const author = users('user_screen_name', 'user_id');

export const TERMS = {
  tweets: { columns: [], read: () => (_row, visit) => visit(A_TWEET) },
  hashtag,
  word: inText(TOKEN_END.word),
  emoji: inText(TOKEN_END.emoji),
  mention,
  user: inColumn('user_screen_name', 'key'),
  retweeted: inColumn('retweeted', 'key'),
  domain: inColumn('urls', 'domain'),
  url: inColumn('urls', 'spelling'),
  lang: inColumn('lang', 'key'),
  source: inColumn('source', 'spelling'),
  country: inColumn('country', 'spelling'),
  'spelled hashtag': inColumn('hashtags', 'spelling', true),
  'top-level hashtag': inColumn('top_level_hashtags', 'key', true),
  'spelled top-level hashtag': inColumn('top_level_hashtags', 'spelling', true),
  'retweet edge': edges(author, users('retweeted', 'retweet_of_user_id')),
  'reply edge': edges(author, users('reply_to_screen_name', 'reply_to_user_id')),
  'quote edge': edges(author, users('quote_of_screen_name', 'quote_of_user_id')),
  'mention edge': edges(author, mention),
  'hashtag edge': edges(hashtag, hashtag),
} satisfies Record<string, TermSource>;

export type TermKind = keyof typeof TERMS;

const KIND_OF_COLUMN: Partial<Record<Field, TermKind>> = {
  hashtags: 'hashtag',
  mentions: 'mention',
  user_screen_name: 'user',
  retweeted: 'retweeted',
};

export interface Term {
  kind: TermKind;
  key: string;
}

/**
 * What the index can say of one test: a tweet that passes has all the terms of one of these lists. Undefined if the
 * index cannot help.
 */
export function termsImpliedBy(test: Condition): Term[][] | undefined {
  if (test.type === 'phrases' && test.column === 'text') {
    const termsOf = (tokens: string[]) =>
      tokens.flatMap((key): Term[] => {
        const kind = kindOfToken(key);
        return kind === 'unspaced' ? [] : [{ kind, key }];
      });
    return test.phrases.map(termsOf);
  }
  const kind = test.type === 'keys' && !test.keys.includes('') && KIND_OF_COLUMN[test.column];
  return kind ? test.keys.map((key) => [{ kind, key }]) : undefined;
}

/** The term whose count is the number of tweets that meet the condition, if there is one. */
export function soleTermOf(condition: Condition): Term | undefined {
  const implied = termsImpliedBy(condition);
  const isOneToken = condition.type !== 'phrases' || condition.phrases[0]?.length === 1;
  const term = implied?.length === 1 && isOneToken ? implied[0][0] : undefined;
  return term?.kind === 'hashtag' ? undefined : term;
}
