// This folder answers questions of a store. It checks their options, chooses between the index and the scan, and feeds
// what those give to the analyses. It works in plain columns, so that a quick command need not load Arrow; api/ turns
// its results into Arrow batches. This file holds what the questions share.
import type { Span } from '../arrow/span.js';
import { UsageError } from '../errors.js';
import type { InputOptions } from '../input/options.js';
import { type Condition, not } from '../query/condition.js';
import { KINDS, type Kind } from '../query/kinds.js';
import type { ParseOptions } from '../query/parse.js';
import { isStopWord } from '../query/stop-words.js';
import type { Counts } from '../store/index/counts.js';
import { Index } from '../store/index/update.js';
import { scan } from '../store/scan.js';
import { openStore, type Store, type StoreOptions } from '../store/store.js';
import { boundsOf, endOf, formatTime, PERIODS, type Period, startOf, type TimeWindow } from '../time.js';
import type { TweetColumn } from '../tweet/columns.js';
import { languagesOf } from '../tweet/language.js';

export interface CountOptions
  extends StoreOptions,
    TimeWindow,
    Pick<InputOptions, 'jobs' | 'onProgress' | 'onWarning'> {
  /** Count only tweets in this language, or these: `en`, `['pt', 'es']`. */
  lang?: string | readonly string[];
}

export interface KindOptions {
  /** What to count. By default hashtags. */
  of?: Kind;
  /** With `of: 'word'`, keep the stop words. */
  allWords?: boolean;
  /** Count only the tweets that match this, in the language of Twitter's search. */
  query?: string | readonly string[];
}

/** A store that is open for one question. */
export class Inquiry {
  readonly store: Store;
  readonly index: Index;
  /** How to parse a query for this store. */
  readonly parsing: ParseOptions;
  private readonly needed = new Set<TweetColumn>();

  constructor(private readonly options: CountOptions) {
    this.store = openStore(options);
    this.index = new Index(this.store, options);
    this.parsing = { columns: this.store.columns, onNeed: (column) => this.needed.add(column) };
  }

  static async run<T>(options: CountOptions, ask: (inquiry: Inquiry) => Promise<T>): Promise<T> {
    const inquiry = new Inquiry(options);
    try {
      return await ask(inquiry);
    } finally {
      inquiry.close();
    }
  }

  /** The whole hours from the store's first tweet to its last. Undefined if it has none. */
  get collected(): { since: number; until: number } | undefined {
    const edges = this.store.catalog.prepare('SELECT min(min_time), max(max_time) FROM files').raw();
    const [first, last] = edges.get() as [number | null, number];
    return first === null ? undefined : { since: startOf('hour', first), until: endOf('hour', last) };
  }

  /** Says why an answer will be empty, where the options miss all that the store holds. */
  warnIfEmpty(counts?: Counts): void {
    const { collected, options } = this;
    const { since, until } = boundsOf(options);
    const warn = options.onWarning;
    if (!collected) warn?.('this store holds no tweets. Add some with "oldnews ingest <archives>".');
    else if (since >= collected.until || until <= collected.since) {
      const [first, end] = [collected.since, collected.until].map(formatTime);
      warn?.(`nothing was collected in that window. The store runs from ${first} up to ${end}.`);
    } else if (counts) {
      const place = since > collected.since || until < collected.until ? 'that window' : 'this store';
      for (const code of languagesOf(options)?.filter((code) => !counts.hasLanguage(code)) ?? [])
        warn?.(`no tweet in ${place} has the language "${code}". Codes look like en, ja or pt.`);
    }
  }

  /** For an empty answer: names each column that a query rests on and that no tweet of the store has. */
  async warnOfEmptyColumns(): Promise<void> {
    for (const column of this.options.onWarning && this.collected ? this.needed : []) {
      const where: Condition = not({ type: 'null', column });
      let found = 0;
      for await (const { length } of scan(this.store, {
        jobs: this.options.jobs,
        where,
        columns: [],
        limit: 1,
      }))
        found += length;
      if (found === 0)
        this.options.onWarning?.(`no tweet in this store has a ${column}, which the query rests on.`);
    }
  }

  close(): void {
    this.index.close();
    this.store.close();
  }
}

/** The window widened to whole hours, which are the least that the index holds. An open end is infinite. */
export function hourBounds(options: CountOptions): { since: number; until: number } {
  const asked = boundsOf(options);
  const bounds = { since: startOf('hour', asked.since), until: endOf('hour', asked.until - 1) };
  for (const end of ['since', 'until'] as const) {
    if (bounds[end] === asked[end]) continue;
    options.onWarning?.(`counts are kept by the hour, so --${end} is taken as ${formatTime(bounds[end])}.`);
  }
  return bounds;
}

/** The kind that `of` names, and which of its terms are listed. */
export function kindOf({ of = 'hashtag', allWords }: KindOptions): {
  kind: Kind;
  isListed: (term: Span) => boolean;
} {
  checkChoice('--of', of, KINDS);
  if (allWords && of !== 'word') throw new UsageError('--all-words goes only with --of word.');
  return { kind: of, isListed: of === 'word' && !allWords ? (term) => !isStopWord(term) : () => true };
}

export function checkChoice<T extends string>(flag: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new UsageError(`${flag} must be one of ${choices.join(', ')}, not "${value}".`);
}

export const checkPeriod = (by: Period) => checkChoice('--by', by, PERIODS);

export function checkPositive(flag: string, value: number | undefined): void {
  if (value === undefined || (Number.isInteger(value) && value >= 1)) return;
  throw new UsageError(`${flag} must be a whole number, 1 or more, not ${value}.`);
}
