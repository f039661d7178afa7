// Hashtags and queries through time.
import type { Series } from '../analysis/series.js';
import { spanOf } from '../arrow/span.js';
import { UsageError } from '../errors.js';
import { type ParseOptions, parseQuery } from '../query/parse.js';
import { soleTermOf } from '../query/terms.js';
import type { Wanted } from '../store/index/update.js';
import { endOf, type Period, periodsOf, startOf } from '../time.js';
import { canBeHashtag, typedHashtagKey } from '../tweet/hashtag-key.js';
import { languagesOf } from '../tweet/language.js';
import { type CountOptions, checkPeriod, hourBounds, Inquiry } from './common.js';

export interface SeriesOptions extends CountOptions {
  /** By default `day`. */
  by?: Period;
  /** Queries in the language of Twitter's search. Each gets a series of the tweets that match it. */
  query?: string | readonly string[];
}

/** One line of a series: the count of one term among some counts. */
interface Subject extends Wanted {
  term: string;
  /** What was asked for, as a query. */
  query: string;
  isTag: boolean;
}

export async function readSeries(terms: string | readonly string[], options: SeriesOptions): Promise<Series> {
  const typed = [terms].flat();
  const queries = [options.query ?? []].flat();
  if (typed.length + queries.length === 0 || typed.some((text) => typedHashtagKey(text) === ''))
    throw new UsageError(`name a hashtag, such as rain or '#rain', or a query, such as '"heavy rain"'.`);
  const by = checkPeriod(options.by ?? 'day');
  const lang = languagesOf(options);
  const bounds = hourBounds(options);

  return Inquiry.run(options, async (inquiry) => {
    const { collected, index, parsing } = inquiry;
    const all = [
      ...typed.map((text) => (canBeHashtag(text) ? tagSubject(text) : querySubject(text, parsing))),
      ...queries.map((text) => querySubject(text, parsing)),
    ];
    const subjects = all.filter(({ query }, at) => all.findIndex((other) => other.query === query) === at);
    const since = Number.isFinite(bounds.since) ? bounds.since : collected && startOf(by, collected.since);
    const until = Number.isFinite(bounds.until) ? bounds.until : collected && endOf(by, collected.until - 1);
    const selection =
      since === undefined || until === undefined ? { since: 0, until: 0 } : { since, until, lang };

    const lines = [{ kind: 'tweets' as const, term: '' }, ...subjects];
    const { totals, counted } = await index.ask(lines, selection, (counts) => ({
      totals: counts[0],
      counted: lines.map(({ term }, at) => counts[at].byPeriod(spanOf(Buffer.from(term)), by, selection)),
    }));
    inquiry.warnIfEmpty(totals);
    const [tweets, ...uses] = counted;
    if (options.onWarning && tweets.some(Boolean)) {
      for (const [at, { isTag, term, query }] of subjects.entries()) {
        const total = uses[at].reduce((sum, count) => sum + count, 0);
        const hint = isTag
          ? total < RARE && (await (await import('./hints.js')).hintForTag(inquiry, term, total, selection))
          : total === 0 && `no tweet matches ${query}.`;
        if (hint) options.onWarning(hint);
      }
      if (uses.some((line) => !line.some(Boolean))) await inquiry.warnOfEmptyColumns();
    }

    const column = all.every(({ isTag }) => isTag) ? 'hashtag' : 'query';
    const tags = subjects.map(({ term, query }, at) => ({
      key: column === 'hashtag' ? term : query,
      label: query,
      query,
      uses: uses[at],
    }));
    return { column, by, times: periodsOf(by, selection.since, selection.until), tweets, tags };
  });
}

/** A tag with fewer uses than this may not be what was meant. */
const RARE = 50;

function tagSubject(text: string): Subject {
  const term = typedHashtagKey(text);
  return { kind: 'hashtag', term, query: `#${term}`, isTag: true };
}

/** A single word, emoji or name has its count in the index. Any other query is counted by a scan, which is kept. */
function querySubject(text: string, parsing: ParseOptions): Subject {
  const where = parseQuery(text, parsing);
  const sole = soleTermOf(where);
  const counted = sole ? { kind: sole.kind, term: sole.key } : { kind: 'tweets' as const, where, term: '' };
  return { ...counted, query: text.trim(), isTag: false };
}
