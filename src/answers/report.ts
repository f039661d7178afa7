// What a report holds: the terms' verdicts and forecasts, and from a store also its top tags, accounts and posts.
import { type Counts, sum } from '../analysis/trend/counts.js';
import { prospectOf } from '../analysis/trend/prospect.js';
import type { Trend } from '../analysis/trend/trends.js';
import { millisOf, type PlainColumn, textReader } from '../arrow/plain.js';
import type { Lists, Post, Related, ReportContent } from '../output/report/content.js';
import { DAY, MINUTE, toTime } from '../time.js';
import { canBeHashtag } from '../tweet/hashtag-key.js';
import { languagesOf } from '../tweet/language.js';
import { readStoredTweets } from './export.js';
import { readTop, type TopOptions } from './top.js';
import { type ForecastOptions, readTrends } from './trends.js';
import { readWaves } from './waves.js';

export interface ReportOptions extends ForecastOptions {
  title?: string;
  /** False leaves out the parts that read the tweets: waves, accounts and each term's related tags. */
  waves?: boolean;
}

type Found = Pick<ReportContent, 'collected' | 'related' | 'lists'> & { trends: Trend[] };
type Selection = Pick<TopOptions, 'store' | 'jobs' | 'onProgress' | 'lang' | 'since' | 'until' | 'query'>;

const LENGTHS = { store: { names: 10, posts: 10 }, term: { names: 5, posts: 3 } };
const CHOSEN = { top: 6, rising: 2, leastUses: 10 };
/** Rising tags are found over the longest of these that the store holds twice. */
const RISING_DAYS = [30, 7];
/** Counts by the minute come from the tweets themselves, so they are read only from a store this small. */
const BY_MINUTE = { hours: 48, tweets: 2_000_000 };

export async function readReport(
  terms: string | readonly string[],
  options: ReportOptions,
): Promise<ReportContent> {
  const to = options.to === undefined ? undefined : toTime(options.to);
  const isAsked = options.counts !== undefined || [terms, options.query ?? []].flat().length > 0;
  const asked = isAsked ? await readTrends(terms, options) : undefined;
  const { trends, ...found } =
    asked && options.counts !== undefined ? fromFile(asked) : await fromStore(asked, options);
  const prospects = trends.map((trend) => prospectOf(trend, to));
  return { ...found, prospects, isAsked, title: options.title, languages: languagesOf(options) };
}

function fromFile(trends: Trend[]): Found {
  const lengthOf = ({ counts }: Trend) => counts.times.length;
  return { trends, collected: trends.reduce((most, one) => (lengthOf(one) > lengthOf(most) ? one : most)) };
}

async function fromStore(asked: Trend[] | undefined, options: ReportOptions): Promise<Found> {
  // Any tag tells what was collected. What there is to warn of is said once, by the terms.
  const collected = asked?.[0] ?? (await readTrends('oldnews', { ...options, onWarning: undefined }))[0];
  const { times, exposure } = collected.counts;
  if (times.length === 0) return { trends: asked ?? [], collected };

  const { store, jobs, onProgress, lang } = options;
  const all = { store, jobs, onProgress, lang, since: times[0], until: collected.until };
  const lists = await listsOf(all, options.waves !== false);
  const leaders = [...lists.tags.slice(0, CHOSEN.top), ...lists.rising.slice(0, CHOSEN.rising)]
    .filter(({ count }) => count >= CHOSEN.leastUses)
    .map(({ name }) => `#${name}`)
    .filter(canBeHashtag);
  const trends =
    asked ?? (leaders.length > 0 ? await readTrends(leaders, { ...options, onWarning: undefined }) : []);

  if (times.length <= BY_MINUTE.hours && sum(exposure) <= BY_MINUTE.tweets) {
    const tweets = await tallyMinutes(all);
    collected.minutes = byMinute(tweets, tweets);
    for (const trend of trends)
      trend.minutes = byMinute(await tallyMinutes({ ...all, query: trend.query }), tweets);
  }
  const related: Related[] = [];
  for (const { query = '' } of options.waves === false ? [] : trends)
    related.push(await relatedTo({ ...all, query }));
  return { trends, collected, lists, related };
}

async function listsOf(
  all: Selection & { since: number; until: number },
  readsTweets: boolean,
): Promise<Lists> {
  const { names: top, posts } = LENGTHS.store;
  const risingDays = RISING_DAYS.find((days) => all.until - all.since >= 2 * days * DAY) ?? 1;
  const since = all.until - risingDays * DAY;
  // The window before must not reach back past --since.
  const canCompare = since - risingDays * DAY >= all.since;
  return {
    tags: await ranked({ ...all, top }),
    rising: canCompare ? await ranked({ ...all, top, since, rising: true }) : [],
    risingDays,
    accounts: readsTweets ? await ranked({ ...all, top, of: 'user' }) : [],
    posts: readsTweets ? await postsOf(all, posts) : [],
  };
}

async function relatedTo(matching: Selection & { query: string }): Promise<Related> {
  const { names, posts } = LENGTHS.term;
  const tags = await ranked({ ...matching, top: names + 1 });
  return {
    tags: tags.filter(({ name }) => `#${name}` !== matching.query).slice(0, names),
    accounts: await ranked({ ...matching, top: names, of: 'user' }),
    // A quote can match while the post that it quotes does not, so only retweets count.
    posts: await postsOf({ ...matching, query: [matching.query, 'is:retweet'] }, posts),
  };
}

async function ranked(options: TopOptions): Promise<Lists['rising']> {
  const { length, columns } = await readTop(options);
  const nameOf = textReader(columns[options.of ?? 'hashtag']);
  const numberOf = (column: PlainColumn | undefined, row: number) => Number(column?.values?.[row] ?? 0);
  return Array.from({ length }, (_, row) => ({
    name: nameOf(row),
    count: numberOf(columns.count, row),
    before: numberOf(columns.count_before, row),
  }));
}

async function postsOf(selection: Selection, top: number): Promise<Post[]> {
  const batch = await readWaves({ ...selection, top, perWave: true });
  return batch.toArray().map((row) => ({
    author: row.SCREEN_NAME,
    text: row.TEXT,
    waves: [row.WAVE_1, row.WAVE_2].map(Number),
  }));
}

/** How many of the selected tweets fall in each minute, by its start. */
async function tallyMinutes(selection: Selection): Promise<Map<number, number>> {
  const tally = new Map<number, number>();
  for await (const { columns } of readStoredTweets({ ...selection, select: ['created_at'] })) {
    for (const time of millisOf(columns.created_at)) {
      const minute = Math.floor(time / MINUTE) * MINUTE;
      tally.set(minute, (tally.get(minute) ?? 0) + 1);
    }
  }
  return tally;
}

function byMinute(uses: Map<number, number>, tweets: Map<number, number>): Counts {
  const times = Float64Array.from(tweets.keys()).sort();
  const of = (tally: Map<number, number>) => times.map((time) => tally.get(time) ?? 0);
  return { step: MINUTE, times, uses: of(uses), exposure: of(tweets) };
}
