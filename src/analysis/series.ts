import { float64Column, int64Column, textColumn } from '../arrow/fill.js';
import type { PlainBatch } from '../arrow/plain.js';
import { spanOf } from '../arrow/span.js';
import type { Period } from '../time.js';

export const SERIES_COLUMNS = {
  time: 'time',
  hashtag: 'text',
  count: 'int64',
  tweets: 'int64',
  per_million: 'float64',
} as const;

/** Every period of a window, gaps included. */
export interface Series {
  by: Period;
  times: number[];
  tweets: Float64Array;
  tags: { key: string; uses: Float64Array }[];
}

/** To three decimals; NaN where nothing was collected. */
export function perMillion(uses: number, tweets: number): number {
  return Math.round((uses * 1e9) / tweets) / 1e3;
}

/** By time, and then in the order of the tags. */
export function seriesRows({ times, tweets, tags }: Series): PlainBatch {
  const length = times.length * tags.length;
  const names = tags.map(({ key }) => spanOf(Buffer.from(key)));
  const period = (row: number) => Math.floor(row / tags.length);
  const uses = (row: number) => tags[row % tags.length].uses[period(row)];
  return {
    length,
    columns: {
      time: int64Column(length, (row) => times[period(row)]),
      hashtag: textColumn(length, (row) => names[row % tags.length]),
      count: int64Column(length, (row) => (tweets[period(row)] > 0 ? uses(row) : Number.NaN)),
      tweets: int64Column(length, (row) => tweets[period(row)]),
      per_million: float64Column(length, (row) => perMillion(uses(row), tweets[period(row)])),
    },
  };
}
