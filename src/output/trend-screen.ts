// `trend` on a terminal: for each tag a sentence, and a sparkline a scale.
import { binned } from '../analysis/trend/counts.js';
import { type Direction, SCALES } from '../analysis/trend/direction.js';
import type { Trend } from '../analysis/trend/rows.js';
import { formatCount } from '../words.js';
import { paint, type Screen, type Style, sparkline } from './chart.js';
import { displayable } from './formats/table-text.js';
import { ARROWS, formatChange, sentenceOf } from './trend-words.js';

const STYLES: Record<Direction, Style> = { rising: 'green', falling: 'red', steady: 'blue', unknown: 'dim' };
const WIDEST_SPARKLINE = 30;
/** What a row holds besides its sparkline and its number of uses. */
const OTHER_CELLS = 35;

export function drawTrends(trends: Trend[], screen: Screen): string {
  const usesWidth = Math.max(...trends.map(({ judgement }) => formatCount(judgement.scales.all.uses).length));
  const width = Math.max(Math.min(screen.width - OTHER_CELLS - usesWidth - 1, WIDEST_SPARKLINE), 5);
  const blocks = trends.map((trend) => {
    const rows = SCALES.map((scale) => {
      const { since, until, width: bin, direction, change, uses } = trend.judgement.scales[scale];
      const shares = binned(trend.counts, since, until, bin).map((one) => one.uses / one.exposure);
      return [
        `  ${scale.padEnd(5)}`,
        paint(screen, STYLES[direction], sparkline(shares, width).padStart(width)),
        paint(screen, STYLES[direction], `${ARROWS[direction]} ${direction.padEnd(7)}`),
        formatChange(change).padStart(5),
        paint(screen, 'dim', `${formatCount(uses).padStart(usesWidth)} ${uses === 1 ? 'use' : 'uses'}`),
      ].join('  ');
    });
    const sentence = wrap(displayable(sentenceOf(trend)), screen.width - 1);
    return [...sentence.map((line) => paint(screen, 'bold', line)), ...rows].join('\n');
  });
  return `${blocks.join('\n\n')}\n`;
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
