import type { RecordBatch } from 'apache-arrow';
import { batchOf } from '../../arrow/batch.js';
import type { Counts } from './counts.js';
import { SCALES } from './direction.js';
import type { Judgement } from './verdict.js';

const TREND_COLUMNS = {
  hashtag: 'text',
  scale: 'text',
  direction: 'text',
  change: 'float64',
  uses: 'int64',
  verdict: 'text',
  peak_time: 'time',
  share_of_peak: 'float64',
} as const;

export interface Trend {
  /** A tag's key, or what a file calls its series. */
  name: string;
  /** The name as a sentence has it. */
  label: string;
  /** Whether the exposure is tweets collected, not hours observed. */
  hasTotals: boolean;
  counts: Counts;
  until: number;
  judgement: Judgement;
}

/** The verdict and the peak belong to the tag, and are the same in each of its rows. */
export function trendBatch(trends: Trend[]): RecordBatch {
  const rows = trends.flatMap(({ name, judgement }) =>
    SCALES.map((scale) => ({ name, scale, ...judgement, ...judgement.scales[scale] })),
  );
  const rounded = (value = Number.NaN) => (Number.isNaN(value) ? null : Math.round(value * 1000) / 1000 + 0);
  return batchOf(TREND_COLUMNS, {
    hashtag: rows.map((row) => row.name),
    scale: rows.map((row) => row.scale),
    direction: rows.map((row) => row.direction),
    change: rows.map((row) => rounded(row.change)),
    uses: rows.map((row) => row.uses),
    verdict: rows.map((row) => row.verdict),
    peak_time: rows.map((row) => row.history?.peakTime ?? null),
    share_of_peak: rows.map((row) => (row.verdict === 'unknown' ? null : rounded(row.history?.shareOfPeak))),
  });
}
