import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { batchOf } from '../../dist/arrow/batch.js';
import { scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';
import { anyResult, rowBatch, save } from '../support/results.js';

const { path } = scratch();
const file = path('book.xlsx');
const unzip = (part) => execFileSync('unzip', ['-p', file, part], { encoding: 'utf8', maxBuffer: 1 << 30 });

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', '#13': '\r' };
const DAYS_BEFORE_1970 = 25_569;

/** The cells by reference: a string for text, and a number for anything else. */
function cells() {
  const xml = unzip('xl/worksheets/sheet1.xml');
  expect(xml).not.toMatch(/[^\t\n -\ufffd]|&(?!(amp|lt|gt|quot|#13);)|<f>/);
  const found = xml.matchAll(/<c r="(\w+)"[^>]*>(?:<v>([^<]*)<\/v>|<is><t [^>]*>([^<]*)<\/t><\/is>)<\/c>/g);
  const decode = (text) =>
    text
      .replace(/&(#?\w+);/g, (_, name) => ENTITIES[name])
      .replace(/_x([\dA-F]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  return new Map(
    [...found].map(([, place, number, text]) => [place, number ? Number(number) : decode(text)]),
  );
}

describe.runIf(havePrograms('unzip'))('a workbook', () => {
  test('holds any rows: IDs and text as strings, times and numbers as numbers', () =>
    fc.assert(
      fc.asyncProperty(anyResult, async ({ rows, batches }) => {
        await save(file, batches);
        const sheet = cells();
        const read = rows.map((_, at) => [...'ABCDEF'].map((column) => sheet.get(column + (at + 2)) ?? null));
        for (const row of read)
          if (row[1] !== null) row[1] = Math.round((row[1] - DAYS_BEFORE_1970) * 86_400_000);
        expect(read).toEqual(
          rows.map(({ id, time, text, tags, n, x }) => [
            id?.toString() ?? null,
            time,
            text,
            tags && JSON.stringify(tags),
            n,
            x,
          ]),
        );
      }),
      { numRuns: 30 },
    ));

  test('keeps text that would look like an escape', async () => {
    await save(file, [rowBatch([{ text: '_x0041\x01' }])]);
    expect(cells().get('C2')).toBe('_x0041\x01');
  });

  test('holds as text what Excel would round or misdate', async () => {
    await save(file, [
      batchOf({ count: 'int64', time: 'time' }, { count: [10n ** 15n + 1n], time: [Date.UTC(1899, 0)] }),
    ]);
    expect([...cells().values()]).toEqual(['count', 'time', '1000000000000001', '1899-01-01T00:00:00Z']);
  });

  test('names its sheet as Excel allows, and letters columns past Z', async () => {
    const names = Array.from({ length: 28 }, (_, at) => `c${at}`);
    const each = (value) => Object.fromEntries(names.map((name) => [name, value]));
    await save(file, [batchOf(each('int32'), each([1]))], { name: 'a/b <c>' });
    expect(unzip('xl/workbook.xml')).toContain('<sheet name="a_b &lt;c&gt;"');
    expect(cells().get('AB1')).toBe('c27');
  });

  test("takes Excel's last row, and refuses the next", async () => {
    const rows = batchOf({ n: 'int32' }, { n: new Array(1_048_575).fill(null) });
    await save(file, [rows]);
    expect(unzip('xl/worksheets/sheet1.xml').slice(-100)).toContain('<row r="1048576">');
    await expect(save(path('long.xlsx'), [rows.slice(0, 1), rows])).rejects.toThrow(
      "more than 1,048,575 rows, which is Excel's limit. Ask for less, or write CSV or Parquet.",
    );
    expect(existsSync(path('long.xlsx'))).toBe(false);
  });
});

test('refuses a cell that Excel would cut', async () => {
  await expect(save(path('wide.xlsx'), [rowBatch([{ text: 'x'.repeat(32_768) }])])).rejects.toThrow(
    'a cell of "text" has more than 32,767 characters',
  );
});
