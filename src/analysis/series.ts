import { float64Column, int64Column, textColumn } from '../arrow/fill.js';
import type { PlainResult } from '../arrow/plain.js';
import { spanOf } from '../arrow/span.js';
import type { Period } from '../time.js';

/** Every period of a window, gaps included. */
export interface Series {
  /** The name of the column that says what is counted. It is `query` if any line is that of a query. */
  column: 'hashtag' | 'query';
  by: Period;
  times: number[];
  tweets: Float64Array;
  /** `key` is what that column holds, `label` what a chart shows, and `query` what finds the same tweets. */
  tags: { key: string; label: string; query: string; uses: Float64Array }[];
}

/** To three decimals; NaN where nothing was collected. */
export function perMillion(uses: number, tweets: number): number {
  return Math.round((uses * 1e9) / tweets) / 1e3;
}

/** By time, and then in the order of the tags. */
export function seriesRows({ column, times, tweets, tags }: Series): PlainResult {
  const length = times.length * tags.length;
  const names = tags.map(({ key }) => spanOf(Buffer.from(key)));
  const period = (row: number) => Math.floor(row / tags.length);
  const uses = (row: number) => tags[row % tags.length].uses[period(row)];
  return {
    layout: { time: 'time', [column]: 'text', count: 'int64', tweets: 'int64', per_million: 'float64' },
    length,
    columns: {
      time: int64Column(length, (row) => times[period(row)]),
      [column]: textColumn(length, (row) => names[row % tags.length]),
      count: int64Column(length, (row) => (tweets[period(row)] > 0 ? uses(row) : Number.NaN)),
      tweets: int64Column(length, (row) => tweets[period(row)]),
      per_million: float64Column(length, (row) => perMillion(uses(row), tweets[period(row)])),
    },
  };
}
