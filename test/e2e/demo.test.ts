// The README's demo and the guide, from nothing to a report, at their real size.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { blocksOf, workplace } from '../support/docs.js';
import { havePrograms } from '../support/needs.js';
import { verdictsOf } from '../support/trends.js';

const { ok, path, runBlock } = workplace();
const VERDICTS = { solarpunk: 'rising', planking: 'old-news', vinyl: 'comeback', coffee: 'steady' };
const TAGS = Object.keys(VERDICTS);

beforeAll(() => {
  for (const block of blocksOf('README.md')) if (block.language === 'sh') runBlock(block);
});

test('trend finds the story that each tag was given', () => {
  expect(verdictsOf(ok(['trend', ...TAGS]))).toEqual(VERDICTS);
});

test('trend finds those of words and phrases too, and the season of a yearly one', () => {
  const terms = ['"heat pump"', '"fidget spinner"', '#slime', '"pumpkin spice"'];
  const rows = ok(['trend', ...terms, '--format', 'ndjson'])
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const wholes = rows.filter(({ scale }) => scale === 'all');
  expect(wholes.map(({ query, verdict, cycle }) => [query, verdict, cycle])).toEqual([
    [terms[0], 'rising', null],
    [terms[1], 'old-news', null],
    [terms[2], 'old-news', null],
    [terms[3], 'steady', 'yearly'],
  ]);
  expect(wholes[3].next_peak).toMatch(/^2023-10/);
});

test('the guide leads from those archives to a data set, a chart, a network and a verdict', () => {
  const script = blocksOf('docs/guide.md').map(({ code }) => code);
  const [first, ...rest] = script.join('').split('\n');
  expect(blocksOf('README.md').some(({ code }) => code.startsWith(`${first}\n`))).toBe(true);
  const printed = runBlock({ code: rest.join('\n') });
  expect(printed).toMatch(/heat pump.*,all,.*rising/);
  expect(printed).toMatch(/fidget spinner.*,all,.*old-news/);

  const textOf = (name) => readFileSync(path(name), 'utf8');
  expect(textOf('heat-pump-ids.txt')).toMatch(/^(\d+\n){100,}$/);
  expect(textOf('monthly.csv').trim().split('\n')).toHaveLength(1 + 60);
  expect(textOf('heat-pumps.gexf')).toContain('<edge ');
  expect(textOf('heat-pumps.html')).toContain('Heat pumps');
});

test.runIf(havePrograms('chromium'))('report draws those stories', async () => {
  ok(['report', ...TAGS, '--title', 'Five synthetic years', '-o', 'report.html']);
  const { page, trouble } = await openPage(path('report.html'));
  expect(await page.locator('.verdict .badge').allTextContents()).toEqual([
    'rising',
    'old news',
    'comeback',
    'steady',
  ]);

  // Whether each line is in the upper half of its chart near the start, in the middle and at the end.
  const shapes = await page.locator('.spark [aria-label=line] path').evaluateAll((lines) =>
    lines.map((line) => {
      const heights = line
        .getAttribute('d')
        .match(/(?<=,)[\d.]+/g)
        .map(Number);
      const middle = line.ownerSVGElement.clientHeight / 2;
      return [0.14, 0.5, 1]
        .map((at) => (heights[Math.round(at * (heights.length - 1))] < middle ? '^' : '_'))
        .join('');
    }),
  );
  expect(shapes).toEqual(['__^', '^__', '^_^', '^^^']);
  expect(await page.locator('#waves .post').count()).toBe(10);
  expect(trouble).toEqual([]);
});
