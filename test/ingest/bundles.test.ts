// Tiny members are parsed many at a time. Their plain twin is the same archive down a pipe, which is never bundled.
import { readFileSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { expect, it } from 'vitest';
import { Random } from '../../dist/generate/random.js';
import { ingest } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import { contentsOf, range, withCatalog } from '../support/upkeep.js';

const random = new Random(Number(process.env.OLDNEWS_SEED ?? 2011));
const id = () => 1156800000000000000n + BigInt(random.below(900));
const LINES = [
  () => `{"id_str":"${id()}","text":"#rain ${random.below(99)}"}`,
  () => `{"id_str":"${id()}","text":"é","user":{"id_str":"1","location":"Porto"}}`,
  () => `{"delete":{"status":{"id_str":"${id()}","user_id_str":"1"}}}`,
  () => '{"limit":{"track":1}}\n',
];

/** Two of them are out of the ordinary, so that some bundles are declined and some are not. */
const MEMBERS = range(1, 700).map((n) => {
  const lines = range(0, random.below(3)).map(() => LINES[random.below(LINES.length)]());
  const text = { 300: `${LINES[0]()}\n{"id\n`, 310: '{"name":"no tweet"}' }[n] ?? lines.join('\n');
  return n % 2 ? [`${n}.json.gz`, gzipSync(text)] : [`${n}.json`, text];
});

function tarOf(members) {
  const tar = pack();
  for (const [name, bytes] of members) tar.entry({ name }, bytes);
  tar.finalize();
  return buffer(tar);
}

const LEDGER = `SELECT pieces.member, tweets, duplicates, deletes, notices, blank_lines, line_feeds,
                       CAST(min_id AS TEXT), CAST(max_id AS TEXT), line, cause
                FROM pieces LEFT JOIN damage ON piece_id = pieces.id ORDER BY pieces.id`;
const ledgerOf = (store) => withCatalog(store, (catalog) => catalog.prepare(LEDGER).raw().all());

it('give the rows and the ledger that single members do', async () => {
  const { write, path, ok } = scratch();
  const tar = write('a.tar', await tarOf(MEMBERS));
  await ingest([tar], { store: path('bundled'), jobs: 1 });
  ok(['ingest', '-', '--store', 'single', '--allow-damage'], { input: readFileSync(tar) });
  expect(ledgerOf(path('single'))).toHaveLength(699);
  expect(ledgerOf(path('bundled'))).toEqual(ledgerOf(path('single')));
  expect(await contentsOf(path('bundled'))).toEqual(await contentsOf(path('single')));
});

it('are not read twice when their archive has grown', async () => {
  const { write, path } = scratch();
  const tar = write('a.tar', await tarOf(MEMBERS.slice(0, 100)));
  await ingest([tar], { store: path('grown'), jobs: 1 });
  writeFileSync(tar, await tarOf(MEMBERS.slice(0, 200)));
  for (const name of ['grown', 'whole']) await ingest([tar], { store: path(name), jobs: 1 });
  expect(ledgerOf(path('grown'))).toEqual(ledgerOf(path('whole')));
});
