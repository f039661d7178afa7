// The numbers behind each chart. They travel in an attribute of the element that draw.ts fills.
import { binned } from '../../analysis/trend/counts.js';
import { type Scale, type Window, windowOf } from '../../analysis/trend/direction.js';
import type { Trend } from '../../analysis/trend/trends.js';
import { DAY, HOUR } from '../../time.js';
import { plural } from '../../words.js';
import { type Html, html } from './html.js';

export interface Figure extends Window {
  size: 'spark' | 'small' | 'wide';
  /** What a value is, such as `per million tweets`. */
  unit: string;
  /** One a bin, of which the last ends at `until`. Null where nothing was collected. */
  values: (number | null)[];
  uses?: number[];
  /** The fitted value at `since` and at `until`. */
  fit?: [number, number];
  peakTime?: number;
}

const MOST_POINTS = { spark: 70, wide: 280, coverage: 2000 };

export function unitOf({ measure, counts }: Trend): { unit: string; per: number } {
  if (measure === 'share') return { unit: 'per million tweets', per: 1e6 };
  return counts.step < DAY ? { unit: 'an hour', per: 1 } : { unit: 'a day', per: DAY / HOUR };
}

export function shareFigure(trend: Trend, scale: Scale, size: Figure['size']): Html {
  const { counts, until, judgement } = trend;
  const window = windowOf(scale, counts, until, size === 'small' ? undefined : MOST_POINTS[size]);
  const bins = binned(counts, window.since, until, window.width);
  const { unit, per } = unitOf(trend);
  const { share, change } = judgement.scales[scale];
  const half = Math.sqrt(1 + change);
  return element(`${trend.label}, ${unit}: ${scale}`, {
    ...window,
    size,
    unit,
    values: bins.map(({ uses, exposure }) => rounded((per * uses) / exposure)),
    uses: bins.map(({ uses }) => uses),
    fit: size === 'small' && share > 0 ? [(per * share) / half, per * share * half] : undefined,
    peakTime:
      size === 'wide' && !['steady', 'unknown'].includes(judgement.verdict)
        ? judgement.history?.peakTime
        : undefined,
  });
}

export function coverageFigure({ counts, until }: Trend): Html {
  const window = windowOf('all', counts, until, MOST_POINTS.coverage);
  const values = binned(counts, window.since, until, window.width).map(({ exposure }) => exposure || null);
  const length = window.width < DAY ? plural(window.width / HOUR, 'hour') : plural(window.width / DAY, 'day');
  const label = `Tweets collected per ${length.replace(/^1 /, '')}`;
  return html`<h4>${label}</h4>${element(label, { ...window, size: 'wide', unit: 'tweets collected', values })}`;
}

function rounded(value: number): number | null {
  return Number.isNaN(value) ? null : Number(value.toPrecision(4));
}

function element(label: string, figure: Figure): Html {
  return html`<div class="chart ${figure.size}" role="img" aria-label="${label}" data-figure="${JSON.stringify(figure)}"></div>`;
}
