import type { RecordBatch } from 'apache-arrow';
import { inMemory } from '../analysis/waves/buckets.js';
import { scorePosts } from '../analysis/waves/descendants.js';
import { groupRows } from '../analysis/waves/groups.js';
import { ABSENT, IdIndex } from '../analysis/waves/id-index.js';
import {
  collectLinks,
  LABEL_COLUMNS,
  LINK_COLUMNS,
  labelReader,
  type PostLabel,
} from '../analysis/waves/links.js';
import type { Score } from '../analysis/waves/ranking.js';
import { int64s, texts } from '../columns/read.js';
import { takeWhere } from '../columns/take.js';
import { tweetFiles } from '../store/files.js';
import { readStoredFile, scanTweets } from '../store/scan.js';
import { SpillFile } from '../store/spill.js';
import { openStore, type Store } from '../store/store.js';
import type { WavesPlan, Winners } from './waves.js';

const DEFAULT_MEGABYTES = 512;

/** What a tweet costs while its bucket is being joined, with room for a store of little but retweets. */
const BYTES_PER_TWEET = 256;

export async function findWinners(plan: WavesPlan): Promise<Winners> {
  const store = openStore(plan);
  try {
    const winners = await rankPosts(store, plan);
    const labels = await fetchLabels(store, winners, plan);
    return {
      winners,
      names: { SCREEN_NAME: labels.map(({ screenName }) => screenName) },
      texts: plan.by === 'user' ? undefined : labels.map(({ text }) => text),
    };
  } finally {
    store.close();
  }
}

async function rankPosts(store: Store, plan: WavesPlan): Promise<Score[]> {
  const tweets = tweetFiles(store.catalog, plan).reduce((sum, file) => sum + file.rows, 0);
  const count = Math.ceil((tweets * BYTES_PER_TWEET) / ((plan.memory ?? DEFAULT_MEGABYTES) * 1e6));
  const spill = count > 1 ? new SpillFile() : undefined;
  try {
    const partitioning = spill ? { count, shelf: spill } : inMemory();
    const links = await collectLinks(scanLinks(store, plan), partitioning);
    return plan.rank(scorePosts(links, plan.depth), partitioning);
  } finally {
    spill?.close();
  }
}

async function* scanLinks(store: Store, { since, until, lang = [] }: WavesPlan): AsyncGenerator<RecordBatch> {
  const languages = new Set([lang].flat().map((code) => code.toLowerCase()));
  if (languages.size === 0) return yield* scanTweets(store, { since, until, columns: LINK_COLUMNS });
  for await (const batch of scanTweets(store, { since, until, columns: [...LINK_COLUMNS, 'lang'] })) {
    const language = texts(batch, 'lang');
    yield takeWhere(batch, (row) => languages.has(language(row)?.toLowerCase() ?? ''));
  }
}

/** Reads names and text from the files that hold the winners' witnesses, and no others. */
async function fetchLabels(store: Store, winners: Score[], plan: WavesPlan): Promise<PostLabel[]> {
  const labels = winners.map((): PostLabel => ({ screenName: null, text: null }));
  const witnesses = new IdIndex();
  const numbers = witnesses.add(BigInt64Array.from(winners, ({ witness }) => witness));
  const { starts, rows: shown } = groupRows(numbers, witnesses.size);

  for (const file of tweetFiles(store.catalog, plan)) {
    if (!winners.some(({ witness }) => witness >= file.minId && witness <= file.maxId)) continue;
    for await (const batch of readStoredFile(store, file, LABEL_COLUMNS)) {
      const labelOf = labelReader(batch);
      witnesses.find(int64s(batch, 'id')).forEach((witness, row) => {
        if (witness === ABSENT) return;
        for (const winner of shown.subarray(starts[witness], starts[witness + 1])) {
          labels[winner] = labelOf(row, winners[winner].message);
        }
      });
    }
  }
  return labels;
}
