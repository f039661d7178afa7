// The report: one HTML file that carries its own style, data and script. Words and tables are written here, and
// read without a script; draw.ts adds the charts in the browser. The page leads with verdicts where the record is
// long enough for any, and otherwise with what the tweets hold.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { LEAST_USES } from '../../analysis/trend/direction.js';
import type { Trend } from '../../analysis/trend/trends.js';
import { packageFile } from '../../package-files.js';
import { reasonOf } from '../trend-words.js';
import { collectedSentence, coverage, titleOf } from './collected.js';
import type { ReportContent } from './content.js';
import { sideBySideFigure } from './figures.js';
import { Html, html } from './html.js';
import { storeLists } from './lists.js';
import { STYLE } from './style.js';
import { termSection, verdictCard } from './terms.js';

export function reportPage(content: ReportContent): string {
  const { languages, collected, prospects, isAsked, related, lists } = content;
  const script = readFileSync(packageFile('dist/bundle/report.js'), 'utf8').replaceAll('\r\n', '\n');
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;

  const trends = prospects.map(({ trend }) => trend);
  const isJudged = ({ judgement }: Trend) => judgement.verdict !== 'unknown';
  const isTooShort = ['history', 'recent-data'].includes(collected.judgement.lack ?? '');
  // A term that was asked for gets a card even to say what it lacks, unless all lack the same.
  const hasCard = (trend: Trend) => isJudged(trend) || (isAsked && !isTooShort);
  const isBrief = !trends.some(hasCard);
  const title = content.title ?? (isBrief ? 'What was collected' : 'Is it old news?');
  const sideBySide = sideBySideFigure(trends);
  const terms = prospects.length > 0 && [
    sideBySide &&
      html`<h2>Side by side</h2><section class="card" id="side-by-side"><h4>${titleOf(sideBySide.view)}</h4>${sideBySide.chart}</section>`,
    html`<h2>Term by term</h2>${prospects.map((prospect, at) => termSection(prospect, at, related?.[at]))}`,
  ];
  const store = [lists && storeLists(lists), coverage(collected)];
  const why = isTooShort
    ? reasonOf(collected)
    : `no tag has a clear direction and the ${LEAST_USES.toBeSteady} uses that a verdict needs`;
  const cards = prospects.map((prospect, at) => hasCard(prospect.trend) && verdictCard(prospect, at));
  const lead = isBrief
    ? html`<p class="notice">There are no verdicts or forecasts, as ${why}.</p>`
    : html`<section class="grid verdicts" aria-label="Verdicts">${cards}</section>`;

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
<p id="collected">${collectedSentence(collected, languages)}</p></header>
<main>
${lead}
${isBrief && !isAsked ? [store, terms] : [terms, store]}
</main>
<footer>
<p>All times are UTC. Hatching marks time in which nothing was collected: a gap, not a zero.</p>
${
  !isBrief &&
  html`<p>A dashed curve is the trend fitted with daily and weekly cycles taken out, and the change beside it runs from
the window's start to its end. Steady means that no change stands out from the term's usual noise. A forecast's band
holds the truth four times in five, and too late means that less than half of the present level or spike is left.</p>`
}
<noscript><p>The charts need JavaScript, which is turned off.</p></noscript>
</footer>
<svg class="patterns" width="0" height="0" aria-hidden="true"><pattern id="gap" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><line x1="3" x2="3" y2="6"/></pattern></svg>
<script>${new Html(script)}</script>
</body>
</html>
`.source;
}
