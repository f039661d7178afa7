// Reading an archive, against tools that only decompress it and against DuckDB. Needs tar, lbzip2 and gzip.
import { ok, strictEqual } from 'node:assert';
import {
  figure,
  ingestOf,
  madeFrom,
  mainThreadShare,
  oldnews,
  quote,
  race,
  ratio,
  script,
  run as shell,
} from '../measure.js';

export const needsArchive = true;

const RARE_WORD = process.env.OLDNEWS_BENCH_WORD ?? 'eclipse';

export async function run({ archive, folder, rounds }) {
  const tar = quote(archive);
  const text = `tar xOf ${tar} | lbzip2 -dc`;
  const gz = await madeFrom({ archive, folder }, 'gzip', (to) =>
    shell(`cd ${quote(to)}; tar xf ${tar}; find . -name '*.bz2' -exec lbzip2 -d {} +; gzip -rn .`, folder),
  );
  const duckdb = `${script('rivals/duckdb.js')} ${quote(`${gz}/**/*.gz`)} rival.parquet`;

  const times = race(
    {
      bzip2: ingestOf(tar),
      lbzip2: `${text} > /dev/null`,
      filter: `${oldnews} filter ${tar} --query ${RARE_WORD} > ours.json`,
      grep: `${text} | grep -F ${RARE_WORD} > theirs.json`,
      gzip: ingestOf(quote(gz)),
      duckdb,
      seven: `${duckdb} --seven`,
    },
    { folder, rounds },
  );

  const { tweets, bytes } = JSON.parse(shell(`${oldnews} stats --format json`, folder).stdout);
  const countOf = ({ stdout }) => JSON.parse(stdout).tweets;
  for (const one of [times.bzip2, times.gzip, times.duckdb]) strictEqual(countOf(one), tweets);
  strictEqual(countOf(times.seven), tweets + JSON.parse(times.bzip2.stdout).duplicates);
  // grep also finds the word in names and profiles, and misses it in capitals.
  const linesOf = (command) => Number(shell(`${command} | wc -l`, folder).stdout);
  ok(linesOf('cat ours.json') > 0, `No tweet has "${RARE_WORD}". Set OLDNEWS_BENCH_WORD.`);
  strictEqual(linesOf('cat ours.json'), linesOf(`${oldnews} search ${RARE_WORD} --format ndjson`));

  ratio('`ingest` against `tar xOf \\| lbzip2 -dc`', times.bzip2, times.lbzip2, { atMost: 0.38 });
  ratio('The members as .json.gz against DuckDB', times.gzip, times.duckdb, { atMost: 0.75 });
  ratio('The same against DuckDB with seven columns', times.gzip, times.seven, { atMost: 1 });
  ratio('`filter --query` for a rare word against `lbzip2 -dc \\| grep -F`', times.filter, times.grep, {
    atMost: 0.4,
  });
  figure('Tweets ingested from bzip2', tweets / times.bzip2.seconds, { unit: ' a second', detail: tweets });
  figure('Peak memory', times.bzip2.megabytes, { unit: ' MB' });
  figure('Stored for each tweet', bytes / tweets, { unit: ' bytes', detail: 'delete notices included' });
  for (const [name, input] of Object.entries({ bzip2: tar, gzip: quote(gz) }))
    mainThreadShare(`an ingest of ${name}`, `rm -r oldnews-store; ${ingestOf(input).command}`, folder);
}
