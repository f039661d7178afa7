// The parts of the report that are about one tag.
import type { Scale } from '../../analysis/trend/direction.js';
import type { Trend } from '../../analysis/trend/trends.js';
import { plural } from '../../words.js';
import { formatChange, reasonOf } from '../trend-words.js';
import { shareFigure, unitOf } from './figures.js';
import { type Html, html } from './html.js';

const TITLES: Record<Scale, string> = {
  all: 'Whole record',
  year: 'Last year',
  month: 'Last 30 days',
  week: 'Last 7 days',
  day: 'Last 24 hours',
};

export function verdictCard(trend: Trend, at: number): Html {
  return html`<a class="card verdict ${trend.judgement.verdict}" href="#tag-${at}">
${badge(trend)}<h3><bdi>${trend.label}</bdi></h3>
<p>${reasonOf(trend).replace(/^./, (first) => first.toUpperCase())}.</p>
${trend.counts.times.length > 0 && shareFigure(trend, 'all', 'spark')}
</a>`;
}

export function tagCard(trend: Trend, at: number): Html {
  const { verdict, scales } = trend.judgement;
  const small = (['year', 'month', 'week', 'day'] as const).map((scale) => panel(trend, scale));
  return html`<article class="card tag ${verdict}" id="tag-${at}">
<div class="heading"><h3><bdi>${trend.label}</bdi></h3>${badge(trend)}
<span class="note">${plural(scales.all.uses, 'use')} in all, charted as uses ${unitOf(trend).unit}</span></div>
${panel(trend, 'all')}
<div class="grid scales">${small}</div>
</article>`;
}

function badge({ judgement }: Trend): Html {
  return html`<span class="badge">${judgement.verdict.replace('-', ' ')}</span>`;
}

function panel(trend: Trend, scale: Scale): Html {
  const { since, until, direction, change } = trend.judgement.scales[scale];
  const { times, step } = trend.counts;
  const size = scale === 'all' ? 'wide' : 'small';
  const lack =
    step > until - since
      ? 'The counts are too coarse'
      : !(times[times.length - 1] >= since) && 'Nothing collected';
  const movement = direction === 'unknown' ? direction : `${direction} ${formatChange(change)}`;
  return html`<section><div class="heading"><h4>${TITLES[scale]}</h4>
<span class="movement ${direction}">${movement}</span></div>
${lack && scale !== 'all' ? html`<p class="note empty small">${lack}</p>` : times.length > 0 && shareFigure(trend, scale, size)}</section>`;
}
