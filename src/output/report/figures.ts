// The numbers behind each chart. They travel in an attribute of the element that draw.ts fills.
import { binned, type Counts } from '../../analysis/trend/counts.js';
import type { Movement, Window } from '../../analysis/trend/direction.js';
import type { Prospect } from '../../analysis/trend/prospect.js';
import { scaleOf, type Trend } from '../../analysis/trend/trends.js';
import { DAY, HOUR, MINUTE, startOf } from '../../time.js';
import { plural } from '../../words.js';
import { unitOf } from '../trend-words.js';
import { type Html, html } from './html.js';
import { fills, finestOf, fullestView, together, type View } from './windows.js';

/** One a bin, of which the last ends at `until`. Null where nothing was collected. */
type Values = (number | null)[];

export interface Figure extends Window {
  size: 'spark' | 'small' | 'wide';
  /** What a value is, such as `per million tweets`. */
  unit: string;
  values: Values;
  uses?: number[];
  hasBars?: boolean;
  /** The fitted value at `since` and at `until`. */
  fit?: [number, number];
  peakTime?: number;
  /** A forecast for each day from `until` on. */
  outlooks?: { expected: number; low: number; high: number }[];
  /** Several lines, in place of `values`. */
  lines?: { label: string; values: Values; color: string }[];
  /** Whether the lines are years, so that the axis names months alone. */
  isYear?: boolean;
  isRootScale?: boolean;
}

export const MOST_BINS = { spark: 90, wide: 400, bars: 100, lines: 150 };
const MOST_YEARS = 6;
const COLORS = 8;
/** Where one line's top is this many times another's, a square-root scale keeps the lower one in sight. */
const DWARFED = 10;

/** `minute`, `5 minutes`, `day` */
export function formatWidth(width: number): string {
  const [length, name] = width < HOUR ? [MINUTE, 'minute'] : width < DAY ? [HOUR, 'hour'] : [DAY, 'day'];
  return (
    { 7: 'week', 31: 'month', 92: 'quarter', 365: 'year' }[width / DAY] ??
    plural(width / length, name).replace(/^1 /, '')
  );
}

/** A record too short for a verdict is mostly one event's tweets, of which a plain count says more than a share. */
function measureOf({ measure, judgement }: Trend, width: number) {
  if (judgement.lack === 'history' && measure === 'share')
    return { unit: `uses per ${formatWidth(width)}`, shown: (uses: number) => uses };
  const period = width < DAY ? HOUR : DAY;
  const scale = scaleOf(measure, period);
  const unit = unitOf(measure, period === DAY ? 'a day' : 'an hour');
  return { unit, shown: (uses: number, exposure: number) => (scale * uses) / exposure };
}

function figureOf(
  trend: Trend,
  counts: Counts,
  { since, until, width }: Window,
  size: Figure['size'],
): Figure {
  const bins = binned(counts, since, until, width);
  const { unit, shown } = measureOf(trend, width);
  const values = bins.map(({ uses, exposure }) => rounded(exposure > 0 ? shown(uses, exposure) : Number.NaN));
  const uses = trend.measure === 'index' ? undefined : bins.map((bin) => bin.uses);
  return { since, until, width, size, unit, values, uses, hasBars: size === 'small' || bins.length < 30 };
}

export function recordFigure(trend: Trend, view: View, size: 'spark' | 'wide'): Html {
  const { verdict, history, nextPeak } = trend.judgement;
  const hasPeak = size === 'wide' && verdict !== 'steady' && verdict !== 'unknown' && nextPeak === undefined;
  const peakTime = hasPeak && history && history.peakTime >= view.since ? history.peakTime : undefined;
  return element(trend.label, { ...figureOf(trend, view.counts, view, size), peakTime });
}

export function scaleFigure(trend: Trend, movement: Movement): Html {
  const middle = measureOf(trend, movement.width).shown(movement.share, 1);
  const half = Math.sqrt(1 + movement.change);
  const hasFit = middle > 0 && movement.direction !== 'steady' && trend.judgement.lack !== 'history';
  const figure = figureOf(trend, trend.counts, movement, 'small');
  return element(trend.label, { ...figure, fit: hasFit ? [middle / half, middle * half] : undefined });
}

