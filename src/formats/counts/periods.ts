// The rows of a counts file, and the periods that they add up to.
import { endOf, HOUR, LONGEST, MINUTE, startOf, WEEK } from '../../time.js';

/** The periods in which something was collected, in order. One that is absent is a gap, not a zero. */
export interface Counts {
  /** The usual length of a period. */
  step: number;
  times: Float64Array;
  uses: Float64Array;
  /** What the uses are a share of, which `Measure` tells. Above zero. */
  exposure: Float64Array;
}

/**
 * What uses over exposure is: a `share` of the tweets collected, a `count` for each hour observed, or an `index`
 * such as Google's 0 to 100, which counts nothing.
 */
export type Measure = 'share' | 'count' | 'index';

export interface CountRow {
  time: number;
  /** Where the file gives it. */
  end?: number;
  /** NaN where nothing was collected. */
  uses: number;
  /** The tweets collected, where the file gives them. */
  total?: number;
  /** The term, where the file gives it. */
  name?: string;
}

export interface CountRows {
  rows: CountRow[];
  measure: Measure;
  /** Whether a lone series' name says what was counted, so that no other term may stand in for it. */
  isNamed: boolean;
}

/** An index is judged as if each of its points were this many uses, which makes its rounding the only noise. */
const USES_A_POINT = 10;

/**
 * Takes rows in order of time. Those closer than `finest` are added up by it, and a part of a period weighs only
 * what it covers. A row that runs past `until` is left out, as it holds something of the time after.
 */
export function countsOf(rows: CountRow[], measure: Measure, until: number, finest = HOUR): Counts {
  const spacing = usualSpacing(rows);
  const isMonthly = spacing >= 4 * WEEK && spacing <= LONGEST.month;
  const periods = new Map<number, { uses: number; exposure: number }>();
  rows.forEach(({ time, end, uses, total }, at) => {
    // Months differ in length, and so do days when the clocks change.
    const usual = isMonthly ? endOf('month', time) - startOf('month', time) : spacing;
    const next = rows[at + 1]?.time - time;
    const length = end === undefined ? (Math.abs(next / usual - 1) < 0.12 ? next : usual) : end - time;
    const exposure = measure === 'index' ? USES_A_POINT : (total ?? length / HOUR);
    if (Number.isNaN(uses) || !(exposure > 0) || time + length > until) return;
    const start = spacing <= finest ? Math.floor(time / finest) * finest : time;
    const before = periods.get(start) ?? { uses: 0, exposure: 0 };
    const scaled = measure === 'index' ? uses * USES_A_POINT : uses;
    periods.set(start, { uses: before.uses + scaled, exposure: before.exposure + exposure });
  });
  return {
    step: isMonthly ? LONGEST.month : Math.max(Math.round(spacing / finest), 1) * finest,
    times: Float64Array.from(periods.keys()),
    uses: Float64Array.from(periods.values(), ({ uses }) => uses),
    exposure: Float64Array.from(periods.values(), ({ exposure }) => exposure),
  };
}

/** The counts by the minute, if the rows are less than an hour apart. */
export function minutesOf(rows: CountRow[], measure: Measure, until: number): Counts | undefined {
  return usualSpacing(rows) < HOUR ? countsOf(rows, measure, until, MINUTE) : undefined;
}

/** Where the last period ends, or 0 if there is none. */
export function endOfCounts({ times, step }: Counts): number {
  const last = times.at(-1);
  if (last === undefined) return 0;
  return step === LONGEST.month ? last + endOf('month', last) - startOf('month', last) : last + step;
}

/** The lower median, as gaps can only lengthen a spacing. */
function usualSpacing(rows: CountRow[]): number {
  const spacings = rows
    .map(({ time, end }, at) => (end ?? rows[at + 1]?.time) - time)
    .filter((gap) => gap > 0);
  return spacings.sort((a, b) => a - b)[(spacings.length - 1) >> 1] ?? HOUR;
}
