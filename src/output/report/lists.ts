// The parts of the report that are about the whole store: top and rising tags, waves, and coverage.
import type { Trend } from '../../analysis/trend/trends.js';
import { DAY, formatPeriod } from '../../time.js';
import { formatCount, plural } from '../../words.js';
import { formatChange } from '../trend-words.js';
import { coverageFigure } from './figures.js';
import { type Html, html } from './html.js';

export interface Lists {
  top: { hashtag: string; count: number }[];
  rising: { hashtag: string; count: number; count_before: number; change: number | null }[];
  /** The length of the two windows that `rising` compares. */
  risingDays: number;
  waves?: {
    SCREEN_NAME: string | null;
    TEXT: string | null;
    NUMBER_RETWEETS: number;
    WAVE_1: number;
    WAVE_2: number;
  }[];
}

const number = (text: string) => html`<td class="number">${text}</td>`;
const count = (value: number) => number(formatCount(value));

function table(names: string[], rows: Html[], otherwise: string): Html {
  if (rows.length === 0) return html`<p class="note">${otherwise}</p>`;
  const heads = names.map((name, at) => html`<th class="${at > 0 && 'number'}">${name}</th>`);
  return html`<table><tr>${heads}</tr>${rows.map((row) => html`<tr>${row}</tr>\n`)}</table>`;
}

function tagCells(hashtag: string, part: number): Html {
  return html`<td>#<bdi>${hashtag}</bdi></td><td class="bar"><div style="width:${(100 * part).toFixed(1)}%"></div></td>`;
}

export function tagLists({ top, rising, risingDays }: Lists): Html {
  const most = Math.max(...rising.map((row) => row.count));
  const topRows = top.map(
    (row) => html`${tagCells(row.hashtag, row.count / top[0].count)}${count(row.count)}`,
  );
  const risingRows = rising.map(
    (row) =>
      html`${tagCells(row.hashtag, row.count / most)}${count(row.count)}${count(row.count_before)}${number(row.change === null ? 'new' : formatChange(row.change))}`,
  );
  const days = risingDays === 1 ? '24 hours' : `${risingDays} days`;
  return html`<h2>Top and rising tags</h2><div class="grid pair">
<section class="card steady" id="top"><div class="heading"><h3>Most used</h3><span class="note">whole record</span></div>
${table(['Tag', '', 'Uses'], topRows, 'No tweet has a hashtag.')}</section>
<section class="card rising" id="rising"><div class="heading"><h3>Rising</h3><span class="note">share of the last ${days}, against the ${days} before</span></div>
${table(['Tag', '', 'Uses', 'Before', 'Change'], risingRows, 'No tag grew beyond chance, or nothing was collected to compare with.')}</section>
</div>`;
}

export function waveList({ waves }: Lists): Html | undefined {
  if (!waves) return undefined;
  const rows = waves.map(
    (row) =>
      html`<td><div class="note">${row.SCREEN_NAME === null ? 'Author unknown' : `@${row.SCREEN_NAME}`}</div><div dir="auto" class="post">${row.TEXT ?? 'Its text was not collected.'}</div></td>${[row.WAVE_1, row.WAVE_2, row.NUMBER_RETWEETS].map(count)}`,
  );
  return html`<h2>Top waves</h2><section class="card" id="waves">
<p class="note">Retweets and quotes in the first two waves. These are the posts in this sample, not Twitter's own totals.</p>
${table(['Post', '1st', '2nd', 'Both'], rows, 'No retweets were found.')}</section>`;
}

/** Any trend will do, as they share their exposure. */
export function coverage(trend: Trend): Html {
  const { times, step } = trend.counts;
  let gap = { since: 0, until: 0 };
  let days = 0;
  times.forEach((time, at) => {
    const next = { since: time + step, until: times[at + 1] ?? trend.until };
    if (next.until - next.since > gap.until - gap.since) gap = next;
    if (Math.floor(time / DAY) !== Math.floor(times[at - 1] / DAY)) days++;
  });
  const allDays = Math.ceil(trend.until / DAY) - Math.floor(times[0] / DAY);
  const [since, until] = [gap.since, gap.until].map((time) =>
    formatPeriod(step < DAY ? 'hour' : 'day', time),
  );
  return html`<h2>Coverage</h2><section class="card" id="coverage">
<p class="note">${step <= DAY && `Something was collected on ${formatCount(days)} of ${plural(allDays, 'day')}. `}${
    gap.until - gap.since > step / 2
      ? `The longest gap runs from ${since} to ${until}.`
      : 'There are no gaps.'
  }</p>
${trend.measure === 'share' && coverageFigure(trend)}</section>`;
}
