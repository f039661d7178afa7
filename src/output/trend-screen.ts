// `trend` and `forecast` on a terminal: sparklines or a chart for each term, and the answer in words.
import { binned } from '../analysis/trend/counts.js';
import { type Direction, SCALES } from '../analysis/trend/direction.js';
import type { Prospect } from '../analysis/trend/prospect.js';
import type { Trend } from '../analysis/trend/trends.js';
import { DAY } from '../time.js';
import { formatCount } from '../words.js';
import { drawChart, paint, type Screen, type Style, sparkline } from './chart.js';
import { displayable } from './formats/table-text.js';
import { answerOf, formatDate, movementLabel, sentenceOf, unitOf } from './trend-words.js';

const STYLES: Record<Direction, Style> = { rising: 'green', falling: 'red', steady: 'blue', unknown: 'dim' };
const WIDEST_SPARKLINE = 30;
const LEAST_POINTS = 3;
/** What a row holds besides its sparkline and its number of uses. */
const OTHER_CELLS = 35;

export function drawTrends(trends: Trend[], screen: Screen): string {
  const usesWidth = Math.max(...trends.map(({ judgement }) => formatCount(judgement.scales.all.uses).length));
  const width = Math.max(Math.min(screen.width - OTHER_CELLS - usesWidth - 1, WIDEST_SPARKLINE), 5);
  const blocks = trends.map((trend) => {
    const rows = SCALES.flatMap((scale) => {
      const movement = trend.judgement.scales[scale];
      const { since, until, width: bin, direction, uses } = movement;
      const shares = binned(trend.counts, since, until, bin).map((one) => one.uses / one.exposure);
      // A window that holds a period or two, or no use at all, would be an empty chart.
      if (shares.filter((share) => share >= 0).length < LEAST_POINTS || uses === 0) return [];
      const label = movementLabel(movement);
      const count = `${formatCount(uses).padStart(usesWidth)} ${uses === 1 ? 'use' : 'uses'}`;
      const cells = [
        `  ${scale.padEnd(5)}`,
        paint(screen, STYLES[direction], sparkline(shares, width).padStart(width)),
        paint(screen, STYLES[direction], label.name.padEnd(9)),
        label.change.padStart(5),
        trend.measure === 'index' ? '' : paint(screen, 'dim', count),
      ];
      return cells.join('  ').trimEnd();
    });
    return [...bold(sentenceOf(trend), screen), ...rows].join('\n');
  });
  return `${blocks.join('\n\n')}\n`;
}

export function drawProspects(prospects: Prospect[], screen: Screen): string {
  const blocks = prospects.map((prospect) => {
    const { short, full } = answerOf(prospect);
    if (!prospect.outlooks) return bold(full, screen).join('\n');
    const question = `Will you be too late on ${formatDate(prospect.times[prospect.times.length - 1])}?`;
    const sentence = bold(`${question} ${short}. ${full.replace(/^On .*?, e/, 'E')}`, screen);
    return [...(prospect.past ? [forecastChart(prospect, screen)] : []), ...sentence].join('\n');
  });
  return `${blocks.join('\n\n')}\n`;
}

function forecastChart({ trend, times, past = [], outlooks }: Prospect, screen: Screen): string {
  const before = past.map((_, day) => times[0] - (past.length - day) * DAY);
  const line = { label: trend.label, values: past, outlooks };
  return drawChart(
    { period: 'day', times: [...before, ...times], lines: [line], unit: unitOf(trend.measure) },
    screen,
  );
}

function bold(text: string, screen: Screen): string[] {
  return wrap(displayable(text), screen.width - 1).map((line) => paint(screen, 'bold', line));
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    if (lines.length > 0 && lines[lines.length - 1].length + word.length < width)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
