import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../dist/generate/random.js';
import { exportTweets, index, OldnewsError, search } from '../../dist/index.js';
import { tweetFiles } from '../../dist/store/files.js';
import { askCatalog } from '../../dist/store/store.js';
import { fixture, scratch } from '../support/cli.js';
import { idsOf } from '../support/queries.js';
import { textOf } from '../support/results.js';
import { addTweets } from '../support/store.js';

const pathsIn = (store) =>
  askCatalog({ store }, (catalog, open) => tweetFiles(catalog).map((file) => open.pathOf(file)));
const exported = (options) => textOf(exportTweets(options), { format: 'ndjson' });

const ROWS_A_FILE = 33_000;
const tweetAt = (at) => ({
  id: BigInt(at + 1),
  created_at: Date.UTC(2019, 7) + 1000 * at,
  user_screen_name: `user${at % 50_000}`,
  text: `post ${(at * 2_654_435_761).toString(36)}${at % 20_011 === 7 ? ' needle' : ''}`,
});

describe('on a store that is large enough for threads', () => {
  const box = scratch();
  const store = box.path('store');
  const needles = Array.from({ length: 7 }, (_, at) => BigInt(20_011 * at + 8));
  beforeAll(() => {
    for (let file = 0; file < 4; file++)
      addTweets(
        store,
        Array.from({ length: ROWS_A_FILE }, (_, row) => tweetAt(file * ROWS_A_FILE + row)),
      );
  });

  test('rows come in order of ID, for any number of jobs, and stop at the limit', async () => {
    const lines = (...args) =>
      box
        .ok(['export', '--store', store, '--ids', ...args])
        .trim()
        .split('\n')
        .map(Number);
    for (const jobs of ['1', '3']) {
      const ids = lines('--jobs', jobs);
      expect([ids.length, ids.every((id, at) => id === at + 1)]).toEqual([4 * ROWS_A_FILE, true]);
    }
    expect(lines('--match', 'need.e', '--limit', '3').map(BigInt)).toEqual(needles.slice(0, 3));
  });

  test('with the index, a search opens only the files that can match', async () => {
    const copy = box.path('copy');
    cpSync(store, copy, { recursive: true });
    expect(await idsOf(search('needle', { store: copy }))).toEqual(needles);
    await index({ store: copy, of: ['word', 'user'] });
    expect(await idsOf(search('needle', { store: copy }))).toEqual(needles);
    const word = tweetAt(20_018).text.split(' ')[1];
    for (const path of pathsIn(copy).slice(1)) writeFileSync(path, '');
    expect(await idsOf(search(`"${word} needle" OR from:nobody`, { store: copy }))).toEqual([20_019n]);
  });

  test.each([
    ['with a seal', store, 60],
    ['of the first release, which has none', fixture('store-v1'), 150],
  ])('a flipped bit in a file %s never gives wrong rows', async (_, original, flips) => {
    const copy = scratch().path('store');
    cpSync(original, copy, { recursive: true });
    const questions = [{ select: ['id', 'text'] }, { user: 'user7' }].map((one) => ({
      ...one,
      store: copy,
      limit: 500,
      until: '2019-08-01T09:00',
    }));
    const right = await Promise.all(questions.map(exported));
    const [path] = pathsIn(copy);
    const [bytes, random] = [readFileSync(path), new Random(3)];
    let refusals = 0;
    for (let flip = 0; flip < flips; flip++) {
      // Half of the flips go to the end of the file, where its seal and its footer are.
      const at = bytes.length - 1 - Math.floor(random.next() * (flip % 2 ? bytes.length : 7000));
      const damaged = Buffer.from(bytes);
      damaged[at] ^= 1 << (flip % 8);
      writeFileSync(path, damaged);
      const result = await exported(questions[(flip % 4) >> 1]).catch((error) => error);
      if (typeof result === 'string') expect(result).toBe(right[(flip % 4) >> 1]);
      else {
        expect(result).toBeInstanceOf(OldnewsError);
        expect(result.message).toContain(`${path} cannot be read: it fails its checksum`);
        refusals++;
      }
    }
    expect(refusals).toBeGreaterThan(flips / 2);
  });

  test('two sound files that have changed places are refused', async () => {
    const copy = scratch().path('store');
    cpSync(store, copy, { recursive: true });
    const [first, second] = pathsIn(copy);
    cpSync(second, first);
    await expect(exported({ store: copy })).rejects.toThrow(/fails its checksum. Run "oldnews verify"/);
  });
});
