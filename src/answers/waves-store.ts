// The winners of `waves` in a store. The links come from one scan of the ID columns, and the winners' names, text and
// totals from two small ones.
import { scorePosts } from '../analysis/waves/descendants.js';
import {
  collectLinks,
  LABEL_COLUMNS,
  LINK_COLUMNS,
  labelReader,
  type PostLabel,
} from '../analysis/waves/links.js';
import type { Ranker, Score, Winners } from '../analysis/waves/ranking.js';
import { isValid } from '../arrow/plain.js';
import { UsageError } from '../errors.js';
import { anyOf, withIds } from '../query/condition.js';
import { narrowing } from '../query/options.js';
import { tweetFiles } from '../store/files.js';
import { type ScanOptions, scan } from '../store/scan.js';
import type { Store } from '../store/store.js';
import { type CountOptions, Inquiry } from './common.js';

interface Plan extends CountOptions {
  depth: number;
  by?: string;
  query?: string | readonly string[];
  totals?: boolean;
  rank: Ranker;
}

type Reading = Pick<ScanOptions, 'jobs' | 'files'>;

export function findWinners(plan: Plan): Promise<Winners> {
  return Inquiry.run(plan, async ({ store, parsing }) => {
    const { since, until, lang, query, jobs, onProgress } = plan;
    if (plan.totals && !store.columns.includes('original_retweet_count')) {
      throw new UsageError(
        '--totals needs the column original_retweet_count, which a store of format 1 does not hold. Ingest the archives into a new store.',
      );
    }
    const where = narrowing({ since, until, query, lang: lang?.length === 0 ? undefined : lang }, parsing);
    const files = tweetFiles(store.catalog, plan);
    const tweets = files.reduce((sum, file) => sum + file.rows, 0);
    const links = () => scan(store, { jobs, onProgress, files, where, columns: LINK_COLUMNS });
    const winners = await plan.rank(tweets, async (partitioning, bar) =>
      scorePosts(await collectLinks(links(), partitioning), plan.depth, bar),
    );
    const labels = await fetchLabels(store, winners, { jobs, files });
    return {
      winners,
      names: { SCREEN_NAME: labels.map(({ screenName }) => screenName) },
      texts: plan.by === 'user' ? undefined : labels.map(({ text }) => text),
      reported: plan.totals ? await fetchTotals(store, winners, { jobs, files }) : undefined,
    };
  });
}

async function fetchLabels(store: Store, winners: Score[], reading: Reading): Promise<PostLabel[]> {
  const where = withIds(
    'id',
    winners.map(({ witness }) => witness),
  );
  const shown = new Map<bigint, (post: bigint) => PostLabel>();
  for await (const batch of scan(store, { ...reading, where, columns: LABEL_COLUMNS })) {
    const labelOf = labelReader(batch);
    for (const [row, id] of (batch.columns.id.values as BigInt64Array).entries())
      shown.set(id, (post) => labelOf(row, post));
  }
  return winners.map(
    ({ witness, message }) => shown.get(witness)?.(message) ?? { screenName: null, text: null },
  );
}

/**
 * A retweet reports its original's total, and a post its own. A streamed tweet's own count is always 0, which says
 * nothing, so a message with no other report has none.
 */
async function fetchTotals(store: Store, winners: Score[], reading: Reading): Promise<(number | null)[]> {
  const messages = winners.map(({ message }) => message);
  const where = anyOf([withIds('id', messages), withIds('retweet_of_id', messages)]);
  const names = ['id', 'retweet_of_id', 'retweet_count', 'original_retweet_count'] as const;
  const totals = new Map<unknown, number>();
  for await (const { length, columns } of scan(store, { ...reading, where, columns: names })) {
    for (let row = 0; row < length; row++) {
      const [id, original, own, reported] = names.map((name) =>
        isValid(columns[name].validity, row) ? columns[name].values?.[row] : undefined,
      );
      const total = (reported ?? (own || undefined)) as number | undefined;
      if (total !== undefined) totals.set(original ?? id, Math.max(total, totals.get(original ?? id) ?? 0));
    }
  }
  return messages.map((message) => totals.get(message) ?? null);
}
