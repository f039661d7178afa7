import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { judge } from '../../dist/analysis/trend/verdict.js';
import { readCountsFile } from '../../dist/formats/counts/file.js';
import { DAY, formatTime, HOUR } from '../../dist/time.js';
import { scratch } from '../support/cli.js';
import { corpus, haveCorpus } from '../support/needs.js';

const { write } = scratch();
const AUGUST = Date.UTC(2019, 7);

/** Rows of hours since August began, uses and exposure. */
async function read(content, onWarning, options) {
  const [{ counts }] = await readCountsFile(write('counts', content), { onWarning, ...options });
  return [...counts.times].map((time, at) => [(time - AUGUST) / HOUR, counts.uses[at], counts.exposure[at]]);
}

test.each([
  ['no header', '2019-08-01,1200,50000\n2019-08-02,7,60000', '3'],
  ['any names, in order', 'wann;wie oft;von\r\n01.08.2019;1.200;50 000\r\n02.08.2019;7,0;60 000\r\n', 'Von'],
  ['known names, in any order', 'Total,note,Count,Date\n60000,b,7,2 Aug 2019\n"50,000",a,"1,200",1 Aug 2019'],
  ["a data frame's index", ',day,n,all\n0,2019-08-01,1200.0,5e4\n1,2019-08-02,7.0,60000.0', 'all'],
  ['a closing total', 'time,count,total\n2019-08-01,1200,50000\n2019-08-02,7,60000\nTotal,1207,110000'],
  ['a tab after each comma', 'time,\tcount,\ttotal,\n2019-08-01,\t1200,\t50000,\n2019-08-02,\t7,\t60000'],
  ['the date in three columns', 'year,month,day,count,total\n2019,8,1,1200,50000\n2019,8,2,7,60000'],
  [
    'a title, in UTF-16',
    Buffer.from('\uFEFFOurs\n\ntime\tcount\ttotal\n2019-08-01\t1200\t50000\n2019-08-02\t7\t60000', 'utf16le'),
  ],
  [
    'gaps and a repeat',
    'time,count,tweets\n2019-08-01,1200,50000\n2019-08-02,7,60000\n2019-08-02,7,60000\n2019-08-03,,9\n2019-08-04,0,0',
  ],
])('a CSV with %s', async (_, content, total) => {
  expect(await read(content, undefined, { total })).toEqual([
    [0, 1200, 50_000],
    [24, 7, 60_000],
  ]);
});

