// What was collected: the sentence that opens the report, and the chart of it.
import { sum } from '../../analysis/trend/counts.js';
import type { Trend } from '../../analysis/trend/trends.js';
import { endOfCounts } from '../../formats/counts/periods.js';
import { DAY, formatPeriod, HOUR, startOf, WEEK } from '../../time.js';
import { formatCount, plural } from '../../words.js';
import { formatDate } from '../trend-words.js';
import { collectedFigure, formatWidth, MOST_BINS } from './figures.js';
import { type Html, html } from './html.js';
import { finestOf, fullestView, longestGap, type View } from './windows.js';

/** `3 July 2019, 06:29 to 06:37`, or `3 July 2019 to 9 July 2019` */
function formatStretch({ since, until }: { since: number; until: number }): string {
  const [first, last] = [formatDate(since), formatDate(until - 1)];
  if (first !== last) return `${first} to ${last}`;
  const clock = (time: number) => formatPeriod('hour', time).slice(11);
  return until - since < DAY ? `${first}, ${clock(since)} to ${clock(until)}` : first;
}

export function titleOf(view: View): string {
  return view.isWhole ? 'Whole record' : `The fullest stretch: ${formatStretch(view)}`;
}

/** Any trend of a store will do, as they share their exposure. */
export function collectedSentence(trend: Trend, languages?: string[]): string {
  const { counts, measure } = trend;
  const inLanguages = languages ? ` in ${languages.join(', ')}` : '';
  if (counts.times.length === 0) return `Nothing was collected${inLanguages}.`;
  const finest = finestOf(trend);
  const stretch = { since: finest.times[0], until: endOfCounts(finest) };
  const what =
    measure === 'share'
      ? `${plural(sum(counts.exposure), 'tweet')}${inLanguages} ${sum(counts.exposure) === 1 ? 'was' : 'were'} collected`
      : `The file has ${measure === 'index' ? 'an index' : 'a count'} for each ${formatWidth(finest.step)}`;
  const when = formatStretch(stretch);
  const allDays = Math.ceil(stretch.until / DAY) - Math.floor(stretch.since / DAY);
  if (allDays === 1) return `${what} on ${when} UTC.`;
  const days = new Set(counts.times.map((time) => startOf('day', time))).size;
  if (counts.step > DAY) return `${what} from ${when}.`;
  const isFewHours = counts.step === HOUR && counts.times.length < 24;
  const hours = isFewHours ? `, within ${formatCount(counts.times.length)} of their hours` : '';
  const some = days < allDays ? `on ${formatCount(days)} of` : 'over';
  return `${what} ${some} the ${formatCount(allDays)} days from ${when}${hours}.`;
}

/** Undefined if there is neither a chart to draw nor a gap to tell of. */
export function coverage(trend: Trend): Html | undefined {
  const { counts, measure } = trend;
  const finest = finestOf(trend);
  const view = measure === 'share' && fullestView({ ...finest, uses: finest.exposure }, MOST_BINS.bars);
  const gap = counts.times.length > 1 ? longestGap(counts) : { since: 0, until: 0 };
  const hasGap = gap.until - gap.since > Math.min(counts.step / 2, WEEK);
  if (!view && !hasGap) return undefined;
  return html`<h2>Coverage</h2><section class="card" id="coverage">
${view && html`<h4>${titleOf(view)}</h4>${collectedFigure(view)}`}
${hasGap && html`<p class="note">The longest gap: ${formatStretch(gap)}.</p>`}</section>`;
}
