import fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawChart, sparkline } from '../../dist/output/chart.js';
import { DAY } from '../../dist/time.js';

const days = (length) => Array.from({ length }, (_, day) => Date.UTC(2019, 7, 1) + day * DAY);
const chartOf = (...lists) => ({
  period: 'day',
  unit: 'uses',
  times: days(lists[0].length),
  lines: lists.map((values, at) => ({ label: `#tag${at}`, values })),
});
const plain = { width: 60, color: false };

test('a sparkline starts at zero and tells a gap from a zero', () => {
  expect(sparkline([0, 1, null, 7, Number.NaN, 4], 10)).toBe('▁▂·█·▅');
  expect(sparkline([0, 0], 10)).toBe('▁▁');
});

test('a column averages what was collected, so a short gap is no dip', () => {
  expect(sparkline([7, null, 7, 7, null, null, 0, 2], 4)).toBe('██·▂');
});

test('a chart has a panel a tag, on one time axis', () => {
  const rows = drawChart(chartOf(...Array(4).fill([0, 1, null, 4])), plain).split('\n');
  expect(rows.slice(-9)).toEqual([
    '#tag3  uses, by day',
    '     4 ┤            ······██████',
    '       │            ······██████',
    '     2 ┤            ······██████',
    '       │      ██████······██████',
    '       └┬───────────────────────',
    '        2019-08-01',
    '       · nothing collected',
    '',
  ]);
});

test('a chart fits the width, whatever it holds', () => {
  const value = fc.option(fc.double({ min: 0.001, max: 1e9, noNaN: true }));
  const values = fc.array(fc.oneof(value, fc.constant(0)), { minLength: 1, maxLength: 900, size: 'max' });
  fc.assert(
    fc.property(values, fc.integer({ min: 45, max: 200 }), (list, width) => {
      const text = drawChart(chartOf(list), { width, color: false });
      expect(text).not.toMatch(/NaN|undefined/);
      expect(Math.max(...text.split('\n').map((row) => row.length))).toBeLessThan(width);
    }),
  );
});

test('without colour there are no escapes, and a label cannot bring its own', () => {
  const chart = { ...chartOf([1, 2]), lines: [{ label: '#a\x1b[2J', values: [1, 2] }] };
  expect(drawChart(chart, plain)).not.toContain('\x1b');
  expect(drawChart(chart, { ...plain, color: true })).toContain('\x1b[36m');
});
