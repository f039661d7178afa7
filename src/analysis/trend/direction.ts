// Whether a share rose or fell across one window, by more than chance and the tag's own wandering explain.
import { DAY, HOUR, WEEK } from '../../time.js';
import { binned, type Counts, median, settled, sum, within } from './counts.js';
import type { Adjusted } from './cycles.js';
import { type Fit, fitTrend } from './fit.js';

export const SCALES = ['day', 'week', 'month', 'year', 'all'] as const;
export type Scale = (typeof SCALES)[number];
export type Direction = 'rising' | 'falling' | 'steady' | 'unknown';

export interface Window {
  since: number;
  until: number;
  /** Of a bin. */
  width: number;
}

export interface Movement extends Window {
  direction: Direction;
  /** The fitted relative change across the window: 1 is a doubling. NaN where the direction is unknown. */
  change: number;
  /** The fitted share in the middle of the window. NaN where the direction is unknown. */
  share: number;
  uses: number;
}

const WINDOWS = {
  day: { length: DAY, width: HOUR },
  week: { length: WEEK, width: 6 * HOUR },
  month: { length: 30 * DAY, width: DAY },
  year: { length: 365 * DAY, width: WEEK },
};
const LEAST_BINS = 5;
export const LEAST_USES = { toMove: 20, toBeSteady: 50 };
/** A slope must be this many standard errors from zero, and this many beyond a change too small to matter. */
const ERRORS = { fromZero: 2.3, fromTrifle: 1.4 };
const TRIFLE = Math.log(1.15);
const EARLIER_WINDOWS = { least: 5, most: 24 };
/** The slope that a weekly rhythm typically lends to a window of a week or less, where it cannot be learned. */
const UNLEARNED_WEEK = 0.22;
/** In median squares: 2.5 standard deviations of normal noise. */
const OUTLYING_SQUARE = 14;

/** `mostBins` is for `all`, whose bins are whole hours, days or weeks. */
export function windowOf(scale: Scale, { times, step }: Counts, until: number, mostBins = 60): Window {
  if (scale !== 'all') {
    const { length, width } = WINDOWS[scale];
    // Twelve months can be a day longer than 365.
    const slack = scale === 'year' && step > WEEK ? DAY : 0;
    return { since: until - length - slack, until, width: Math.max(width, step) };
  }
  const since = times[0] ?? until;
  const rough = Math.max((until - since) / mostBins, step);
  const unit = rough > WEEK / 2 ? WEEK : rough > DAY / 4 ? DAY : HOUR;
  return { since, until, width: Math.ceil(rough / unit) * unit };
}

export function movementOf(counts: Adjusted, window: Window): Movement {
  const length = window.until - window.since;
  const uses = sum(within(counts, window.since, window.until).uses);
  const unknown: Movement = { ...window, uses, direction: 'unknown', change: Number.NaN, share: Number.NaN };
  const lag = window.until - settled(counts, window.until, window.width);
  const whole = {
    ...window,
    since: window.since - (window.since > counts.times[0] ? lag : 0),
    until: window.until - lag,
  };
  const fit = fitWindow(counts, whole);
  if (!fit || (counts.unlearned.includes(DAY) && length < WEEK)) return unknown;

  const rhythm = counts.unlearned.includes(WEEK) ? UNLEARNED_WEEK * Math.min(1, WEEK / length) ** 2 : 0;
  const error = Math.sqrt(varianceOf(fit, counts, whole) + rhythm ** 2);
  const fitted = { ...unknown, change: Math.expm1(fit.slope), share: fit.share };
  if (Math.abs(fit.slope) >= Math.max(ERRORS.fromZero * error, TRIFLE + ERRORS.fromTrifle * error))
    return { ...fitted, direction: fit.slope > 0 ? 'rising' : 'falling' };
  // A fitted doubling that could be chance is no evidence of steadiness.
  if (uses < LEAST_USES.toBeSteady || Math.abs(fit.slope) >= Math.LN2) return unknown;
  return { ...fitted, direction: 'steady' };
}

/** Undefined with too few uses, or if what was collected spans less than half of the window. */
export function fitWindow(counts: Counts, { since, until, width }: Window): Fit | undefined {
  const bins = binned(counts, since, until, width).filter(({ exposure }) => exposure > 0);
  if (bins.length < LEAST_BINS || sum(bins.map(({ uses }) => uses)) < LEAST_USES.toMove) return undefined;
  const spanned = bins[bins.length - 1].time - bins[0].time + width;
  return spanned >= (until - since) / 2 ? fitTrend(bins, since, until) : undefined;
}

/**
 * Drift slower than the window looks like a trend from inside it, but shows in how much the slopes of earlier
 * windows differ. Both are rough measures of the noise beyond counting, so their mean is taken.
 */
function varianceOf(fit: Fit, counts: Counts, { since, until, width }: Window): number {
  const fits = Array.from({ length: EARLIER_WINDOWS.most }, (_, earlier) => {
    const back = (earlier + 1) * (until - since);
    return fitWindow(counts, { since: since - back, until: until - back, width }) ?? [];
  }).flat();
  if (fits.length < EARLIER_WINDOWS.least) return fit.variance;
  const usual = median(fits.map(({ slope }) => slope));
  const squares = fits.map(({ slope }) => (slope - usual) ** 2);
  const most = OUTLYING_SQUARE * median(squares);
  const spread = sum(squares.map((square) => Math.min(square, most))) / (fits.length - 1);
  const wander = Math.max(spread - median(fits.map(({ leastVariance }) => leastVariance)), 0);
  return (fit.variance + fit.leastVariance + wander) / 2;
}
