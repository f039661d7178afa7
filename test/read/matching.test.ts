import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { pack } from '../../dist/query/condition.js';
import { choiceOf } from '../../dist/query/options.js';
import { readTweets } from '../../dist/read/read.js';
import { scratch } from '../support/cli.js';
import { ndjson, POSTS, v1 } from '../support/dialects.js';

test("a worker that tests a condition sends back only the matching records' bytes", async () => {
  const records = [{ limit: { track: 1 } }, ...POSTS.map((post) => v1(post))];
  const file = scratch().write('posts.json.gz', gzipSync(ndjson(records)));
  const where = pack((await choiceOf({ query: '#true' })).where);
  const parcels = [];
  for await (const parcel of readTweets([file], { where, records: true, jobs: 1 })) parcels.push(parcel);

  const [{ matches, records: found, tweets }] = parcels;
  expect([tweets.numRows, matches.rows]).toEqual([POSTS.length, [2, 4]]);
  const texts = Array.from(found.starts, (start, at) =>
    Buffer.from(found.bytes.subarray(start, found.ends[at])).toString(),
  );
  expect(texts).toEqual(records.map((record, at) => (at === 3 || at === 5 ? ndjson([record]) : '')));
});
