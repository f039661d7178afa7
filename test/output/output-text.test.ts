import { Dictionary, Int32, Table, Utf8, vectorFromArray } from 'apache-arrow';
import { EJSON } from 'bson';
import fc from 'fast-check';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { batchOf, toPlain } from '../../dist/arrow/batch.js';
import { batchesFor } from '../../dist/output/plain-batches.js';
import { scratch } from '../support/cli.js';
import { query } from '../support/duckdb.js';
import {
  anyResult,
  anyText,
  FOREIGN,
  foreignBatches,
  LAYOUT,
  rowBatch,
  rowsIn,
  save,
  textOf,
} from '../support/results.js';

const { path } = scratch();
const linesOf = (text) => text.split('\n').slice(0, -1);
const texts = (cells) => [batchOf({ text: 'text' }, { text: cells })];
const iso = (time) => new Date(time).toISOString().replace('.000Z', 'Z');
const asJson = (row) => ({
  ...row,
  id: row.id?.toString() ?? null,
  time: row.time === null ? null : iso(row.time),
});

describe('csv', () => {
  test('DuckDB reads back any rows, and tells empty text from null', () =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows, batches }) => {
        await save(path('any.csv'), batches, { escapeFormulas: false });
        const read = await rowsIn(`read_csv('${path('any.csv')}', auto_detect = false, header = true,
          new_line = '\\n', allow_quoted_nulls = false, columns = {id: 'BIGINT', time: 'TIMESTAMP',
          text: 'VARCHAR', tags: 'VARCHAR', n: 'INT', x: 'DOUBLE'})`);
        expect(read.map((row) => ({ ...row, tags: JSON.parse(row.tags) }))).toEqual(rows);
      }),
      { numRuns: 10 },
    ));

  test('a null in the only column is not a blank line', async () => {
    expect(await textOf(texts(['a', null]), { format: 'csv' })).toBe('text\na\n""\n');
  });

  test('writes the types of other Parquet files exactly', async () => {
    await save(path('foreign.csv'), await foreignBatches(path('foreign.parquet')));
    const [nulls, values] = await query(
      `SELECT * EXCLUDE part FROM read_csv('${path('foreign.csv')}', all_varchar = true)`,
    );
    expect(new Set(Object.values(nulls))).toEqual(new Set([null]));
    expect(Object.values(values)).toEqual(Object.values(FOREIGN).map(([, text]) => text));
  });

  test('looks through dictionaries', async () => {
    const lang = vectorFromArray(['en', null, 'ja', 'en'], new Dictionary(new Utf8(), new Int32()));
    expect(await textOf(new Table({ lang }).batches, { format: 'csv' })).toBe('lang\nen\n""\nja\nen\n');
  });
});

test('tsv keeps a row on a line, and loses no text', () =>
  fc.assert(
    fc.asyncProperty(fc.array(anyText), async (cells) => {
      const batch = batchOf({ a: 'text', b: 'text' }, { a: cells, b: cells });
      const text = await textOf([batch], { format: 'tsv', escapeFormulas: false });
      const plain = (cell) =>
        cell.replace(/\\(.)/g, (_, char) => ({ t: '\t', n: '\n', r: '\r' })[char] ?? char);
      expect(text).not.toMatch(/\r|[\t\n]"/);
      const rows = linesOf(text).map((line) => line.split('\t').map(plain));
      expect(rows).toEqual([['a', 'b'], ...cells.map((cell) => [cell, cell])]);
    }),
  ));

describe.each(['csv', 'tsv'])('formulas in %s', (format) => {
  const formulas = ['=1+1', '+A1', '-2+3', '@name hello'];

  test('get an apostrophe, in headings too', async () => {
    const batch = batchOf({ '=h': 'text' }, { '=h': formulas });
    expect(linesOf(await textOf([batch], { format }))).toEqual(['=h', ...formulas].map((text) => `'${text}`));
  });

  test('cannot hide behind a tab or a return', async () => {
    const [, ...lines] = linesOf(await textOf(texts(['\t=1', '\r=1']), { format }));
    expect(lines).toEqual(format === 'csv' ? ["'\t=1", `"'\r=1"`] : ["'\\t=1", "'\\r=1"]);
  });

  test('leave numbers and other text alone', async () => {
    const harmless = ['-5', '+1.5e3', 'a=b'];
    expect(linesOf(await textOf(texts(harmless), { format }))).toEqual(['text', ...harmless]);
  });
});

describe('json', () => {
  test('any rows parse back, with IDs as strings, as lines and as one array', () =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows, batches }) => {
        const lines = linesOf(await textOf(batches, { format: 'ndjson' }));
        expect(lines.map((line) => JSON.parse(line))).toEqual(rows.map(asJson));
        expect(JSON.parse(await textOf(batches, { format: 'json' }))).toEqual(rows.map(asJson));
      }),
    ));

  test('a count is a number until a double would round it, and NaN is null', async () => {
    const batch = batchOf(
      { count: 'int64', x: 'float64' },
      { count: [2n ** 53n - 1n, 2n ** 53n + 1n], x: [NaN, Infinity] },
    );
    expect(JSON.parse(await textOf([batch], { format: 'json' }))).toEqual([
      { count: 9007199254740991, x: null },
      { count: '9007199254740993', x: null },
    ]);
  });
});