export function forecastFigure({ trend, times, past = [], outlooks }: Prospect): Html {
  const values = past.map(rounded);
  const window = { since: times[0] - values.length * DAY, until: times[0], width: DAY };
  return element(`${trend.label}, forecast`, {
    ...window,
    size: 'wide',
    unit: unitOf(trend.measure),
    values,
    outlooks,
  });
}

/** The latest years over each other, each running from six months before the next peak's month. */
export function yearsFigure(trend: Trend, nextPeak: number): Html {
  const { counts, until } = trend;
  const peak = new Date(startOf('month', nextPeak));
  const width = Math.max(counts.step, 5 * DAY);
  const length = Math.round((365 * DAY) / width) * width;
  const years = Array.from({ length: MOST_YEARS + 1 }, (_, at) => {
    const year = peak.getUTCFullYear() - MOST_YEARS + at;
    // A day earlier, a monthly count starts inside its bin even after a February.
    const since = Date.UTC(year, peak.getUTCMonth() - 6) - (counts.step > 7 * DAY ? 7 * DAY : 0);
    return {
      label: String(year),
      ...figureOf(trend, counts, { since, until: since + length, width }, 'wide'),
    };
  }).filter(({ since, values }) => since < until && values.some((value) => value !== null));
  const latest = years.slice(-MOST_YEARS);
  const lines = latest.map(({ label, values }, at) => ({
    label,
    values,
    color: `var(--line-${latest.length - 1 - at})`,
  }));
  const values = lines.flatMap((line) => line.values.flatMap((value) => value || []));
  const isRootScale = Math.max(...values) > DWARFED * DWARFED * Math.min(...values);
  return linesElement(`${trend.label}, year over year`, {
    ...latest[latest.length - 1],
    lines,
    isYear: true,
    isRootScale,
  });
}

/** Undefined unless two of the terms can fill the same chart. */
export function sideBySideFigure(trends: Trend[]): { view: View; chart: Html } | undefined {
  const view = trends.length > 1 && fullestView(together(trends.map(finestOf)), MOST_BINS.lines);
  const drawn = view ? trends.filter((trend) => fills(finestOf(trend), view)).slice(0, COLORS) : [];
  if (!view || drawn.length < 2) return undefined;
  const figures = drawn.map((trend) => figureOf(trend, finestOf(trend), view, 'wide'));
  const lines = figures.map(({ values }, at) => ({
    label: drawn[at].label,
    values,
    color: `var(--line-${at})`,
  }));
  const tops = lines.map(({ values }) => Math.max(...values.map(Number)));
  const chart = linesElement('The terms side by side', {
    ...figures[0],
    lines,
    isRootScale: Math.max(...tops) > DWARFED * Math.min(...tops),
  });
  return { view, chart };
}

/** Takes a view whose uses are the tweets collected. */
export function collectedFigure({ counts, since, until, width }: View): Html {
  const values = binned(counts, since, until, width).map(({ exposure }) => exposure || null);
  const unit = `tweets per ${formatWidth(width)}`;
  return element('Tweets collected', { since, until, width, size: 'wide', unit, values, hasBars: true });
}

function rounded(value: number): number | null {
  return Number.isNaN(value) ? null : Number(value.toPrecision(4));
}

function linesElement(
  label: string,
  { since, until, width, unit, lines = [], isYear, isRootScale }: Figure,
): Html {
  const keys = lines.map(
    ({ label, color }) => html`<span><i style="background:${color}"></i><bdi>${label}</bdi></span>`,
  );
  const figure: Figure = { since, until, width, unit, lines, isYear, isRootScale, size: 'wide', values: [] };
  return html`<p class="legend">${keys}</p>${element(label, figure)}`;
}

function element(label: string, figure: Figure): Html {
  return html`<div class="chart ${figure.size}" role="img" aria-label="${label}, ${figure.unit}" data-figure="${JSON.stringify(figure)}"></div>`;
}
