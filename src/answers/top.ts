// The most used terms of a window, or those that grew most.
import { RISING_COLUMNS, risingTerms, type Sample } from '../analysis/rising.js';
import { TermCounts } from '../analysis/term-counts.js';
import type { PlainResult } from '../arrow/plain.js';
import { type Span, spanOf } from '../arrow/span.js';
import { matchingAll } from '../query/options.js';
import { A_TWEET } from '../query/terms.js';
import type { Counts, Selection } from '../store/index/counts.js';
import { DAY, formatTime, HOUR } from '../time.js';
import { languagesOf } from '../tweet/language.js';
import { type CountOptions, checkPositive, hourBounds, Inquiry, type KindOptions, kindOf } from './common.js';

export interface TopOptions extends CountOptions, KindOptions {
  /** How many terms. By default 20. */
  top?: number;
  /** List the terms that grew most beyond chance since the window before. The window defaults to the last day. */
  rising?: boolean;
}

const DEFAULT_TOP = 20;

export async function readTop(options: TopOptions): Promise<PlainResult> {
  checkPositive('--top', options.top);
  const { kind, isListed } = kindOf(options);
  const top = options.top ?? DEFAULT_TOP;
  const asked = { ...hourBounds(options), lang: languagesOf(options) };
  return Inquiry.run(options, async (inquiry) => {
    const where = matchingAll(options.query, inquiry.parsing);
    const ask = async <T>(window: Selection, question: (terms: Counts, tweets: Counts) => T) => {
      const wanted = [
        { kind, where },
        { kind: 'tweets' as const, where },
      ];
      const [answer, tweets] = await inquiry.index.ask(
        wanted,
        window,
        ([terms, tweets]) => [question(terms, tweets), tweets] as const,
      );
      inquiry.warnIfEmpty(options.query === undefined ? tweets : undefined);
      return answer;
    };

    if (!options.rising) {
      const counts = await ask(asked, (terms) => mostUsed(terms, asked, top, isListed));
      const ids = counts.ranked({ top });
      if (ids.length === 0) await inquiry.warnOfEmptyColumns();
      return {
        layout: { [kind]: 'text', count: 'int64' },
        length: ids.length,
        columns: counts.columns(kind, ids),
      };
    }

    const end = inquiry.collected?.until ?? HOUR;
    const until = Number.isFinite(asked.until) ? asked.until : Math.max(end, asked.since + HOUR);
    const since = Number.isFinite(asked.since) ? asked.since : until - DAY;
    const windows = [
      { ...asked, since, until },
      { ...asked, since: 2 * since - until, until: since },
    ];
    const samples = await ask({ since: windows[1].since, until }, (terms, tweets) =>
      windows.map(
        (window): Sample => ({
          tweets: tweets.total(A_TWEET, window),
          uses: allCounts(terms, window, isListed),
        }),
      ),
    );
    const empty = windows[samples.findIndex(({ tweets }) => tweets === 0)];
    if (empty) {
      options.onWarning?.(
        `${options.query === undefined ? 'nothing was collected' : 'no tweet matches'} from ${formatTime(empty.since)} up to ${formatTime(empty.until)}, so there is nothing to compare. Choose another window with --since and --until.`,
      );
    }
    return {
      layout: { [kind]: 'text', ...RISING_COLUMNS },
      ...risingTerms(kind, samples[0], samples[1], top),
    };
  });
}

/** Counts that hold at least the `top` most used terms. */
export function mostUsed(
  counts: Counts,
  selection: Selection,
  top: number,
  isListed: (term: Span) => boolean,
) {
  const leaders = counts.leaders(selection, top, isListed);
  if (!leaders) return allCounts(counts, selection, isListed);
  const found = new TermCounts();
  for (const { term, count } of leaders) found.add(spanOf(term), count);
  return found;
}

export function allCounts(
  counts: Counts,
  selection: Selection,
  isListed = (_term: Span) => true,
): TermCounts {
  const all = new TermCounts();
  counts.sweepTotals(selection, (term, count) => {
    if (isListed(term)) all.add(term, count);
  });
  return all;
}