describe('mongo', () => {
  const parse = (line) => EJSON.parse(line, { relaxed: false });

  test("any rows parse with MongoDB's bson, the ID as _id", () =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows, batches }) => {
        const documents = linesOf(await textOf(batches, { format: 'mongo' })).map(parse);
        const read = documents.map(({ _id, time, n, x, ...rest }) => ({
          ...rest,
          id: _id?.toBigInt() ?? null,
          time: time?.getTime() ?? null,
          n: n?.value ?? null,
          x: x?.value ?? null,
        }));
        expect(read).toEqual(rows);
      }),
    ));

  test('other types take their BSON types', async () => {
    const batches = await foreignBatches(path('mongo.parquet'));
    const document = parse(linesOf(await textOf(batches, { format: 'mongo' }))[1]);
    expect(document.flag).toBe(true);
    expect([document.huge, document.price].map(String)).toEqual([FOREIGN.huge[1], FOREIGN.price[1]]);
    expect(document.day).toEqual(new Date('1969-12-31'));
    expect(document.micros).toEqual(new Date('2019-08-01T06:00Z'));
    expect(document.blob.toString()).toBe('hi');
    expect(document.point.user_id.toBigInt()).toBe(7n);
  });

  test.each([
    [['text'], 'a'],
    [['time', 'text'], { time: new Date(0), text: 'a' }],
    [['tags'], { tags: ['b'] }],
    [['text', 'absent'], undefined],
  ])('the key %j gives the _id, and the columns stay', async (key, id) => {
    const batch = rowBatch([{ id: 1n, time: 0, text: 'a', tags: ['b'] }]);
    const { _id, ...columns } = parse(await textOf([batch], { format: 'mongo', key }));
    expect(_id).toEqual(id);
    expect(Object.keys(columns)).toEqual(batch.schema.names);
  });
});

describe('table', () => {
  const table = async (cells, options = {}) => {
    const batch = batchOf({ text: 'text', n: 'int32' }, { text: cells, n: cells.map((_, at) => at) });
    return linesOf(await textOf([batch], { format: 'table', ...options }));
  };

  test('lines up CJK, emoji and combining marks', async () => {
    expect(await table(['東京の雨', '👩‍👩‍👧🇯🇵', 'e\u0301', null])).toEqual([
      'text      n',
      '────────  ─',
      '東京の雨  0',
      '👩‍👩‍👧🇯🇵      1',
      'e\u0301         2',
      '          3',
    ]);
  });

  test('any text lines up within the width, and cannot drive the terminal', () => {
    const piece = fc.constantFrom(
      '雨',
      '👩‍👩‍👧',
      '🇯🇵',
      '❤️',
      'น้ำ',
      '한',
      'ｱ',
      'ab',
      ' ',
      '\n',
      '\t',
      '\x1b[2J',
      '\x1b',
      '\u202e',
    );
    const cells = fc.array(fc.string({ unit: piece, maxLength: 30, size: 'max' }), { maxLength: 9 });
    return fc.assert(
      fc.asyncProperty(cells, fc.integer({ min: 19, max: 60 }), async (cells, width) => {
        const lines = await table(cells, { width });
        const widths = new Set(lines.map((line) => stringWidth(line)));
        expect(widths.size).toBe(1);
        expect([...widths][0]).toBeLessThanOrEqual(width);
        expect(lines.join('')).not.toMatch(/[\p{Cc}\u202e]/u);
      }),
    );
  });

  test('drops whole escape sequences', async () => {
    const [, , line] = await table(['\x1b[31mred\x1b[0m \x1b]0;a title\x07and\r\nplain']);
    expect(line).toBe('red and plain  0');
  });

  test('says how many rows and columns it left out, and never cuts a number', async () => {
    const batch = rowBatch([1, 2, 3].map((n) => ({ id: 1146194024606445568n, time: 0, n })));
    expect(linesOf(await textOf([batch], { format: 'table', width: 30, maxRows: 1 })).slice(2)).toEqual([
      '1146194024606445568',
      '… 2 more rows and 5 more columns; --format csv shows all',
    ]);
  });
});

test.each(['table', 'csv', 'tsv', 'ndjson', 'json', 'mongo'])(
  '%s of plain columns equals that of Arrow',
  (format) =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows }) => {
        const batch = rowBatch(rows);
        const view = batchesFor(format, [{ layout: LAYOUT, ...toPlain(batch) }]);
        expect(await textOf(view, { format })).toBe(await textOf([batch], { format }));
      }),
      { numRuns: 10 },
    ),
);
