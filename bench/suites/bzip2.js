// The bzip2 kernel alone, one large file, and a whole job against lbzip2 piped into DuckDB. Needs tar and lbzip2.
import { deepStrictEqual, strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashtagKey } from '../../dist/index.js';
import { ingestOf, madeFrom, oldnews, quote, race, ratio, script, run as shell } from '../measure.js';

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

export async function run({ archive, folder, rounds }) {
  const tar = quote(archive);
  const text = `tar xOf ${tar} | lbzip2 -dc`;
  const made = await madeFrom({ archive, folder }, 'large', (to) =>
    shell(`${text} | lbzip2 > ${quote(to)}/large.json.bz2`, folder),
  );
  const large = `${quote(made)}/large.json.bz2`;
  shell(`tar xOf ${tar} > members.bz2`, folder);

  const ingest = ingestOf(tar);
  const times = race(
    {
      rollup: { ...ingest, command: `${ingest.command} && ${oldnews} rollup > ours.csv` },
      duckdb: `${text} | ${script('rivals/duckdb.js')} /dev/stdin rival.parquet --rollup`,
      large: ingestOf(large),
      lbzip2Large: `lbzip2 -dc ${large} > /dev/null`,
      kernel: `${script('bunzip2.js')} members.bz2 > /dev/null`,
      lbzip2Alone: 'lbzip2 -n1 -dc members.bz2 > /dev/null',
    },
    { folder, rounds },
  );

  for (const { stdout } of [times.duckdb, times.large])
    strictEqual(JSON.parse(stdout).tweets, JSON.parse(times.rollup.stdout).tweets);
  deepStrictEqual(countsOf(join(folder, 'ours.csv')), countsOf(join(folder, 'rival.parquet.csv')));
  const checksumOf = (command) => shell(`${command} | cksum`, folder).stdout;
  strictEqual(checksumOf(`${script('bunzip2.js')} members.bz2`), checksumOf(text));

  ratio('`ingest` and `rollup` against lbzip2 piped into DuckDB', times.rollup, times.duckdb, {
    atMost: 0.35,
  });
  ratio('One large .json.bz2 against `lbzip2 -dc`', times.large, times.lbzip2Large, { atMost: 0.6 });
  ratio('The bzip2 kernel against `lbzip2 -n1 -dc`', times.kernel, times.lbzip2Alone, { atMost: 0.3 });
}
