// Whether a term has a yearly cycle, and what its season is. Each day is set against the year around it, and the
// years are laid over each other by the calendar under which they agree best.
import { type Calendar, movingDates, sameDate } from './calendars.js';
import { median, quantile, sum } from './counts.js';
import { type Days, smoothed } from './days.js';

const YEAR = 365;
/** A day that is this far above those around it is a peak of its own. */
const SHARP = Math.LN2;
/** Only this many earlier years are looked at, so that a cycle can begin and end. */
const EARLIER_YEARS = [1, 2, 3, 4];
/** Some moving date always fits a little better by chance, so each must win by a margin. */
const MARGINS = { weekday: 0.01, feast: 0.08, moon: 0.12 };
/** A cycle is a season that is either high or very regular. The height is the log of its peak over its median. */
const CYCLES = [
  { agreement: 0.6, height: Math.log(1.35) },
  { agreement: 0.75, height: Math.log(1.1) },
];
/** Two years can agree by chance, as when a story has one anniversary. */
const LONE_AGREEMENT = 0.75;
/** The season counts for nothing at the first agreement, and in full from the second. */
const TRUSTED = { from: 0.3, fully: 0.75 };

/** Days are places in `Days.logs`, and may lie beyond its ends. */
export interface Years {
  /** Whether the years agree well enough to speak of a cycle. */
  isCycle: boolean;
  /** The day of the next peak, which may be the first day after the record. */
  nextPeak: number;
  /** The day that matches `day`, this many years before it. */
  before(day: number, years: number): number;
  /** What the season adds to a day's log, going by earlier years alone. Zero where the years do not agree. */
  season(day: number): number;
}

/** Undefined for a record of under two years. */
export function yearsOf({ first, logs }: Days): Years | undefined {
  if (logs.length < 2 * YEAR) return undefined;
  const swings = swingsOf(logs);
  const before = bestMatcher(smoothed(swings, 1), first);
  const broad = smoothed(swings, 7);
  const agreements = agreementsOf(broad, before);
  if (agreements.length === 0) return undefined;

  const earlier = (values: Float64Array, day: number, offsets = [0]) => {
    const found: number[] = [];
    const unseen = Math.max(Math.floor((day - logs.length) / YEAR), 0);
    for (const years of EARLIER_YEARS)
      for (const offset of offsets) found.push(values[before(day, unseen + years) + offset] ?? Number.NaN);
    return found;
  };
  const cycleDays = logs.length - before(logs.length, 1);
  const ahead = (values: Float64Array) =>
    Float64Array.from({ length: cycleDays }, (_, day) => median(earlier(values, logs.length + day)) || 0);
  // Three days together are less noisy than one, but would flatten a feast that stands out in every year.
  const seasonOf = (day: number) => {
    const around = median(earlier(swings, day, [-1, 0, 1])) || 0;
    const own = earlier(swings, day);
    return quantile(own, 0.25) > around + SHARP ? median(own) : around;
  };
  // The top of a gentle season is found in a monthly mean, as its single days differ mostly by noise.
  const [daily, monthly] = [ahead(swings), ahead(smoothed(swings, 15))];
  const peaks = Math.max(...daily) > Math.max(...monthly) + SHARP ? daily : monthly;
  const [agreement, height] = [median(agreements), Math.max(...ahead(broad))];
  // The lower of two middle years, as one pair agrees well whenever two stories happen to lie a year apart.
  const assured = agreements.toSorted((a, b) => a - b)[(agreements.length - 1) >> 1];
  const trust = Math.min((agreement - TRUSTED.from) / (TRUSTED.fully - TRUSTED.from), 1);
  return {
    isCycle:
      CYCLES.some((least) => assured >= least.agreement && height >= least.height) &&
      (agreements.length > 1 || agreement >= LONE_AGREEMENT),
    nextPeak: logs.length + highestDay(peaks, 0, cycleDays),
    before,
    season: (day) => (trust > 0 ? trust * seasonOf(day) : 0),
  };
}

/** The highest day of each of the last three years may be the event, by any calendar. */
function bestMatcher(swings: Float64Array, first: number): Years['before'] {
  const rated = (calendar: Calendar, margin: number) => {
    const before = matcherOf(calendar, first);
    const agreements = agreementsOf(swings, before);
    return { before, score: sum(agreements) / agreements.length - margin };
  };
  const peaks = [1, 2, 3].map((years) => highestDay(swings, swings.length - years * YEAR, YEAR));
  return peaks
    .flatMap((peak) => (peak < 0 ? [] : movingDates(first + peak)))
    .map(({ kind, calendar }) => rated(calendar, MARGINS[kind]))
    .reduce((best, other) => (other.score > best.score ? other : best), rated(sameDate(first + peaks[0]), 0))
    .before;
}

/** How far each day lies above the median of the year around it, which is taken once a month. */
function swingsOf(logs: Float64Array): Float64Array {
  const medians = Array.from({ length: Math.ceil(logs.length / 30) + 1 }, (_, month) => {
    const from = Math.max(Math.min(30 * month - (YEAR >> 1), logs.length - YEAR), 0);
    return median(logs.subarray(from, from + YEAR));
  });
  return logs.map((log, day) => {
    const [month, part] = [Math.floor(day / 30), (day % 30) / 30];
    return log - (1 - part) * medians[month] - part * medians[month + 1];
  });
}

/** -1 if none of these days is known. */
function highestDay(values: Float64Array, from: number, length: number): number {
  let best = -1;
  for (let day = Math.max(from, 0); day < Math.min(from + length, values.length); day++)
    if (values[day] > (best < 0 ? -Infinity : values[best])) best = day;
  return best;
}

/** A day keeps its distance from the nearest event. */
function matcherOf(calendar: Calendar, first: number): Years['before'] {
  const known = new Map<number, number>();
  const event = (year: number) =>
    known.get(year) ?? (known.set(year, calendar(year) - first).get(year) as number);
  const [start, length] = [event(0), (calendar(19) - calendar(0)) / 19];
  return (day, years) => {
    const year = Math.round((day - start) / length);
    return day - event(year) + event(year - years);
  };
}

/** For each of the latest years, its correlation with the year before. */
function agreementsOf(swings: Float64Array, before: Years['before']): number[] {
  const agreements: number[] = [];
  for (let end = swings.length; end > YEAR && agreements.length < EARLIER_YEARS.length; end -= YEAR) {
    let [n, x, y, xx, yy, xy] = [0, 0, 0, 0, 0, 0];
    for (let day = end - YEAR; day < end; day++) {
      const earlier = before(day, 1);
      if (earlier < 0) continue;
      const [now, then] = [swings[day], swings[earlier]];
      if (Number.isNaN(now + then)) continue;
      n++;
      x += now;
      y += then;
      xx += now * now;
      yy += then * then;
      xy += now * then;
    }
    if (n > 0.55 * YEAR)
      agreements.push((xy - (x * y) / n) / Math.sqrt((xx - (x * x) / n) * (yy - (y * y) / n)) || 0);
  }
  return agreements;
}
