// CSV from bytes to cells, through the same calls that ingest makes.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { csvBoundaries } from '../../dist/formats/csv/boundary.js';
import { CsvRows } from '../../dist/formats/csv/rows.js';
import { openMember } from '../../dist/formats/open.js';
import { ByteReader, regionOf } from '../../dist/input/byte-reader.js';
import { Gap } from '../../dist/input/gap.js';
import { inChunks } from '../support/records.js';

const recognise = (names) => (names.includes('text') ? { textColumn: names.indexOf('text') } : undefined);

/** Each row is its cells, or its line and the cause of its flaw. */
async function read(source, options = {}) {
  const bytes = new ByteReader(typeof source === 'string' ? regionOf(Buffer.from(source, 'latin1')) : source);
  const found = { rows: [], raw: [], pieces: [], gaps: [] };
  const member = { input: 'x.csv', offset: 0, bytes, doubt: async () => undefined };
  for await (const table of openMember(member, { recognise, ...options })) {
    let { line } = table.csv;
    for await (const { text, gap } of table.pieces()) {
      const rows = new CsvRows(text, table.csv);
      while (rows.next()) {
        const flaw = rows.flaw ?? rows.surplus();
        found.rows.push(flaw ? `${line + rows.line}: ${flaw.cause}` : rows.texts());
        found.raw.push(Buffer.from(text.subarray(rows.start, rows.end)).toString());
      }
      line += rows.lineFeeds;
      found.pieces.push(text.length);
      if (gap) found.gaps.push(gap.cause);
    }
  }
  return found;
}

