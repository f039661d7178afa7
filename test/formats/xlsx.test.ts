import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { recordsOf, sample } from '../support/records.js';

/** A workbook of one sheet, whose first row is the header `id,text`. */
function workbook(rows, strings = '') {
  const zip = new ZipFile();
  const header = ['id', 'text'].map((name) => `<x:c t="inlineStr"><x:is><x:t>${name}</x:t></x:is></x:c>`);
  const parts = {
    'xl/workbook.xml': `<workbook><sheets><sheet name='One' r:id='a'/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels':
      '<Relationship Id="a" Target="/xl/one.xml"/><Relationship Type="x/sharedStrings" Target="s.xml"/>',
    'xl/one.xml': `<x:sheetData><x:row>${header.join('')}</x:row>${rows}</x:sheetData>`,
    'xl/s.xml': `<sst>${strings}</sst>`,
  };
  for (const [name, xml] of Object.entries(parts))
    zip.addBuffer(Buffer.from(xml), name, { compressionLevel: 1 });
  zip.end();
  return buffer(zip.outputStream);
}

test("pandas' workbook gives dates, numbers and truth values, also from a compressed pipe", async () => {
  const expected = [
    {
      id: '1156800000000000001',
      text: 'More #rain, "a lot"\n<b> & 🌧',
      when: '2019-08-01T05:33:06',
      day: '2019-08-01',
      n: '1.5',
      ok: 'true',
    },
    { id: '1156800000000000002', text: ' ', when: null, day: null, n: '1.1568e+18', ok: 'false' },
  ];
  expect((await recordsOf(sample('openpyxl.xlsx'))).rows).toEqual(expected);
  expect((await recordsOf(gzipSync(readFileSync(sample('openpyxl.xlsx'))))).rows).toEqual(expected);
});

test('a title, rich text, formulas and the 1904 calendar; other sheets get a warning', async () => {
  const warnings = [];
  const { rows, damage } = await recordsOf(sample('xlsxwriter.xlsx'), {
    onWarning: (one) => warnings.push(one),
  });
  expect(rows).toEqual([
    { id: '1156800000000000001', text: 'More #rain\nall day', when: '2019-08-01T05:33:06', sum: '2' },
    { id: '1156800000000000002', text: ' _x000D_\r', when: null, sum: null },
  ]);
  expect(damage).toEqual([expect.stringContaining('Año: row 7: the record has no "id"')]);
  expect(warnings).toEqual([expect.stringContaining('Notes: there is no column "id"')]);
});

test('any text comes back, shared or inline, however it is escaped', async () => {
  const ESCAPES = [
    (text) => text.replace(/[&<\r_]/g, (one) => (one === '_' ? '_x005F_' : `&#${one.charCodeAt(0)};`)),
    (text) => text.replace(/[^a ]/g, (unit) => `_x${unit.charCodeAt(0).toString(16).padStart(4, '0')}_`),
    (text) =>
      text.replace(/_/g, '_x005f_').replace(/[^\w ]/gu, (one) => `&#x${one.codePointAt(0).toString(16)};`),
  ];
  const text = fc.string({ unit: fc.constantFrom(...'a é🌧,"&<>\n\r', '_x0041_', '&amp;'), maxLength: 8 });
  const cells = fc.array(fc.tuple(text, fc.boolean(), fc.constantFrom(...ESCAPES)));
  const property = fc.asyncProperty(cells, async (list) => {
    const runs = list.map(
      ([one, , encode]) => `<r><t xml:space="preserve">${encode(one)}</t></r><rPh><t>no</t></rPh>`,
    );
    const rows = list.map(([, isShared], at) => {
      const value = isShared ? `t="s"><v>${at}</v>` : `t="inlineStr"><is>${runs[at]}</is>`;
      return `<row r="${2 * at + 2}"><c><v>${at}</v></c><c r="B${2 * at + 2}" ${value}</c><c r="C1"/></row>`;
    });
    const found = await recordsOf(
      await workbook(rows.join('\n'), runs.map((run) => `<si>${run}</si>`).join('')),
    );
    expect(found).toMatchObject({
      rows: list.map(([one], at) => ({ id: String(at), text: one })),
      damage: [],
    });
  });
  await fc.assert(property, { numRuns: 40 });
});

const FIRST = '<row><c><v>1</v></c></row>';

test.each([
  ['a row past the last', `${FIRST}<row r="1048577"><c><v>2</v></c></row>`, "beyond Excel's limits"],
  ['a column past the last', `${FIRST}<row><c r="XFE3"><v>2</v></c></row>`, "beyond Excel's limits"],
  [
    'one long text many times',
    `${FIRST}<row>${'<c t="s"><v>0</v></c>'.repeat(1100)}</row>`,
    'a row in the workbook is larger than the limit of 32 MiB',
  ],
  ['a text that is not there', `${FIRST}<row><c t="s"><v>7</v></c></row>`, 'a text that the workbook lacks'],
  ['a row that never ends', `${FIRST}${'<row>'.repeat(200_000)}`, 'cut short'],
])('%s is damage, and the rows before it are kept', async (_, rows, message) => {
  const found = await recordsOf(await workbook(rows, `<si><t>${'a'.repeat(32_000)}</t></si>`));
  expect(found).toMatchObject({ rows: [{ id: '1' }], damage: [expect.stringContaining(message)] });
});

test('shared texts that claim to pass the limit are refused unread', async () => {
  const bytes = await workbook(FIRST);
  const PLAIN_SIZE_BEFORE_NAME = 22;
  bytes.writeUInt32LE(600 << 20, bytes.lastIndexOf('xl/s.xml') - PLAIN_SIZE_BEFORE_NAME);
  expect((await recordsOf(bytes)).damage).toEqual([
    expect.stringMatching(/limit of 512 MiB.*Save the sheet as CSV/),
  ]);
});

test('a cut workbook is damage', async () => {
  const { damage } = await recordsOf(readFileSync(sample('openpyxl.xlsx')).subarray(0, 3000));
  expect(damage).toEqual([expect.stringContaining('the workbook is cut short')]);
});
