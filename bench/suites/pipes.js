// filter and dedupe against jq, and dedupe's memory and state at tens of millions of IDs.
import { equal } from 'node:assert';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { openState } from '../../dist/index.js';
import { formatBytes } from '../../dist/words.js';
import { figure, oldnews, quote, race, ratio, run as timed } from '../measure.js';

export async function run({ archive, folder, rounds }) {
  if (archive) {
    timed(`tar xOf ${quote(archive)} | lbzip2 -dc > plain.json`, folder);
    againstJq({ folder, rounds });
    longLists({ folder, rounds });
  }
  manyIds(folder);
  await largeState({ folder, rounds });
}

function againstJq(setting) {
  const times = race(
    {
      filter: `${oldnews} filter plain.json --lang en | wc -l`,
      select: `jq -c 'select(.lang=="en")' plain.json | wc -l`,
      query: `${oldnews} filter plain.json --query 'lang:en -qqqword' | wc -l`,
      dedupe: `${oldnews} dedupe plain.json > /dev/null`,
      ids: 'jq -r .id_str plain.json > ids.txt',
    },
    setting,
  );
  equal(times.filter.stdout, times.select.stdout);
  equal(times.query.stdout, times.select.stdout);
  const output = (command) => timed(command, setting.folder).stdout;
  equal(
    output(`${oldnews} dedupe plain.json | jq -r '.id_str // empty' | cksum`),
    output(`awk '$0 != "null" && !seen[$0]++' ids.txt | cksum`),
  );
  ratio(`\`jq -c 'select(.lang=="en")'\` over \`filter --lang en\``, times.select, times.filter, {
    atLeast: 8,
  });
  ratio('The same over `filter --query` with a language and a word', times.select, times.query, {
    atLeast: 8,
  });
  ratio('`jq -r .id_str` over `dedupe`', times.ids, times.dedupe, { atLeast: 8 });
}

function longLists(setting) {
  const banning = (count) => {
    const words = Array.from({ length: count }, (_, at) => `zq${at.toString(36)}qz\n`);
    writeFileSync(join(setting.folder, `${count}.txt`), words.join(''));
    return `${oldnews} filter plain.json --ban ${count}.txt | wc -l`;
  };
  const { long, short } = race({ long: banning(100_000), short: banning(10) }, setting);
  equal(long.stdout, short.stdout);
  ratio('`filter --ban` with 100,000 words over 10', long, short, { atMost: 1.5 });
}

function manyIds(folder) {
  const ids = (count) => `seq ${10n ** 18n + 1n} ${10n ** 18n + count}`;
  const { stdout, megabytes, seconds } = timed(
    `{ ${ids(50_000_000n)}; ${ids(1_000_000n)}; } | ${oldnews} dedupe --columns id | wc -l`,
    folder,
  );
  equal(Number(stdout), 50_000_000);
  figure('Memory to dedupe 50 million IDs', megabytes, {
    unit: ' MB',
    atMost: 1200,
    detail: `${Math.round(seconds)} s`,
  });
}

/** Each round brings a million new IDs that fall among the old, as a late archive's do. */
async function largeState({ folder, rounds }) {
  const path = join(folder, 'large.db');
  (await openState(path)).close();
  new Database(path)
    .exec(`PRAGMA journal_mode = OFF;
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 100000000)
      INSERT INTO ids (key) SELECT ${10n ** 18n} + 1000 * i FROM n`)
    .close();
  const nextIds = `echo >> rounds; from=$((10**18 + 5 * 10**10 + $(wc -l < rounds)))
    awk -v from=$from 'BEGIN { for (i = 0; i < 1e6; i++) printf "%s%07d%s\\n", substr(from, 1, 9), i, substr(from, 17) }' > new.txt`;
  const into = (state) => `${oldnews} dedupe new.txt --columns id --state ${state} | wc -l`;
  const { large, empty } = race(
    {
      large: { prepare: nextIds, command: into('large.db') },
      empty: { prepare: 'rm -f empty.db', command: into('empty.db') },
    },
    { folder, rounds },
  );
  equal(large.stdout, empty.stdout);
  ratio('A million IDs into a state of 100 million, over an empty one', large, empty, { atMost: 2 });
  figure('Memory with that state', large.megabytes, {
    unit: ' MB',
    detail: `${formatBytes(statSync(path).size)} on disk`,
  });
}
