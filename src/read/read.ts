import { fromPlain, schemaOf } from '../arrow/batch.js';
import { listSources } from '../input/sources.js';
import { TWEET_COLUMN_NAMES, TWEET_COLUMNS } from '../tweet/columns.js';
import { deleteSchema } from '../tweet/schema.js';
import { Workers } from '../workers/pool.js';
import { EmptyInputs } from './empty-inputs.js';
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
  // An empty pipe is how a filter upstream says that nothing matched.
  const empty = new EmptyInputs(inputs.filter((input) => input !== '-'));
  const workers = new Workers(options.jobs);
  try {
    for await (const piece of readPieces(sources, { ...options, workers })) {
      if (piece.type !== 'piece') continue;
      empty.see(piece);
      const { input, name: member, tweets, deletes, records } = piece;
      yield {
        input,
        member,
        tweets: fromPlain(schema, tweets),
        deletes: fromPlain(deleteSchema, deletes),
        records,
      };
    }
    empty.warn(options);
  } finally {
    await workers.close();
  }
}
