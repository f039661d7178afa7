// A rollup's rules, and a rollup of the store: in time order, holding only the periods that are still being counted.
import { Rollup } from '../analysis/rollup.js';
import { UsageError } from '../errors.js';
import { allOf, inWindow } from '../query/condition.js';
import { narrowing } from '../query/options.js';
import type { ParseOptions } from '../query/parse.js';
import { Rows } from '../query/rows.js';
import type { TermKind } from '../query/terms.js';
import type { Counts, Selection } from '../store/index/counts.js';
import { scan } from '../store/scan.js';
import { boundsOf, endOf, type Period, periodsOf, wholePeriods } from '../time.js';
import { languagesOf } from '../tweet/language.js';
import {
  type CountOptions,
  checkPeriod,
  checkPositive,
  Inquiry,
  type KindOptions,
  kindOf,
} from './common.js';
import { mostUsed } from './top.js';

export interface RollupChoices extends CountOptions, KindOptions {
  /** By default `hour`. */
  by?: Period;
  /** Keep only this many terms in each period. */
  top?: number;
  minCount?: number;
  /** False leaves retweets out. */
  retweets?: boolean;
  /** Count each spelling of a hashtag apart. */
  keepCase?: boolean;
  /** Count only the outer `entities.hashtags`, as most tools do. */
  topLevel?: boolean;
}

export function rollupOf(options: RollupChoices, parsing?: ParseOptions): Rollup {
  const { top, minCount, keepCase, topLevel } = options;
  checkPositive('--top', top);
  if (minCount !== 0) checkPositive('--min-count', minCount);
  const { kind: name, isListed } = kindOf(options);
  if ((keepCase || topLevel) && name !== 'hashtag')
    throw new UsageError(
      `${keepCase ? '--keep-case' : '--top-level'} is for hashtags. Leave out it or --of.`,
    );
  const kind = `${keepCase ? 'spelled ' : ''}${topLevel ? 'top-level ' : ''}${name}` as TermKind;
  const by = checkPeriod(options.by ?? 'hour');
  return new Rollup({ name, kind, isListed, by, top, minCount, where: narrowing(options, parsing) });
}

/** Whole hours come from the index. Only the part of an hour at either end needs the tweets themselves. */
export async function* rollupStore(options: RollupChoices) {
  const inquiry = new Inquiry(options);
  try {
    const { store, index, parsing, collected } = inquiry;
    const rollup = rollupOf(options, parsing);
    const asked = boundsOf(options);
    const since = Math.max(asked.since, collected?.since ?? Infinity);
    const until = Math.min(asked.until, collected?.until ?? -Infinity);
    if (since >= until) return inquiry.warnIfEmpty();
    const whole = { ...wholePeriods('hour', since, until), lang: languagesOf(options) };
    const where = narrowing({ query: options.query, retweets: options.retweets }, parsing);
    const counts = await index.ask([{ kind: rollup.rules.kind, where }], whole, ([all]) => all.check());
    inquiry.warnIfEmpty(options.query === undefined && whole.since < whole.until ? counts : undefined);

    const addPart = async (part: { since: number; until: number }) => {
      if (part.since >= part.until) return;
      const where = allOf(inWindow(part), rollup.rules.where);
      for await (const tweets of scan(store, { jobs: options.jobs, where, columns: rollup.columns }))
        rollup.addTweets(Rows.of(tweets));
    };
    // The tweets of a part of an hour could change who leads.
    const { top, by } = rollup.rules;
    const wantsLeaders =
      top && (by === 'month' || by === 'year') && whole.since === since && whole.until === until;
    await addPart({ since, until: whole.since });
    yield* (wantsLeaders ? fromLeaders : fromSweeps)(counts, rollup, whole);
    await addPart({ since: whole.until, until });
    yield* rollup.takeUntil(Infinity);
  } finally {
    inquiry.close();
  }
}

function* fromSweeps(counts: Counts, rollup: Rollup, window: Selection) {
  for (const slice of counts.slices(window, rollup.rules.by)) {
    counts.sweep(slice, rollup.add);
    yield* rollup.takeUntil(slice.until);
  }
}

/** The index can often name a long period's most used terms, and spare the counting of millions of others. */
function* fromLeaders(counts: Counts, rollup: Rollup, window: Selection) {
  const { by, top, isListed } = rollup.rules;
  for (const start of periodsOf(by, window.since, window.until)) {
    const period = {
      ...window,
      since: Math.max(start, window.since),
      until: Math.min(endOf(by, start), window.until),
    };
    const most = mostUsed(counts, period, top as number, isListed);
    for (const id of most.ranked({ top })) rollup.add(most.terms.at(id), start, most.counts[id]);
    yield* rollup.takeUntil(period.until);
  }
}
