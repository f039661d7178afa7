// No output may land on an input, a list, a store or another output, by any path.
import {
  closeSync,
  cpSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { createSink, UsageError } from '../../dist/index.js';
import { fixture, scratch } from '../support/cli.js';
import { tweetLine } from '../support/pipes.js';

const { dir, path, write, run, ok } = scratch();

beforeAll(() => {
  const tweets = tweetLine(1, { tags: ['a'] }) + tweetLine(1);
  for (const name of ['in.ndjson', 'folder/deep/a.ndjson', 'far.ndjson']) write(name, tweets);
  write('list.txt', '12\n');
  write('counts.csv', 'time,count\n2019-08-01,3\n');
  cpSync(fixture('waves'), path('avro'), { recursive: true });
  ok(['ingest', 'in.ndjson', '--store', 's']);
  ok(['export', '--store', 's', '--partition-by', 'lang', '-o', 'parts']);
  write('s/shards/run/shard-1.log', '');
  mkdirSync(path('links'));
  symlinkSync('../far.ndjson', path('links/a.ndjson'));
  symlinkSync('in.ndjson', path('soft.ndjson'));
  symlinkSync('new.ndjson', path('dangling.ndjson'));
  symlinkSync('.', path('here'));
  symlinkSync('s/tweets', path('shortcut'));
  linkSync(path('in.ndjson'), path('hard.ndjson'));
  linkSync(path('s/catalog.sqlite'), path('hard.db'));
});

function contents(folder = dir) {
  return readdirSync(folder, { withFileTypes: true }).map((entry) => {
    const place = `${folder}/${entry.name}`;
    return [
      entry.name,
      entry.isDirectory() ? contents(place) : entry.isFile() && readFileSync(place, 'latin1'),
    ];
  });
}

/** Runs a command line that may end in a shell's `< FILE` or `>> FILE`. */
function typed(line) {
  const [, words, arrow, file] = /^(.*?)(?: (<|>>) (\S+))?$/.exec(line);
  const descriptor = file && openSync(path(file), arrow === '<' ? 'r' : 'a');
  const stdio = [arrow === '<' ? descriptor : 'pipe', arrow === '>>' ? descriptor : 'pipe', 'pipe'];
  const result = run(words.split(' '), { stdio });
  if (file) closeSync(descriptor);
  return result;
}

test.each([
  ['dedupe in.ndjson -o in.ndjson', /in\.ndjson: this cannot be -o, because it is also read, as an input/],
  ['filter in.ndjson -o soft.ndjson', /also read/],
  ['filter soft.ndjson -o here/hard.ndjson', /also read/],
  ['filter -o in.ndjson < in.ndjson', /as standard input/],
  ['filter in.ndjson >> in.ndjson', /cannot be standard output/],
  ['rollup folder -o folder/deep/a.ndjson', /since it is in the folder folder/],
  ['filter links -o far.ndjson', /links\/a\.ndjson is also read/],
  ['filter parts/lang=en --partition-by lang -o parts', /also read/],
  ['filter in.ndjson --ban list.txt -o list.txt', /as --ban/],
  ['dedupe in.ndjson --seen list.txt --duplicates list.txt', /as --seen/],
  [
    'export --store s --tweets list.txt --missing list.txt',
    /cannot be --missing, because it is also read, as --tweets/,
  ],
  ['search post --store s --tweets list.txt --missing new.txt -o new.txt', /also written/],
  ['search post --store s --words list.txt -o list.txt', /as --words/],
  ['filter in.ndjson --users list.txt -o list.txt', /as --users/],
  ['network --store s -o s/index/new.gexf', /belongs to the store/],
  ['forecast --counts counts.csv -o counts.csv', /as --counts/],
  ['trend --counts counts.csv -o counts.csv', /as --counts/],
  ['report --counts counts.csv -o counts.csv', /as --counts/],
  ['waves --avro avro --format csv -o avro/retweet.avro', /also read/],
  ['dedupe in.ndjson --duplicates in.ndjson', /cannot be --duplicates/],
  ['dedupe in.ndjson --duplicates new.ndjson -o here/dangling.ndjson', /also written as --duplicates/],
  ['dedupe in.ndjson --state new.db -o new.db', /also written as --state/],
  ['dedupe in.ndjson --duplicates parts/new.ndjson --partition-by lang -o parts', /also written/],
  ['dedupe in.ndjson --duplicates list.txt >> list.txt', /also written/],
  ['rollup --store s -o s/catalog.sqlite', /belongs to the store/],
  ['rollup --store s -o hard.db', /belongs to the store/],
  ['filter in.ndjson -o shortcut/new.parquet', /belongs to the store/],
  ['export --store s --partition-by lang -o s/tweets', /belongs to the store/],
  ['dedupe in.ndjson --state s/catalog.sqlite --reset', /belongs to the store/],
  ['stats --store s >> s/catalog.sqlite', /belongs to the store/],
])('refuses %s', (line, message) => {
  const before = contents();
  expect(typed(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(contents()).toEqual(before);
});

test.each([
  'rollup --store s -o s/counts.csv',
  'ingest in.ndjson --store s >> s/shards/run/shard-1.log',
  'waves --avro avro -o avro/top.csv',
  'dedupe in.ndjson --duplicates /dev/null -o /dev/null',
  'dedupe in.ndjson --duplicates /dev/stdout -o kept.ndjson >> dropped.ndjson',
  'rollup folder --allow-damage -o folder/results.db',
])('allows %s, twice', (line) => {
  expect([typed(line).status, typed(line).status]).toEqual([0, 0]);
});

test("the library's sinks keep off a store too", async () => {
  const { size } = statSync(path('s/catalog.sqlite'));
  await expect(createSink(path('s/catalog.sqlite'))).rejects.toThrow(UsageError);
  await expect(createSink(path('shortcut/a.csv'))).rejects.toThrow(/belongs to the store/);
  expect(statSync(path('s/catalog.sqlite')).size).toBe(size);
});