test.each([
  ['time,count\n2019-08-01,-4', 'line 2: "-4" is not plainly a count'],
  ['time,count\n2019-08-01,1.234', 'line 2: "1.234" is not plainly a count'],
  ['time;count\n2019-08-01;12,000', 'line 2: "12,000" is not plainly a count'],
  [
    'time,count\n01/02/2019,4',
    'line 2: "01/02/2019" could have the day or the month first. Add --date-order',
  ],
  ['tag,time,count\nrain,2019-08-01,1\n,2019-08-02,1', 'line 3: the tag is empty'],
  ['time,note\n2019-08-01,busy', 'line 1: there is no count among time, note'],
  ['tag,count\nrain,4', 'line 1: there is no time among tag, count'],
  ['time,a,b\n2019-08-01,1,2\n2019-08-02,3,x\n2019-08-03,5,6', 'line 3: "x" is not plainly a count'],
  ['time,count\nJan-18,4\nJan-19,5', 'line 2: "Jan-18" has no year'],
  [
    '2019-08-01T00:00Z - 2019-08-01T01:00Z: 4\n2019-08-01T01:00Z - 20',
    'line 2: this is not "START - END: COUNT"',
  ],
  ['[{"id":1,"text":"a tweet"}]', 'it holds tweets, not counts'],
  ['time,count,total\n2019-08-01,4,', 'it holds no counts'],
  ['{"data":[{"id":"1","text":"a tweet"}]}', 'this is not the output of "twarc2 counts"'],
  ['{"data":[]}\n{"data":[{"sta', 'line 2: this is not whole JSON'],
])('%j is refused', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

/** Each series as its name, its measure and its values. */
async function seriesOf(content, options) {
  const found = await readCountsFile(write('counts', content), options);
  const valuesOf = ({ uses, exposure }, measure) =>
    [...uses].map((one, at) => (measure === 'index' ? one / exposure[at] : one));
  return found.map(({ name, measure, counts }) => [name, measure, ...valuesOf(counts, measure)]);
}

test.each([
  ['a column a term', 'Date,Rain,Snow\n2019-08-01,1,20\n2019-08-02,3,40'],
  ['a row a term', 'page,2019-08-01,2019-08-02,2019-08-03,2019-08-04\nRain,1,3,,\nSnow,20,40,,'],
  [
    'a column that names the term',
    'Begriff;Datum;Anzahl\nRain;1.8.2019;1\nSnow;1.8.2019;20\nRain;2.8.2019;3\nSnow;2.8.2019;40',
  ],
  [
    'terms in two spellings',
    'tag,day,n\nRain,2019-08-01,1\n#rain,2019-08-02,3\nSnow,2019-08-01,20\nSNOW,2019-08-02,40',
  ],
  ['a column of rates', 'Date,Rain,Snow,ratio\n2019-08-01,1,20,0.05\n2019-08-02,3,40,0.075'],
  [
    "Wikipedia's JSON",
    JSON.stringify({
      items: [
        ['Rain', 1, 1],
        ['Rain', 2, 3],
        ['Snow', 1, 20],
        ['Snow', 2, 40],
      ].map(([article, day, views]) => ({
        project: 'en.wikipedia',
        article,
        timestamp: `2019080${day}00`,
        views,
      })),
    }),
  ],
])('with %s, a second term is a series and no total', async (_, content) => {
  expect(await seriesOf(content)).toEqual([
    ['Rain', 'count', 1, 3],
    ['Snow', 'count', 20, 40],
  ]);
});

test('"tweets" is a total only if no series exceeds it', async () => {
  expect(await seriesOf('day,tweets,rain\n2019-08-01,9,2')).toEqual([['rain', 'share', 2]]);
  expect(await seriesOf('day,tweets,likes\n2019-08-01,9,20')).toEqual([
    ['tweets', 'count', 9],
    ['likes', 'count', 20],
  ]);
  await expect(seriesOf('day,a,b\n2019-08-01,1,2', { total: 'c' })).rejects.toThrow(
    'no column "c" among day, a, b',
  );
});

test("Google's numbers are an index, in any language, and <1 is half a point", async () => {
  expect(
    await seriesOf('Kategorie: Alle Kategorien\n\nMonat,Regen: (Weltweit)\n2019-07,<1\n2019-08,100'),
  ).toEqual([['Regen: (Weltweit)', 'index', 0.5, 100]]);
});

test("Storywrangler's ranks and frequencies are no series", async () => {
  const csv = 'rain,count,count_no_rt,rank,freq\n2019-08-01,12.0,3.0,900.5,3e-06\n2019-08-02,,,,';
  const json = '[{"_id":"a1","word":"rain","counts":12,"rank":900,"time":"2019-08-01T00:00:00.000Z"}]';
  for (const content of [csv, json]) expect(await seriesOf(content)).toEqual([['rain', 'count', 12]]);
});

test.each([
  ['Aug-19', 'Sep-19'],
  ['19-Aug', '19-Sep'],
  ['201908', '201909'],
  ['08/2019', '09/2019'],
  ['1/8/2019', '1/9/2019', 'dmy'],
  ['8/1/2019', '9/1/2019', 'mdy'],
])('%s and %s are August and September', async (first, second, dateOrder) => {
  expect(await read(`when,count\n${first},4\n${second},5`, undefined, { dateOrder })).toEqual([
    [0, 4, 31 * 24],
    [31 * 24, 5, 30 * 24],
  ]);
});

test.each([
  'date,hour,count\n2019-08-01,5,1200\n2019-08-01,6,7',
  'Date,Time,count\n2019-08-01,5:00 AM,1200\n2019-08-01,6:00 AM,7',
  '2019-08-01T05:00:00.000Z - 2019-08-01T06:00:00.000Z: 1,200\n2019-08-01T06:00:00.000Z - 2019-08-01T07:00:00.000Z: 7\n\nTotal Tweets: 1,207\n',
])('%j is by the hour', async (content) => {
  expect(await read(content)).toEqual([
    [5, 1200, 1],
    [6, 7, 1],
  ]);
});

test('a week that runs past the end is left out, as it holds something of the time after', async () => {
  const content = 'week,count\n2019-08-01,1\n2019-08-08,2\n2019-08-15,3';
  expect(await seriesOf(content, { until: AUGUST + 20 * DAY })).toEqual([['counts', 'count', 1, 2]]);
});

describe.runIf(haveCorpus())('real files', () => {
  test('each has the series that it is known to have, and the first peaks where it should', async () => {
    const rows = readFileSync(corpus('expected/counts-files.tsv'), 'utf8').trim().split('\n').slice(1);
    for (const [file, length, names, peak] of rows.map((row) => row.split('\t'))) {
      const found = await readCountsFile(corpus('counts', file));
      const { times, uses } = found[0].counts;
      expect([file, found.length, times[uses.indexOf(Math.max(...uses))]]).toEqual([
        file,
        Number(length),
        Date.parse(peak),
      ]);
      // A lone series under a heading such as "count" is named after its file.
      if (!/count/.test(names)) expect(found.map(({ name }) => name).join(' | ')).toBe(names);
    }
  });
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
  expect(await readCountsFile(write('counts', content))).toMatchObject([{ name: '#rain', measure: 'count' }]);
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
        expect(await read(lines.reverse().join('\n'), undefined, { total: '3' })).toEqual(hours);
      },
    ),
  );
});