const [A, B, C] = ['11568000001', '11568000002', '11568000003'];
const quoted = (text) => (/^[a1é]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
const cell = fc.string({ unit: fc.constantFrom(...'a1é🌧 ,;\t|"\\\n\r'), maxLength: 6 });

describe('cells', () => {
  test.each([
    [
      'spaces are text',
      'id,text\n 1 ,  a  \n2,""\n3,\n',
      [
        [' 1 ', '  a  '],
        ['2', ''],
        ['3', null],
      ],
    ],
    ['unless the header has them too', 'id, text\n1,  a \n', [['1', 'a ']]],
    ['on either side', 'id  | text\n1   | a\n', [['1', 'a']]],
    [
      'Windows-1252',
      'id,text\n1,\x93caf\xe9\x94 \x80\n2,caf\xc3\xa9\n',
      [
        ['1', '“café” €'],
        ['2', 'café'],
      ],
    ],
    ['UTF-8 that is cut in mid-character', 'id,text\n1,\xc3\xa9\xc3\xa9\xc3\n', [['1', 'ééÃ']]],
    ['a carriage return that pandas left bare', 'id,text\n1,a\rb\r\n', [['1', 'a\rb']]],
    [
      "Spark's backslashes",
      'id,text\n1,"\\"a\\", b"\n2,"\\\\, c"\n',
      [
        ['1', '"a", b'],
        ['2', '\\, c'],
      ],
    ],
    [
      'a backslash that is only text',
      'id,text\n1,"a,\\"\n2,"\\\\"\n',
      [
        ['1', 'a,\\'],
        ['2', '\\\\'],
      ],
    ],
    ["another program's apostrophe", "id,text\n1,'@a' said\n", [['1', "'@a' said"]]],
    [
      'a title and repeated headers',
      'Rain\n\nid;text\n1;a\n\xef\xbb\xbfid;text\n;\n2;b',
      [
        ['1', 'a'],
        ['2', 'b'],
      ],
    ],
  ])('%s', async (_, text, rows) => expect((await read(text)).rows).toEqual(rows));

  test("oldnews's own escapes are undone", async () => {
    const ours = { recognise: (names) => (names.includes('text') ? { isOurs: true } : undefined) };
    const texts = async (text) => (await read(text, ours)).rows.map((row) => row[1]);
    expect(await texts(`id,text\n1,'=1\n2,''@a\n3,'a\n4,"'-a,"\n5,a\\n\n`)).toEqual([
      '=1',
      "'@a",
      "'a",
      '-a,',
      'a\\n',
    ]);
    expect(await texts(`id\ttext\n1\t\\"a\\tb\\\\n\\n\n2\t'\\ta\n`)).toEqual(['"a\tb\\n\n', '\ta']);
  });
});

describe('what careless writers leave', () => {
  const texts = async (...rows) =>
    (await read(`by,text,id\n${rows.join('\n')}\n`)).rows.map((row) =>
      typeof row === 'string' ? row : row[1],
    );

  test('a quote that opens a bare text is part of it', async () => {
    expect(await texts(`a,"Yes" he said,${A}`, `a,"Never closed,${B}`, `a,plain,${C}`)).toEqual([
      '"Yes" he said',
      '"Never closed',
      'plain',
    ]);
  });

  test("one row's opening quote and another's closing quote swallow nothing", async () => {
    expect(await texts(`a,"one,${A}`, `a,two,${B}`, `a,three",${C}`)).toEqual(['"one', 'two', 'three"']);
  });

  test('quotes that were not doubled stay in a quoted text', async () => {
    expect(await texts(`a,"x",${A}`, `a,"He said "go", then "left"",${B}`, `a,"y",${C}`)).toEqual([
      'x',
      'He said "go", then "left"',
      'y',
    ]);
  });

  test('a bare text may hold line breaks, but a short row is not joined to the next', async () => {
    expect(await texts(`a,one\n\ntwo,${A}`, 'a,short', `a,x,${B}`)).toEqual(['one\n\ntwo', 'short', 'x']);
  });

  test('a stray quote costs at most its row', async () => {
    const texts = fc.array(cell, { minLength: 2, maxLength: 12 });
    const property = fc.asyncProperty(texts, fc.nat(), async (list, place) => {
      const rows = list.map((text, at) => [String(11568000000 + at), '2019-08-01', `a${text}a`]);
      const bad = place % rows.length;
      const lines = rows.map(([id, day, text], at) => `${id},${day},${at === bad ? '"cut' : quoted(text)}\n`);
      const found = await read(regionOf(Buffer.from(`id,day,text\n${lines.join('')}`)));
      expect(found.rows).toEqual(rows.with(bad, expect.stringMatching(/a quote opens and never closes/)));
    });
    await fc.assert(property, { numRuns: 200 });
  });
});

describe('pieces', () => {
  const ENCODINGS = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    (text) => Buffer.from(text, 'utf16le'),
  ];

  test('any table comes back, with its bytes, however it is encoded and a live pipe cuts it', async () => {
    const rows = fc.array(fc.tuple(cell, cell).filter(([first]) => first !== ''));
    const style = fc.record({
      delimiter: fc.constantFrom(...',;\t|'),
      end: fc.constantFrom('\n', '\r\n', '\r'),
      encode: fc.constantFrom(...ENCODINGS),
      size: fc.integer({ min: 1, max: 40 }),
      latency: fc.constantFrom(0, undefined),
    });
    const property = fc.asyncProperty(
      rows,
      style,
      async (table, { delimiter, end, encode, size, latency }) => {
        const lines = table.map((row) => row.map(quoted).join(delimiter) + end);
        const found = await read(inChunks(encode(`id${delimiter}text${end}${lines.join('')}`), size), {
          latency,
        });
        expect([found.rows, found.raw]).toEqual([table, lines]);
      },
    );
    await fc.assert(property, { numRuns: 300 });
  });

  test('a cut made from the end is where a reading from the start finds the last whole row', () => {
    const boundaries = csvBoundaries({ delimiter: ',', names: ['id', 'text'], header: '', line: 0 });
    const long = fc.tuple(cell, fc.constantFrom(1, 1, 1, 9000)).map(([text, times]) => text.repeat(times));
    const property = fc.property(
      fc.array(fc.tuple(long, long), { minLength: 1 }),
      fc.nat(),
      (rows, place) => {
        const lines = Array(3)
          .fill(rows.map((row) => Buffer.from(`${row.map(quoted).join()}\n`)))
          .flat();
        const whole = Buffer.concat(lines);
        const length = whole.length - (place % whole.length);
        let end = 0;
        for (const line of lines)
          if (end + line.length <= length) end += line.length;
          else break;
        expect(boundaries.last(whole.subarray(0, length))).toBe(end);
      },
    );
    fc.assert(property, { numRuns: 300 });
  });

  test('a large file is cut in the same places as the same bytes from a pipe', async () => {
    const rows = Array.from({ length: 30_000 }, (_, at) => `${at},"${'a,\n""'.repeat(at % 130)}"\n`);
    const bytes = Buffer.from(`id,text\n${rows.join('')}`);
    const [file, pipe] = [await read(regionOf(bytes)), await read(inChunks(bytes, 70_001))];
    expect(file.pieces.length).toBeGreaterThan(2);
    expect(pipe.pieces).toEqual(file.pieces);
    expect(file.raw.join('') === rows.join('') && file.raw.length).toBe(rows.length);
  });

  test('the halves of rows on either side of a gap are not joined', async () => {
    async function* chunks() {
      yield* [
        Buffer.from('id,text\n1,a\n2,b'),
        new Gap('a block is lost'),
        Buffer.from('3'),
        Buffer.from('4\n5,c'),
      ];
    }
    expect(await read(chunks())).toMatchObject({
      rows: [
        ['1', 'a'],
        ['5', 'c'],
      ],
      gaps: ['a block is lost'],
    });
  });
});
