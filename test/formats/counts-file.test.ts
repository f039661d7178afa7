import fc from 'fast-check';
import { expect, test } from 'vitest';
import { judge } from '../../dist/analysis/trend/verdict.js';
import { readCountsFile } from '../../dist/formats/counts/file.js';
import { DAY, formatTime, HOUR } from '../../dist/time.js';
import { scratch } from '../support/cli.js';

const { write } = scratch();
const AUGUST = Date.UTC(2019, 7);

/** Rows of hours since August began, uses and exposure. */
async function read(content, warn) {
  const [{ counts }] = await readCountsFile(write('counts', content), warn);
  return [...counts.times].map((time, at) => [(time - AUGUST) / HOUR, counts.uses[at], counts.exposure[at]]);
}

test.each([
  ['no header', '2019-08-01,1200,50000\n2019-08-02,7,60000'],
  ['any names, in order', 'wann;wie oft;von\r\n01.08.2019;1.200;50 000\r\n02.08.2019;7,0;60 000\r\n'],
  ['known names, in any order', 'Total,note,Count,Date\n60000,b,7,2 Aug 2019\n"50,000",a,"1,200",1 Aug 2019'],
  ["a data frame's index", ',day,n,all\n0,2019-08-01,1200.0,5e4\n1,2019-08-02,7.0,60000.0'],
  [
    'a title, in UTF-16',
    Buffer.from('\uFEFFOurs\n\ntime\tcount\ttotal\n2019-08-01\t1200\t50000\n2019-08-02\t7\t60000', 'utf16le'),
  ],
  [
    'gaps and a repeat',
    'time,count,tweets\n2019-08-01,1200,50000\n2019-08-02,7,60000\n2019-08-02,7,60000\n2019-08-03,,9\n2019-08-04,0,0',
  ],
])('a CSV with %s', async (_, content) => {
  expect(await read(content)).toEqual([
    [0, 1200, 50_000],
    [24, 7, 60_000],
  ]);
});

test.each([
  ['time,count\n2019-08-01,-4', 'line 2: "-4" is not plainly a count'],
  ['time,count\n2019-08-01,1.234', 'line 2: "1.234" is not plainly a count'],
  ['time;count\n2019-08-01;12,000', 'line 2: "12,000" is not plainly a count'],
  ['time,count\n01/02/2019,4', 'line 2: "01/02/2019" could have the day or the month first'],
  ['time,a,b,c\n2019-08-01,1,2,3', 'line 1: cannot tell the time and the count'],
  ['date,hour,count\n2019-08-01,1,2', 'line 1: cannot tell the time and the count'],
  ['time,count,total\n2019-08-01,4,', 'it holds no counts'],
  ['{"data":[{"id":"1","text":"a tweet"}]}', 'this is not the output of "twarc2 counts"'],
  ['{"data":[]}\n{"data":[{"sta', 'line 2: this is not whole JSON'],
])('%j is refused', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('two counts for one time are two readings of it, with a warning', async () => {
  const warnings = [];
  const content = 'time,count\n2019-08-01T00,4\n2019-08-01T01,4\n2019-08-01T01,6';
  expect(await read(content, (message) => warnings.push(message))).toEqual([
    [0, 4, 1],
    [1, 10, 2],
  ]);
  expect(warnings).toEqual([expect.stringContaining('1 row repeats a time')]);
});

test("rollup's CSV, which leaves zeros out, gets a warning", async () => {
  const warnings = [];
  await read('time,hashtag,count\n2019-08-01,a,4\n2019-08-01,b,1\n2019-08-02,a,5', (message) =>
    warnings.push(message),
  );
  expect(warnings).toEqual([expect.stringContaining('a gap, not a zero')]);
});

test("twarc2's pages come newest first, and a part of an hour weighs what it covers", async () => {
  const page = (...rows) =>
    JSON.stringify({
      data: rows.map(([start, end, tweet_count]) => ({
        start: `2019-08-01T${start}Z`,
        end: `2019-08-01T${end}Z`,
        tweet_count,
      })),
      __twarc: { url: 'https://api.twitter.com/2/tweets/counts/all?query=%23rain' },
    });
  const content = `${page(['01:00', '02:00', 8], ['02:00', '03:00', 0])}\n${page(['00:45', '01:00', 2])}\n`;
  expect(await read(content)).toEqual([
    [0, 2, 0.25],
    [1, 8, 1],
    [2, 0, 1],
  ]);
  expect(await readCountsFile(write('counts', content))).toMatchObject([{ name: '#rain', hasTotals: false }]);
});

test('monthly counts are judged by the day, so February is no dip', async () => {
  const months = Array.from({ length: 36 }, (_, month) => [Date.UTC(2017, month), Date.UTC(2017, month + 1)]);
  const content = months
    .map(([start, end]) => `${formatTime(start)},${(1000 * (end - start)) / DAY}`)
    .join('\n');
  const [{ counts }] = await readCountsFile(write('counts', content));
  expect(new Set(counts.uses.map((uses, at) => Math.round((24 * uses) / counts.exposure[at])))).toEqual(
    new Set([1000]),
  );
  expect(judge(counts, Date.UTC(2020, 0))).toMatchObject({
    verdict: 'steady',
    scales: { month: { direction: 'unknown' } },
  });
});

test('rows in any order add up by the hour', async () => {
  const counts = fc.array(fc.nat(1e6), { minLength: 2, maxLength: 60 });
  await fc.assert(
    fc.asyncProperty(
      counts,
      fc.constantFrom(1, 4, 12),
      fc.constantFrom(',', ';', '\t'),
      async (list, perHour, delimiter) => {
        const lines = list.map((count, at) =>
          [formatTime(AUGUST + (at * HOUR) / perHour), count, count + 1].join(delimiter),
        );
        const hours = Array.from({ length: Math.ceil(list.length / perHour) }, (_, hour) => {
          const part = list.slice(hour * perHour, (hour + 1) * perHour);
          const uses = part.reduce((sum, count) => sum + count);
          return [hour, uses, uses + part.length];
        });
        expect(await read(lines.reverse().join('\n'))).toEqual(hours);
      },
    ),
  );
});
