// Whatever happens to any one file of a store, no command makes it worse, and a repair brings back all that is left.
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { readParquet } from '../../dist/arrow/parquet.js';
import { Random } from '../../dist/generate/random.js';
import {
  compact,
  exportTweets,
  ingest,
  merge,
  network,
  OldnewsError,
  search,
  series,
  stats,
  top,
  verify,
} from '../../dist/index.js';
import { fixture, scratch } from '../support/cli.js';
import { rowsOf } from '../support/counts.js';
import { addTweets } from '../support/store.js';
import { storedTweets, tweetsNumbered } from '../support/upkeep.js';

const random = new Random(Number(process.env.OLDNEWS_SEED ?? 2011));
const work = scratch();
const input = work.write('new.json', '{"id_str":"1145500000000000000","text":"#rain"}');
beforeAll(() => addTweets(work.path('other'), tweetsNumbered([1, 30])));

const COMMANDS = Object.entries({
  stats: (store) => stats({ store }),
  verify: (store) => verify({ store }),
  export: (store) => rowsOf(exportTweets({ store, jobs: 1 })),
  top: (store) => rowsOf(top({ store, jobs: 1 })),
  search: (store) => rowsOf(search('#rain', { store, jobs: 1 })),
  series: (store) => rowsOf(series('rain', { store, jobs: 1 })),
  network: (store) => rowsOf(network({ store, edges: 'mention', jobs: 1 })),
  ingest: (store) => ingest([input], { store, jobs: 1 }),
  'merge into it': (store) => merge([work.path('other')], { store }),
  'merge from it': (store) => merge([store], { store: `${store}-merged` }),
  compact: (store) => compact({ store }),
  'compact --upgrade': (store) => compact({ store, upgrade: true }),
  'compact --drop-deleted': (store) => compact({ store, dropDeleted: true }),
});

/** Each gives the bytes that it has spoilt, if any. */
const MISHAPS = {
  damaged(path) {
    const bytes = readFileSync(path);
    bytes[random.below(bytes.length)] ^= 1 << random.below(8);
    writeFileSync(path, bytes);
    return bytes;
  },
  emptied: (path) => writeFileSync(path, ''),
  removed: (path) => rmSync(path),
  swapped(path, other) {
    renameSync(path, `${path}~`);
    renameSync(other, path);
    renameSync(`${path}~`, other);
  },
};

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((path) => join(folder, path))
    .filter((path) => statSync(path).isFile())
    .sort();

const readBefore = new Map();

/** The IDs in every whole Parquet file under the folder, whatever its name and whatever the catalog says. */
async function idsOnDisk(folder, spoilt) {
  const found = { tweets: new Set(), deletes: new Set(), dropped: new Set() };
  for (const bytes of filesUnder(folder).map((path) => readFileSync(path))) {
    if (bytes.toString('latin1', 0, 4) !== 'PAR1' || spoilt?.equals(bytes)) continue;
    const key = `${bytes.length} ${crc32(bytes)}`;
    if (!readBefore.has(key)) {
      const rows = [];
      for await (const batch of readParquet(new Blob([bytes]))) {
        const kind = { 1: 'dropped', 3: 'deletes' }[batch.numCols] ?? 'tweets';
        for (const id of batch.getChild('id')) rows.push([kind, id]);
      }
      readBefore.set(key, rows);
    }
    for (const [kind, id] of readBefore.get(key)) found[kind].add(id);
  }
  return found;
}

describe.each(['store-v1', 'store-v2'])('in a copy of %s', (name) => {
  const original = work.path(name);
  let paths = [];
  beforeAll(async () => {
    cpSync(fixture(name), original, { recursive: true });
    await rowsOf(top({ store: original }));
    // One file of the index stands for them all.
    const all = filesUnder(original).map((path) => relative(original, path));
    const segment = all.find((path) => path.startsWith(join('index', 'hashtag')));
    paths = [...all.filter((path) => !path.startsWith('index')), segment];
  });

  it.each(Object.keys(MISHAPS))('each file is %s in turn', { timeout: 300_000 }, async (mishap) => {
    for (const [at, path] of paths.entries()) {
      const store = work.path(`${name}-${mishap}-${at}`);
      cpSync(original, store, { recursive: true });
      const other = paths[(at + 1 + random.below(paths.length - 1)) % paths.length];
      const spoilt = MISHAPS[mishap](join(store, path), join(store, other));
      const isCatalog = path === 'catalog.sqlite';
      const before = await idsOnDisk(store, spoilt);
      const story = [`${path} ${mishap}${mishap === 'swapped' ? ` with ${other}` : ''}`];

      const expectNothingLost = async () => {
        const now = await idsOnDisk(store, spoilt);
        const mayGo = (id) => before.deletes.has(id) && now.dropped.has(id);
        const lost = Object.entries(before).flatMap(([kind, ids]) =>
          [...ids].filter((id) => !now[kind].has(id) && !(kind === 'tweets' && mayGo(id))),
        );
        expect(lost, story.join(', ')).toEqual([]);
        const isKept =
          !spoilt ||
          !path.endsWith('.parquet') ||
          filesUnder(store).some((one) => readFileSync(one).equals(spoilt));
        expect(isKept, story.join(', ')).toBe(true);
        return now;
      };

      const order = COMMANDS.map((command) => [random.next(), command]).sort(([a], [b]) => a - b);
      for (const [, [command, run]] of order) {
        story.push(command);
        // A flipped bit of the catalog can surface anywhere, as SQLite's error or as a value that makes no sense.
        await run(store).catch((error) => isCatalog || expect(error).toBeInstanceOf(OldnewsError));
        await expectNothingLost();
      }

      story.push('verify --repair');
      const refusal = await verify({ store, repair: true }).then(
        () => undefined,
        (error) => error,
      );
      const now = await expectNothingLost();
      // One bit can make a catalog claim a later format, which is rightly left alone.
      if (isCatalog && /Upgrade oldnews/.test(refusal?.message)) continue;
      expect(refusal, story.join(', ')).toBeUndefined();
      expect((await verify({ store })).faults, story.join(', ')).toEqual([]);
      const wanted = [...now.tweets].filter((id) => !now.dropped.has(id)).sort((a, b) => Number(a - b));
      expect((await storedTweets(store)).map(([id]) => id)).toEqual(wanted);
      if (mishap === 'swapped' && !`${path}${other}`.includes('index'))
        expect(existsSync(join(store, 'damaged'))).toBe(false);
    }
  });
});
