import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseCsvTable } from '../../dist/formats/csv.js';
import { parseDate, parseDates } from '../../dist/formats/dates.js';
import { readText } from '../../dist/formats/text.js';
import { readWordList } from '../../dist/formats/word-list.js';
import { scratch } from '../support/cli.js';

const { write } = scratch();

const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16LE with no mark': (text) => Buffer.from(text, 'utf16le'),
};

describe('word lists', () => {
  test.each(Object.keys(ENCODINGS))('in %s', async (name) => {
    const path = write('words.txt', ENCODINGS[name]('darn\r\n\r\n  Zähler 🌧 \rheck'));
    expect(await readWordList(path)).toEqual(['darn', 'Zähler 🌧', 'heck']);
  });

  test.each([
    ['["darn",\n "oh heck"]', ['darn', 'oh heck'], undefined],
    ['darn\ndrat\noh, heck\n;;\n', ['darn', 'drat', 'oh, heck', ';;'], undefined],
    ['darn,heck', ['darn,heck'], '"darn,heck" is taken as one entry'],
    ['Words\ndarn;1\nheck;2', ['Words', 'darn;1', 'heck;2'], '"darn;1" is taken as one entry'],
    ['darn\n"oh heck"', ['darn', '"oh heck"'], 'is taken as one entry'],
    ['\n', [], 'the list is empty'],
  ])('%j is read, with a warning if it may be of another shape', async (text, entries, warning) => {
    const warnings = [];
    expect(await readWordList(write('shape.txt', text), (one) => warnings.push(one))).toEqual(entries);
    expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });

  test('a legacy code page is refused by line', async () => {
    const path = write('latin.txt', Buffer.from('darn\nZähler\n', 'latin1'));
    await expect(readWordList(path)).rejects.toThrow(/line 2: .*legacy code page.*iconv/);
  });
});

describe('CSV', () => {
  test.each([
    ['commas', 'time,count\na,1\nb,2\n'],
    ['semicolons and CRLF', 'time;count\r\na;1\r\nb;2'],
    ['tabs and CR', 'time\tcount\ra\t1\rb\t2\r'],
    ['a title', 'Rain, by day\nfrom the roof\n\ntime;count\na;1\nb;2\n'],
    ['a padded title and blank rows', 'Rain,\n,\ntime,count\na,1\n,\n\nb,2\n'],
    ["Excel's sep line", 'sep=;\ntime;count\na;1\nb;2\n'],
    ['quotes and spaces', '"time", "count"\n a , 1\n"b","2"\n'],
    ['trailing delimiters', 'time,count\na,1,\nb,2,\n'],
  ])('with %s', async (_, text) => {
    const { header, rows } = await parseCsvTable(await readText(write('table.csv', text)), 'table.csv');
    expect([header, ...rows].map((row) => row.cells.join())).toEqual(['time,count', 'a,1', 'b,2']);
  });

  test('decimal commas do not pass for the delimiter', async () => {
    expect((await parseCsvTable('a;1,5\nb;2,5\n', 'x')).rows[0].cells).toEqual(['b', '2,5']);
  });

  test('a quote that does not enclose its cell is text', async () => {
    expect((await parseCsvTable('a\tb\n"Yes" he said\t5"\n', 'x')).rows[0].cells).toEqual([
      '"Yes" he said',
      '5"',
    ]);
  });

  test.each([
    ['a,b\n"1\n1",2\n3,4\n5,6,7\n', 'line 5: the row has 3 cells, not 2'],
    ['a,b\n1,"2\n3,4\n', 'line 2: a quote opens and never closes'],
    ['a,b\n1,"2\n3,"4"\n', 'line 2: a quote opens and never closes'],
    ['\n\n', 'the file is empty'],
  ])('%j is refused', (text, message) => expect(parseCsvTable(text, 'x')).rejects.toThrow(message));
});

describe('dates', () => {
  test.each([
    '2019-08-21T18:30:00Z',
    '2019-08-21 20:30:00+02:00',
    '2019-08-21 18:30:00 +0000 UTC',
    '2019/8/21 18:30',
    '21.08.2019 18:30',
    '21/08/2019, 18:30:00',
    '8/21/19 6:30 PM',
    '21-Aug-19 18:30',
    'August 21st, 2019 at 6:30\u202Fp.m.',
    'Wed Aug 21 18:30:00 +0000 2019',
    'Wed, 21 Aug 2019 13:30:00 -0500',
    'Wed Aug 21 2019 20:30:00 GMT+0200 (Central European Summer Time)',
    '20190821T183000Z',
    '201908211830',
    '1566412200',
    '1566412200000',
    '1566412200000000000',
    '43698.7708333',
  ])('%s', (text) => expect(parseDate(text)).toBe(Date.UTC(2019, 7, 21, 18, 30)));

  test.each([
    '',
    '12',
    'soon',
    '2019-09-31',
    '31/31/2019',
    '19-08-21',
    'Aug 21',
    '21 Aug 2019 18:30 IST',
    '8/21/19 25:00',
  ])('%j is not a time', (text) => expect(parseDate(text)).toBeNaN());

  test('one date that shows its order settles the column', () => {
    expect(parseDates(['01/02/2024', '13/02/2024'], String)[0]).toBe(Date.UTC(2024, 1, 1));
    expect(parseDates(['01/02/2024', '01/13/2024'], String)[0]).toBe(Date.UTC(2024, 0, 2));
    expect(() => parseDates(['13/01/2024', '01/13/2024'], String)).toThrow('is not a time');
    expect(() => parseDates(['01/01/2024', '01/02/2024'], (row) => `row ${row}`)).toThrow(
      'row 1: "01/02/2024" could have the day or the month first',
    );
  });

  test("JavaScript's own spellings come back", () => {
    const seconds = fc.integer({ min: 1e9, max: 4e9 });
    const property = fc.property(seconds, (second) => {
      const date = new Date(second * 1000);
      const local = (locale) => date.toLocaleString(locale, { timeZone: 'UTC' });
      const spellings = [
        [date.toUTCString()],
        [String(date)],
        [local('en-US'), 'mdy'],
        [local('en-GB'), 'dmy'],
      ];
      for (const [text, order] of [...spellings, [local('de-DE')], [String(second)]]) {
        expect(parseDate(text, order)).toBe(date.getTime());
      }
    });
    fc.assert(property, { numRuns: 300, examples: [[2_001_010_112]] });
  });
});
