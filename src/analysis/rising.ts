// Which terms grew beyond chance from one window to the next.
//
// If a term's share of tweets has not changed, its uses fall in the two windows as the tweets do, like tosses
// of a weighted coin. Chernoff's bound on that coin gives the least growth that the counts still support.
import { float64Column, int64Column } from '../arrow/fill.js';
import type { PlainBatch } from '../arrow/plain.js';
import type { TermCounts } from './term-counts.js';

/** They follow the column of terms. */
export const RISING_COLUMNS = {
  count: 'int64',
  count_before: 'int64',
  change: 'float64',
  least_change: 'float64',
} as const;

export interface Sample {
  uses: TermCounts;
  tweets: number;
}

/** The chance that luck alone puts any term at all on the list. */
const FALSE_ALARM = 0.05;
const BISECTIONS = 50;

/** Nothing rises if either window is empty. */
export function risingTerms(name: string, now: Sample, before: Sample, top: number): PlainBatch {
  const { terms, counts } = now.uses;
  const needed = Math.log((terms.size + before.uses.terms.size) / FALSE_ALARM);
  const expected = now.tweets / (now.tweets + before.tweets);
  const changeAt = (odds: number) => (odds * before.tweets) / now.tweets - 1;

  const found = [];
  for (let id = 0; id < terms.size; id++) {
    const count = counts[id];
    const earlier = before.uses.counts[before.uses.terms.find(terms.at(id))] ?? 0;
    if (count / (count + earlier) <= expected || surprise(count, earlier, expected) <= needed) continue;
    const change = earlier > 0 ? changeAt(count / earlier) : Number.NaN;
    found.push({ id, earlier, change, least: changeAt(leastOdds(count, earlier, needed)) });
  }
  const rows = found.sort((a, b) => b.least - a.least || terms.compare(a.id, b.id)).slice(0, top);
  const { length } = rows;
  const rounded = (value: number) => Number(value.toPrecision(3));
  return {
    length,
    columns: {
      ...now.uses.columns(
        name,
        rows.map(({ id }) => id),
      ),
      count_before: int64Column(length, (row) => rows[row].earlier),
      change: float64Column(length, (row) => rounded(rows[row].change)),
      least_change: float64Column(length, (row) => rounded(rows[row].least)),
    },
  };
}

/** A split this lopsided, from a coin that shows heads with that chance, is less likely than e^-surprise. */
function surprise(heads: number, tails: number, chance: number): number {
  const term = (count: number, share: number) => count && count * Math.log(count / ((heads + tails) * share));
  return term(heads, chance) + term(tails, 1 - chance);
}

/** The lowest odds of heads under which the split is no more surprising than `needed`. */
function leastOdds(heads: number, tails: number, needed: number): number {
  let low = 0;
  let high = heads / (heads + tails);
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (surprise(heads, tails, middle) > needed) low = middle;
    else high = middle;
  }
  return high / (1 - high);
}
