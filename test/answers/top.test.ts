import { describe, expect, test } from 'vitest';
import { risingTerms } from '../../dist/analysis/rising.js';
import { TermCounts } from '../../dist/analysis/term-counts.js';
import { spanOf } from '../../dist/arrow/span.js';
import { Random } from '../../dist/generate/random.js';
import { scratch } from '../support/cli.js';
import { linesOf, tweetsAt } from '../support/counts.js';
import { addTweets } from '../support/store.js';

const box = scratch();
const top = (args = '') => box.run(['top', ...args.split(' ').filter(Boolean)]);

// Twice as much is collected on the second day, so #news only keeps its share.
addTweets(box.path('oldnews-store'), [
  ...tweetsAt('2019-08-01T12:00', 400, ['news']),
  ...tweetsAt('2019-08-01T12:00', 20, ['Rain']),
  ...tweetsAt('2019-08-01T12:00', 1, ['luck']),
  ...tweetsAt('2019-08-01T12:00', 579, (at) => (at < 30 ? [`rare${at}`] : [])),
  ...tweetsAt('2019-08-02T23:30', 800, ['NEWS']),
  ...tweetsAt('2019-08-02T23:30', 400, ['rain'], { lang: 'pt' }),
  ...tweetsAt('2019-08-02T23:30', 60, ['fresh']),
  ...tweetsAt('2019-08-02T23:30', 8, ['luck']),
  ...tweetsAt('2019-08-02T23:30', 732),
]);

test('lists twenty tags of the whole store, ties by their bytes', () => {
  const { stdout, stderr } = top();
  expect(stdout).toMatch(
    /^hashtag,count\nnews,1200\nrain,420\nfresh,60\nluck,9\nrare0,1\nrare1,1\nrare10,1\n/,
  );
  expect(linesOf(stdout)).toHaveLength(20);
  expect(stderr).toBe('');
});

test.each([
  ['--top 2 --until 2019-08-02', ['news,400', 'rain,20']],
  ['--since 2019-08-02T23:00', ['news,800', 'rain,400', 'fresh,60', 'luck,8']],
  ['--lang pt,ja', ['rain,400']],
  ['--since 2020', []],
])('top %s', (args, lines) => {
  const { status, stdout } = top(args);
  expect([status, linesOf(stdout)]).toEqual([0, lines]);
});

describe('--rising', () => {
  test('compares the last day with the one before, by share, and leaves out what chance explains', () => {
    expect(JSON.parse(top('--rising --format json').stdout)).toEqual([
      { hashtag: 'rain', count: 400, count_before: 20, change: 9, least_change: expect.closeTo(3.6, 0) },
      { hashtag: 'fresh', count: 60, count_before: 0, change: null, least_change: expect.closeTo(3.3, 0) },
    ]);
  });

  test('an outage before the window does not make everything rise', () => {
    expect(top('--rising --since 2019-08-01 --until 2019-08-02')).toMatchObject({
      status: 0,
      stdout: 'hashtag,count,count_before,change,least_change\n',
      stderr: expect.stringContaining('nothing was collected from 2019-07-31T00:00:00Z up to 2019-08-01'),
    });
  });

  test('lists nothing in at least 95% of trials where no share changes, and finds a tripling', () => {
    const random = new Random(5);
    const sample = (tweets, extra = 0) => {
      const uses = new TermCounts();
      for (let at = 0; at < tweets; at++) uses.add(spanOf(Buffer.from(`t${random.rank(500)}`)), 1);
      uses.add(spanOf(Buffer.from('t4')), extra);
      return { uses, tweets };
    };
    const listed = (extra) =>
      Array.from({ length: 40 }, () => risingTerms('hashtag', sample(4000, extra), sample(2000), 20)).filter(
        ({ length }) => length > 0,
      ).length;
    expect(listed(0)).toBeLessThanOrEqual(2);
    // It has about 117 uses in 4,000 by itself.
    expect(listed(234)).toBeGreaterThanOrEqual(38);
  });
});
