import type { RecordBatch } from 'apache-arrow';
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
import { select } from '../arrow/batch.js';
import { columnOf, int64s } from '../arrow/read.js';
import { takeWhere } from '../arrow/take.js';
import { tweetFiles } from '../store/files.js';
import { readStoredFile, scanTweets } from '../store/scan.js';
import { openStore, type Store } from '../store/store.js';
import { byLanguage } from '../tweet/language.js';
import type { WavesPlan, Winners } from './waves.js';

export async function findWinners(plan: WavesPlan): Promise<Winners> {
  const store = openStore(plan);
  try {
    const tweets = tweetFiles(store.catalog, plan).reduce((sum, file) => sum + file.rows, 0);
    const winners = await plan.rank(tweets, async (partitioning) =>
      scorePosts(await collectLinks(scanLinks(store, plan), partitioning), plan.depth),
    );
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

async function* scanLinks(store: Store, { since, until, lang = [] }: WavesPlan): AsyncGenerator<RecordBatch> {
  const languages = [lang].flat().map((code) => code.toLowerCase());
  if (languages.length === 0) return yield* scanTweets(store, { since, until, columns: LINK_COLUMNS });
  for await (const batch of scanTweets(store, { since, until, columns: [...LINK_COLUMNS, 'lang'] })) {
    const inLanguage = byLanguage(columnOf(batch, 'lang'), (code) => languages.includes(code));
    yield takeWhere(select(batch, LINK_COLUMNS), inLanguage);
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
