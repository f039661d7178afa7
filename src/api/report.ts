import type { RecordBatch } from 'apache-arrow';
import { trendBounds } from '../analysis/trend/trends.js';
import type { Lists } from '../output/report/lists.js';
import { reportPage } from '../output/report/page.js';
import { collectedSpan } from '../store/tiers/read.js';
import { DAY, HOUR } from '../time.js';
import { languagesOf } from '../tweet/language.js';
import { askTiers } from './counts.js';
import { top } from './top.js';
import { readTrends, type TrendOptions } from './trend.js';
import { waves } from './waves.js';

export interface ReportOptions extends TrendOptions {
  title?: string;
  /** False leaves out the top waves, the one part that reads the tweets. */
  waves?: boolean;
}

const LIST_LENGTH = 10;
const CHOSEN = { top: 6, rising: 2 };
/** Rising tags are found over the longest of these that the store holds twice. */
const RISING_DAYS = [30, 7];

/** One HTML page that needs no network. With no tags, it judges the most used and the fastest rising. */
export async function report(
  tags: string | readonly string[] = [],
  options: ReportOptions = {},
): Promise<string> {
  const lists = options.counts === undefined ? await readLists(options) : undefined;
  const named = [tags].flat();
  const leaders = lists ? [...lists.top.slice(0, CHOSEN.top), ...lists.rising.slice(0, CHOSEN.rising)] : [];
  const chosen = named.length > 0 ? named : leaders.map(({ hashtag }) => hashtag);
  const trends = lists && chosen.length === 0 ? [] : await readTrends(chosen, options);
  return reportPage({
    title: options.title ?? 'Is it old news?',
    languages: languagesOf(options),
    trends,
    lists,
  });
}

async function readLists(options: ReportOptions): Promise<Lists> {
  const { since, at } = trendBounds(options);
  // What there is to warn of is said once, by the trends.
  const common = { store: options.store, lang: languagesOf(options), top: LIST_LENGTH };
  const span = await askTiers({ ...common, onProgress: options.onProgress }, collectedSpan);
  const window = { ...common, since: options.since, until: at };
  const until = at ?? (span?.last ?? 0) + HOUR;
  const first = Math.max(since, span?.first ?? until);
  const risingDays = RISING_DAYS.find((days) => until - first >= 2 * days * DAY) ?? 1;
  return {
    top: await rowsOf(top(window)),
    rising: await rowsOf(top({ ...common, rising: true, since: until - risingDays * DAY, until })),
    risingDays,
    waves: options.waves === false ? undefined : await rowsOf(waves({ ...window, perWave: true })),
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
