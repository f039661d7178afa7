// Inputs to batches of tweets. A source's members are cut into pieces of JSON or CSV (`work.ts`, with `tables.ts` and
// `companions.ts`), worker threads parse each piece to columns (`parse.ts`), and `pieces.ts` takes the results in
// order. `ingest` stores those pieces as they are, and `readTweets` hands them to everyone else as Arrow parcels.
import { fromPlain, schemaOf } from '../arrow/batch.js';
import { listSources } from '../input/sources.js';
import { TWEET_COLUMN_NAMES, TWEET_COLUMNS } from '../tweet/columns.js';
import { deleteSchema } from '../tweet/schema.js';
import { tableSettingsOf } from '../tweet/table/options.js';
import { Workers } from '../workers/pool.js';
import { FindingsLog } from './findings.js';
import type { Parcel, ReadOptions } from './parcel.js';
import { readPieces } from './pieces.js';

/** Reads files, folders and `-` to parcels, in input order. */
export async function* readTweets(
  inputs: readonly string[],
  options: ReadOptions = {},
): AsyncGenerator<Parcel> {
  const names = options.columns ?? TWEET_COLUMN_NAMES;
  const schema = schemaOf(Object.fromEntries(names.map((name) => [name, TWEET_COLUMNS[name]])));
  const sources = listSources(inputs, options);
  const { map } = tableSettingsOf(options);
  const log = new FindingsLog(inputs);
  // An empty pipe is how a filter upstream says that nothing matched.
  log.excuse('-', false);
  const workers = new Workers(options.jobs);
  try {
    for await (const piece of readPieces(sources, { ...options, workers, log })) {
      if (piece.type !== 'piece') continue;
      const { input, name: member, tweets, deletes, records, matches } = piece;
      yield {
        input,
        member,
        tweets: fromPlain(schema, tweets),
        deletes: fromPlain(deleteSchema, deletes),
        records,
        matches,
      };
    }
    log.finish(options, map);
  } finally {
    await workers.close();
  }
}
