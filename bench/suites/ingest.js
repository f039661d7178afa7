// Ingest against tools that only decompress, and against DuckDB. Needs tar, lbzip2 and gzip.
import { deepStrictEqual, strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { hashtagKey } from '../../dist/index.js';
import { figure, ingestOf, oldnews, quote, race, ratio, script, run as shell } from '../measure.js';

export const needsArchive = true;

/** A CSV of time, hashtag and count, summed by time and key. */
function countsOf(path) {
  const counts = new Map();
  for (const line of readFileSync(path, 'utf8').trim().split('\n').slice(1)) {
    const [time, tag, count] = line.replaceAll('"', '').split(',');
    const key = `${time} ${hashtagKey(tag)}`;
    counts.set(key, (counts.get(key) ?? 0) + Number(count));
  }
  return counts;
}

export function run({ archive, folder, rounds }) {
  const tar = quote(archive);
  const text = `tar xOf ${tar} | lbzip2 -dc`;
  const duckdb = script('rivals/duckdb.js');
  const bunzip2 = `${script('bunzip2.js')} members.bz2`;
  shell(`tar xOf ${tar} > members.bz2; ${text} | lbzip2 > large.json.bz2`, folder);
  shell(`mkdir gz; tar xf ${tar} -C gz; find gz -name '*.bz2' -exec lbzip2 -d {} +; gzip -rn gz`, folder);

  const ingest = ingestOf(tar);
  const times = race(
    {
      ingest,
      lbzip2: `${text} > /dev/null`,
      rollup: { ...ingest, command: `${ingest.command} && ${oldnews} rollup > ours.csv` },
      duckdb: `${text} | ${duckdb} /dev/stdin rival.parquet --rollup`,
      large: ingestOf('large.json.bz2'),
      lbzip2Large: 'lbzip2 -dc large.json.bz2 > /dev/null',
      gz: ingestOf('gz'),
      duckdbGz: `${duckdb} 'gz/**/*.gz' rival.parquet`,
      kernel: `${bunzip2} > /dev/null`,
      lbzip2Alone: 'lbzip2 -n1 -dc members.bz2 > /dev/null',
      oneJob: ingestOf(`${tar} --jobs 1`),
      twoJobs: ingestOf(`${tar} --jobs 2`),
    },
    { folder, rounds },
  );

  const { tweets, bytes } = JSON.parse(shell(`${oldnews} stats --format json`, folder).stdout);
  for (const [name, { stdout }] of Object.entries(times)) {
    if (stdout) strictEqual(JSON.parse(stdout).tweets, tweets, `${name} has another number of tweets`);
  }
  deepStrictEqual(countsOf(join(folder, 'ours.csv')), countsOf(join(folder, 'rival.parquet.csv')));
  const checksum = shell(`${text} | cksum`, folder).stdout;
  strictEqual(shell(`${bunzip2} | cksum`, folder).stdout, checksum);

  ratio('`ingest` against `tar xOf \\| lbzip2 -dc`', times.ingest, times.lbzip2, { atMost: 0.5 });
  ratio('`ingest` and `rollup` against that piped into DuckDB', times.rollup, times.duckdb, { atMost: 0.35 });
  ratio('One large .json.bz2 against `lbzip2 -dc`', times.large, times.lbzip2Large, { atMost: 0.6 });
  ratio('The members as .json.gz against DuckDB', times.gz, times.duckdbGz, { atMost: 0.7 });
  ratio('The bzip2 kernel against `lbzip2 -n1 -dc`', times.kernel, times.lbzip2Alone, { atMost: 0.3 });
  ratio('`--jobs 2` against `--jobs 1`', times.twoJobs, times.oneJob, { atMost: 0.6 });
  const { megabytes, seconds } = times.ingest;
  const workers = availableParallelism();
  figure('Peak memory for each worker', megabytes / workers, {
    unit: ' MB',
    atMost: 400,
    detail: `${Math.round(megabytes)} MB in all`,
  });
  const json = Number(checksum.split(' ')[1]);
  figure('JSON ingested', json / 1e6 / seconds, {
    unit: ' MB/s',
    detail: `${tweets} tweets in ${json} bytes`,
  });
  figure('Stored for each tweet', bytes / tweets, { unit: ' bytes', detail: 'delete notices included' });
}
