// Writes one Parquet file of the store into the staging folder. A commit then moves it into place.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { fromPlain, schemaOf } from '../arrow/batch.js';
import { encodeParquet } from '../arrow/parquet-encoder.js';
import { type PlainBatch, rangeOf } from '../arrow/plain.js';
import { formatTime } from '../time.js';
import { deleteSchema, tweetSchema } from '../tweet/schema.js';
import { type FileFacts, type FileKind, stagedPath } from './files.js';
import { seal } from './seal.js';

const SCHEMAS = { tweets: tweetSchema, deletes: deleteSchema, dropped: schemaOf({ id: 'int64' }) };

/** On real tweets, dictionaries for these alone make a smaller file, and sooner, than one for every column. */
const FEW_VALUES = ['lang', 'source', 'country', 'retweet_count', 'like_count'];

/** `rows` must not be empty. Tweets must be of one month, and sorted by ID. */
export function stagePart(staging: string, kind: FileKind, rows: PlainBatch): FileFacts {
  const schema = SCHEMAS[kind];
  const { bytes, crc32 } = seal(encodeParquet(schema, [fromPlain(schema, rows)], FEW_VALUES));
  const [minId, maxId] = rangeOf(rows, 'id');
  const [minTime, maxTime] = kind === 'tweets' ? rangeOf(rows, 'created_at').map(Number) : [null, null];

  // The random part keeps names apart when stores are merged.
  const name = `part-${minId}-${randomBytes(4).toString('hex')}.parquet`;
  const folder = minTime === null ? kind : `tweets/month=${formatTime(minTime).slice(0, 7)}`;
  const path = `${folder}/${name}`;
  writeFileSync(stagedPath(staging, { path }), bytes, { flush: true });
  return {
    kind,
    path,
    rows: rows.length,
    bytes: bytes.length,
    crc32,
    minId,
    maxId,
    minTime,
    maxTime,
  };
}
