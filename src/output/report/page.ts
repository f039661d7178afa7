// The report: one HTML file that carries its own style, data and scripts. Words and tables are written here,
// and read without a script; draw.ts adds the charts in the browser.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { sum } from '../../analysis/trend/counts.js';
import type { Trend } from '../../analysis/trend/trends.js';
import { packageFile } from '../../package-files.js';
import { plural } from '../../words.js';
import { formatDate } from '../trend-words.js';
import { Html, html } from './html.js';
import { coverage, type Lists, tagLists, waveList } from './lists.js';
import { STYLE } from './style.js';
import { tagCard, verdictCard } from './tags.js';

export interface ReportContent {
  title: string;
  languages?: string[];
  trends: Trend[];
  /** Absent for a file of counts. */
  lists?: Lists;
}

export function reportPage({ title, languages, trends, lists }: ReportContent): string {
  const [d3, plot, draw] = scripts();
  const hashes = [d3, plot, draw].map(
    (code) => `'sha256-${createHash('sha256').update(code).digest('base64')}'`,
  );
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${hashes.join(' ')}`;
  const sample = trends.find(({ counts }) => counts.times.length > 0);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${new Html(STYLE)}</style>
</head>
<body>
<header><p class="eyebrow">oldnews report</p><h1>${title}</h1>
<p class="note">${sample ? extentOf(sample) : 'There is nothing to judge'}${languages && `, in ${languages.join(', ')}`}</p></header>
<main>
<section class="grid verdicts" aria-label="Verdicts">${trends.map(verdictCard)}</section>
${sample && html`<h2>At every scale</h2>${trends.map(tagCard)}`}
${lists && [tagLists(lists), waveList(lists)]}
${sample && coverage(sample)}
</main>
<footer>
<p>Hatching marks time in which nothing was collected: a gap, not a zero. A dashed curve is the trend fitted with
daily and weekly cycles taken out, and the change beside it runs from the window's start to its end. Steady means
that no change stands out from the tag's usual noise. All times are UTC.</p>
<noscript><p>The charts need JavaScript, which is turned off.</p></noscript>
</footer>
<svg class="patterns" width="0" height="0" aria-hidden="true"><pattern id="gap" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><line x1="3" x2="3" y2="6"/></pattern></svg>
<script>${new Html(d3)}</script>
<script>${new Html(plot)}</script>
<script type="module">${new Html(draw)}</script>
</body>
</html>
`.source;
}

function extentOf({ counts, until, measure }: Trend): string {
  const dates = [...new Set([counts.times[0], until - 1].map((time) => formatDate(time)))].join(' to ');
  return measure === 'share' ? `${plural(sum(counts.exposure), 'tweet')} collected, ${dates}` : dates;
}

/** Both libraries export their browser builds only to bundlers, so these are found from the entry points. */
function scripts(): string[] {
  const plot = createRequire(import.meta.url).resolve('@observablehq/plot');
  const d3 = createRequire(plot).resolve('d3');
  return [
    new URL('../dist/d3.min.js', pathToFileURL(d3)),
    new URL('../dist/plot.umd.min.js', pathToFileURL(plot)),
    packageFile('dist/output/report/draw.js'),
  ].map((url) => readFileSync(url, 'utf8').replaceAll('\r\n', '\n'));
}
