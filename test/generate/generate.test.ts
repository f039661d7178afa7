import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import avro from 'avsc';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { SyntheticStream } from '../../dist/generate/stream.js';
import { generateArchive, generateAvro } from '../../dist/index.js';
import { fixture, scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';

const { ok, run, path, write } = scratch();
const MINUTE = 60_000;

const parse = (lines) => lines.filter(Boolean).map((line) => JSON.parse(line));
const tweetsOf = (records) => records.filter((record) => record.id_str);

function totalsOf(records) {
  const lines = tweetsOf(records).length;
  const tweets = new Set(tweetsOf(records).map((tweet) => tweet.id_str)).size;
  const deletes = records.filter((record) => record.delete).length;
  return { tweets, duplicates: lines - tweets, deletes, notices: records.length - lines - deletes };
}

function syntheticLines(options) {
  const stream = new SyntheticStream(options);
  return { lines: [...stream.slots()].flatMap((slot) => [...stream.lines(slot)]), totals: stream.totals };
}

describe('a synthetic stream', () => {
  test('has just the tweets asked for, inside its window, and knows its totals', () => {
    const options = fc.record({
      tweets: fc.integer({ min: 1, max: 150 }),
      seed: fc.nat(),
      since: fc.integer({ min: Date.UTC(2010, 10, 5), max: Date.UTC(2070, 0) }),
      length: fc.constantFrom(1, 1000, MINUTE, 61 * MINUTE, 1e9, 1e11),
    });
    fc.assert(
      fc.property(options, ({ length, ...options }) => {
        const until = options.since + length;
        const { lines, totals } = syntheticLines({ ...options, until });
        const records = parse(lines);
        expect(totalsOf(records)).toEqual({ ...totals, tweets: options.tweets });
        for (const { id_str, timestamp_ms, created_at } of tweetsOf(records)) {
          const time = Number(BigInt(id_str) >> 22n) + 1288834974657;
          expect([Number(timestamp_ms), Date.parse(created_at)]).toEqual([time, time - (time % 1000)]);
          expect(time >= options.since && time < until).toBe(true);
        }
      }),
      { numRuns: 25 },
    );
  });

  describe('of five years', () => {
    let lines = [];
    let tweets = [];
    beforeAll(() => {
      ({ lines } = syntheticLines({ tweets: 6000 }));
      tweets = tweetsOf(parse(lines));
    });
    const share = (some, passes) => some.filter(passes).length / some.length;

    test("has the real stream's sizes and kinds", () => {
      const bytesATweet = lines.reduce((sum, line) => sum + line.length, 0) / tweets.length;
      expect(bytesATweet).toBeGreaterThan(3000);
      expect(bytesATweet).toBeLessThan(8000);
      expect(share(tweets, (tweet) => tweet.retweeted_status)).toBeCloseTo(0.45, 1);
      for (const field of [
        'quoted_status',
        'extended_tweet',
        'in_reply_to_status_id_str',
        'place',
        'extended_entities',
      ]) {
        expect(share(tweets, (tweet) => tweet[field])).toBeGreaterThan(0.005);
      }
    });

    test("has hashtags where their entities' indices say", () => {
      for (const { text, entities } of tweets) {
        const found = entities.hashtags.map(({ indices }) => [...text].slice(...indices).join(''));
        expect(found).toEqual(entities.hashtags.map((tag) => `#${tag.text}`));
      }
    });

    test('has the trends that its help promises', () => {
      const [early, middle, late] = ['2018', '2020', '2022'].map((year) => {
        const ofYear = tweets.filter((tweet) => tweet.created_at.endsWith(year));
        return (tag) => share(ofYear, ({ text }) => text.toLowerCase().includes(`#${tag}`));
      });
      expect(late('solarpunk')).toBeGreaterThan(5 * middle('solarpunk'));
      expect(early('planking')).toBeGreaterThan(5 * late('planking'));
      expect(Math.min(early('vinyl'), late('vinyl'))).toBeGreaterThan(3 * middle('vinyl'));
      expect(early('coffee')).toBeCloseTo(late('coffee'), 1);
    });

    test.each([
      ['fidget spinner', / 2019$/, / 2022$/],
      ['#slime', / 2021$/, / 2018$/],
      ['heat pump', /Dec .* 2022$/, / 2020$/],
      ['vaccine', / 2021$/, / 2019$/],
      ['pumpkin spice', / Oct /, / Apr /],
      ['💀', / 2022$/, / 2019$/],
    ])('has a story for %s', (term, high, low) => {
      const during = (when) =>
        share(
          tweets.filter((tweet) => when.test(tweet.created_at)),
          ({ text }) => text.toLowerCase().includes(term),
        );
      expect(during(high)).toBeGreaterThan(5 * during(low));
    });

    test('has profile locations, verified accounts, and media of each kind', () => {
      expect(share(tweets, ({ user }) => user.location)).toBeCloseTo(0.6, 1);
      expect(tweets.find(({ user }) => user.screen_name === 'example_space').user.verified).toBe(true);
      const kinds = (field) => new Set(tweets.flatMap((tweet) => tweet[field]?.media?.[0].type ?? []));
      expect(kinds('extended_entities')).toEqual(new Set(['photo', 'video', 'animated_gif']));
      expect(kinds('entities')).toEqual(new Set(['photo']));
    });
  });
});

describe.runIf(havePrograms('tar'))('generate archive', () => {
  const tar = (...args) => execFileSync('tar', args, { maxBuffer: 1 << 30 });
  const recordsOf = (bytes) => parse(bytes.toString().split('\r\n'));
  const WINDOW = ['--since', '2019-07-31T23:58', '--until', '2019-08-01T00:02'];

  test('writes tars of gzip minute files, and says what is in them', () => {
    const { stderr } = run(['generate', 'archive', 'days', '--tweets', '900', ...WINDOW]);
    const tars = readdirSync(path('days'));
    expect(tars).toEqual(['synthetic-2019-07-31.tar', 'synthetic-2019-08-01.tar']);
    expect(String(tar('tf', path('days', tars[1])))).toBe(
      '2019/08/01/00/00.json.gz\n2019/08/01/00/01.json.gz\n',
    );
    const { tweets, duplicates, deletes } = totalsOf(
      tars.flatMap((name) => recordsOf(gunzipSync(tar('xOf', path('days', name))))),
    );
    expect(tweets).toBe(900);
    expect(stderr).toContain(`Wrote 900 tweets, ${duplicates} duplicates and ${deletes} deletes to 2 tars`);
  });

  test('a minute too large for one gzip stream loses no line', async () => {
    const options = { tweets: 2000, since: '2019-08-01T06:00', until: '2019-08-01T06:01' };
    const { files } = await generateArchive(path('minute'), options);
    const text = gunzipSync(tar('xOf', files[0])).toString();
    expect(text.length).toBeGreaterThan(5e6);
    expect(text === `${syntheticLines(options).lines.join('\r\n')}\r\n`).toBe(true);
  });

  test('the seed alone fixes the bytes', () => {
    const bytes = (seed, TZ) => {
      ok(['generate', 'archive', 'seeded', '--tweets', '20', '--seed', seed, ...WINDOW], { env: { TZ } });
      return readFileSync(path('seeded', readdirSync(path('seeded'))[0]));
    };
    const first = bytes('5', 'UTC');
    expect(first.equals(bytes('5', 'Asia/Tokyo'))).toBe(true);
    expect(first.equals(bytes('6', 'UTC'))).toBe(false);
  });

  test('refuses times that no tweet ID can hold', () =>
    expect(generateArchive(path('early'), { since: '2009' })).rejects.toThrow('from 2010-11-05 to 2080'));

  test.runIf(havePrograms('bzip2'))('the shipped archive is as its README says', () => {
    const text = execFileSync('bzip2', ['-dc'], {
      input: tar('xOf', fixture('archive.tar')),
      maxBuffer: 1 << 30,
    });
    const { tweets, duplicates, deletes } = totalsOf(recordsOf(text));
    const readme = readFileSync(fixture('README.md'), 'utf8');
    expect(readme).toContain(
      `${tweets.toLocaleString('en')} tweets, ${duplicates} repeats and ${deletes} deletes`,
    );
  });
});

describe('generate avro', () => {
  async function readWithAvsc(file) {
    const rows = [];
    for await (const record of avro.createFileDecoder(file)) rows.push(Object.values(record));
    return rows;
  }

  test('writes the example that is shipped', async () => {
    ok(['generate', 'avro', 'example']);
    expect(readdirSync(path('example'))).toEqual(readdirSync(fixture('waves')));
    for (const name of readdirSync(fixture('waves'))) {
      expect(await readWithAvsc(path('example', name))).toEqual(await readWithAvsc(fixture('waves', name)));
    }
  });

  test('--retweets writes a seeded, heavy-tailed network', async () => {
    const file = path('network', 'retweet.avro');
    const bytes = (seed) =>
      generateAvro(path('network'), { retweets: 5000, seed }).then(() => readFileSync(file));
    const first = await bytes(1);
    expect(first.equals(await bytes(2))).toBe(false);
    expect(first.equals(await bytes(1))).toBe(true);
    const rows = await readWithAvsc(file);
    expect(rows).toHaveLength(5000);

    const counts = new Map();
    for (const [, , message] of rows) counts.set(message, (counts.get(message) ?? 0) + 1);
    const sorted = [...counts.values()].sort((a, b) => b - a);
    expect(sorted[0]).toBeGreaterThan(50 * sorted[sorted.length >> 1]);
  });

  test("does not write over somebody's own table", async () => {
    write('mine/retweet.avro', 'mine');
    await expect(generateAvro(path('mine'))).rejects.toThrow('retweet.avro exists and was not generated');
    expect(readdirSync(path('mine'))).toEqual(['retweet.avro']);
  });
});
