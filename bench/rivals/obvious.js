// The stack used in the obvious way, on one thread: unbzip2-stream, JSON.parse and Arrow's builders. It keeps only
// eight columns.
//
//   node obvious.js <archive.tar> <out.parquet>
import { createReadStream, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import * as arrow from 'apache-arrow';
import * as parquet from 'parquet-wasm';
import tar from 'tar-stream';
import unbzip2 from 'unbzip2-stream';

const [input, output] = process.argv.slice(2);

const COLUMNS = {
  id: [new arrow.Int64(), (tweet) => BigInt(tweet.id_str)],
  user_id: [new arrow.Int64(), (tweet) => BigInt(tweet.user.id_str)],
  created_at: [new arrow.TimestampMillisecond('UTC'), (tweet) => Date.parse(tweet.created_at)],
  lang: [new arrow.Utf8(), (tweet) => tweet.lang],
  text: [new arrow.Utf8(), (tweet) => tweet.extended_tweet?.full_text ?? tweet.text],
  hashtags: [
    new arrow.List(new arrow.Field('element', new arrow.Utf8())),
    (tweet) => tweet.entities.hashtags.map(({ text }) => text),
  ],
  user_screen_name: [new arrow.Utf8(), (tweet) => tweet.user.screen_name],
  retweet_of_id: [new arrow.Int64(), ({ retweeted_status: original }) => original && BigInt(original.id_str)],
};

const columns = Object.entries(COLUMNS).map(([name, [type, cellOf]]) => ({
  name,
  cellOf,
  builder: arrow.makeBuilder({ type, nullValues: [null, undefined] }),
}));
const seen = new Set();
for await (const member of createReadStream(input).pipe(tar.extract())) {
  if (!member.header.name.endsWith('.bz2')) {
    member.resume();
    continue;
  }
  for await (const line of createInterface({ input: member.pipe(unbzip2()).pipe(new PassThrough()) })) {
    const tweet = line && JSON.parse(line);
    if (!tweet.id_str || seen.has(tweet.id_str)) continue;
    seen.add(tweet.id_str);
    for (const { builder, cellOf } of columns) builder.append(cellOf(tweet));
  }
}

const vectors = columns.map(({ name, builder }) => [name, builder.finish().toVector()]);
const table = parquet.Table.fromIPCStream(arrow.tableToIPC(new arrow.Table(Object.fromEntries(vectors))));
const properties = new parquet.WriterPropertiesBuilder().setCompression(parquet.Compression.ZSTD).build();
writeFileSync(output, parquet.writeParquet(table, properties));
console.log(JSON.stringify({ tweets: seen.size }));
