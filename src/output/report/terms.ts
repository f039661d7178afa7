// The parts of the report that are about one term: its card on the first screen, and its section further down.
import type { Scale } from '../../analysis/trend/direction.js';
import type { Prospect } from '../../analysis/trend/prospect.js';
import type { Trend } from '../../analysis/trend/trends.js';
import { plural } from '../../words.js';
import { answerOf, formatDate, movementLabel, notesOf, reasonOf } from '../trend-words.js';
import { titleOf } from './collected.js';
import type { Related } from './content.js';
import { forecastFigure, MOST_BINS, recordFigure, scaleFigure, yearsFigure } from './figures.js';
import { type Html, html } from './html.js';
import { relatedLists } from './lists.js';
import { fills, viewOf } from './windows.js';

const TITLES = { year: 'Last year', month: 'Last 30 days', week: 'Last 7 days', day: 'Last 24 hours' };

export function verdictCard(prospect: Prospect, at: number): Html {
  const { trend, times, answer } = prospect;
  const view = viewOf(trend, MOST_BINS.spark);
  const reason = reasonOf(trend).replace(/^./, (first) => first.toUpperCase());
  return html`<a class="card verdict ${trend.judgement.verdict}" href="#term-${at}">
${badge(trend)}<h3><bdi>${trend.label}</bdi></h3>
${answer && trend.judgement.verdict !== 'unknown' && html`<p class="answer"><span class="note">Too late on ${formatDate(times[times.length - 1])}?</span> <strong>${answerOf(prospect).short}.</strong></p>`}
<p class="reason">${reason}. <span class="note">${notesOf(trend).join(' ')}</span></p>
${view && recordFigure(trend, view, 'spark')}
</a>`;
}

export function termSection(prospect: Prospect, at: number, related?: Related): Html {
  const { trend, answer } = prospect;
  const { verdict, scales, nextPeak, lack } = trend.judgement;
  const view = viewOf(trend, MOST_BINS.wide);
  const record =
    view && panel(titleOf(view), view.isWhole && label(trend, 'all'), recordFigure(trend, view, 'wide'));
  const ahead = [
    answer &&
      verdict !== 'unknown' &&
      panel(
        'Forecast',
        false,
        html`<p class="note">${answerOf(prospect).full}</p>${prospect.past && forecastFigure(prospect)}`,
      ),
    nextPeak !== undefined && panel('Year over year', false, yearsFigure(trend, nextPeak)),
  ].filter(Boolean);
  // A window that reaches back past the record's start would only show the whole record again.
  const small = (['year', 'month', 'week', 'day'] as const)
    .filter((scale) => scales[scale].since > trend.counts.times[0] && fills(trend.counts, scales[scale]))
    .map((scale) => panel(TITLES[scale], label(trend, scale), scaleFigure(trend, scales[scale])));
  return html`<article class="card term ${lack === 'history' ? 'steady' : verdict}" id="term-${at}">
<div class="heading"><h3><bdi>${trend.label}</bdi></h3>${verdict !== 'unknown' && badge(trend)}
<span class="note">${trend.measure === 'index' ? 'an index from 0 to 100' : plural(scales.all.uses, 'use')}${!view && ', too few to chart'}</span></div>
${record}
${ahead.length > 0 && html`<div class="grid pair row">${ahead}</div>`}
${small.length > 0 && html`<div class="grid scales row">${small}</div>`}
${related && relatedLists(related)}
</article>`;
}

function badge({ judgement: { verdict, nextPeak } }: Trend): Html {
  const name = verdict === 'unknown' ? 'no verdict' : verdict.replace('-', ' ');
  return html`<span class="badge">${name}${nextPeak !== undefined && ' · yearly'}</span>`;
}

/** A window with no direction has no label, and none has one where there is no verdict to agree with. */
function label({ judgement: { scales, verdict, nextPeak } }: Trend, scale: Scale): Html | false {
  const { direction } = scales[scale];
  if (direction === 'unknown' || verdict === 'unknown') return false;
  const { name, change } = movementLabel(scales[scale]);
  const against = scale === 'year' && nextPeak !== undefined && ' on the year before';
  return html`<span class="movement ${direction}">${name} ${change}${against}</span>`;
}

function panel(title: string, beside: Html | false, content: Html): Html {
  return html`<section><div class="heading"><h4>${title}</h4>${beside}</div>${content}</section>`;
}
