import type { RecordBatch } from 'apache-arrow';
import { sum } from '../analysis/trend/counts.js';
import { prospectOf } from '../analysis/trend/prospect.js';
import { byMinute, type Trend, tallyMinutes } from '../analysis/trend/trends.js';
import type { Lists, Post, Related } from '../output/report/lists.js';
import { type ReportContent, reportPage } from '../output/report/page.js';
import { DAY, toTime } from '../time.js';
import { languagesOf } from '../tweet/language.js';
import { exportTweets } from './export.js';
import type { ForecastOptions } from './forecast.js';
import { type TopOptions, top } from './top.js';
import { readTrends } from './trend.js';
import { waves } from './waves.js';

export interface ReportOptions extends ForecastOptions {
  title?: string;
  /** False leaves out the parts that read the tweets: waves, accounts and each term's related tags. */
  waves?: boolean;
}

const LENGTHS = { store: { names: 10, posts: 10 }, term: { names: 5, posts: 3 } };
const CHOSEN = { top: 6, rising: 2 };
/** Rising tags are found over the longest of these that the store holds twice. */
const RISING_DAYS = [30, 7];
/** Counts by the minute come from the tweets themselves, so they are read only from a store this small. */
const BY_MINUTE = { hours: 48, tweets: 2_000_000 };

/** One HTML page that needs no network. With no terms, it takes the most used tags and the fastest rising. */
export async function report(
  terms: string | readonly string[] = [],
  options: ReportOptions = {},
): Promise<string> {
  const to = options.to === undefined ? undefined : toTime(options.to);
  const isAsked = [terms, options.query ?? []].flat().length > 0;
  const { trends, ...content } = await (options.counts === undefined ? fromStore : fromFile)(
    [terms].flat(),
    options,
    isAsked,
  );
  const prospects = trends.map((trend) => prospectOf(trend, to));
  return reportPage({
    ...content,
    prospects,
    isAsked,
    title: options.title,
    languages: languagesOf(options),
  });
}

type Found = Pick<ReportContent, 'collected' | 'related' | 'lists'> & { trends: Trend[] };

async function fromFile(terms: string[], options: ReportOptions): Promise<Found> {
  const trends = await readTrends(terms, options);
  const collected = trends.reduce((most, one) =>
    one.counts.times.length > most.counts.times.length ? one : most,
  );
  return { trends, collected };
}

async function fromStore(terms: string[], options: ReportOptions, isAsked: boolean): Promise<Found> {
  const asked = isAsked ? await readTrends(terms, options) : undefined;
  // Any tag tells what was collected. What there is to warn of is said once, by the terms.
  const collected = asked?.[0] ?? (await readTrends('oldnews', { ...options, onWarning: undefined }))[0];
  const { times, exposure } = collected.counts;
  if (times.length === 0) return { trends: asked ?? [], collected };

  const common = {
    store: options.store,
    lang: languagesOf(options),
    since: times[0],
    until: collected.until,
  };
  const risingDays = RISING_DAYS.find((days) => common.until - common.since >= 2 * days * DAY) ?? 1;
  const lately = {
    ...common,
    since: common.until - risingDays * DAY,
    rising: true,
    top: LENGTHS.store.names,
  };
  const readsTweets = options.waves !== false;
  const lists: Lists = {
    ...(await relatedTo(common, LENGTHS.store, readsTweets)),
    rising: await rowsOf(top(lately)),
    risingDays,
  };
  const leaders = [
    ...lists.tags.slice(0, CHOSEN.top).map(({ name }) => name),
    ...lists.rising.slice(0, CHOSEN.rising).map(({ hashtag }) => hashtag),
  ];
  const trends = asked ?? (leaders.length > 0 ? await readTrends(leaders, options) : []);

  if (times.length <= BY_MINUTE.hours && sum(exposure) <= BY_MINUTE.tweets) {
    const tally = (hashtag?: string) =>
      tallyMinutes(exportTweets({ ...common, hashtag, select: ['created_at'] }));
    const all = await tally();
    collected.minutes = byMinute(all, all);
    for (const trend of trends) trend.minutes = byMinute(await tally(trend.query), all);
  }
  return { trends, collected, lists };
}

async function relatedTo(
  selection: Pick<TopOptions, 'store' | 'lang' | 'since' | 'until'>,
  lengths: { names: number; posts: number },
  readsTweets: boolean,
): Promise<Related> {
  const tags = (
    await rowsOf<{ hashtag: string; count: number }>(top({ ...selection, top: lengths.names }))
  ).map((row) => ({
    name: row.hashtag,
    count: row.count,
  }));
  return {
    tags,
    accounts: [],
    posts: readsTweets ? await rowsOf<Post>(waves({ ...selection, top: lengths.posts, perWave: true })) : [],
  };
}

/** 64-bit integers become numbers, which suits counts. The report shows no IDs. */
async function rowsOf<Row>(batches: AsyncIterable<RecordBatch>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of batches) {
    for (const row of batch) {
      const cells = Object.entries(row.toJSON()).map(([name, cell]) => [
        name,
        typeof cell === 'bigint' ? Number(cell) : cell,
      ]);
      rows.push(Object.fromEntries(cells));
    }
  }
  return rows;
}
