// A judgement in plain words, for the terminal and the report.
import type { Direction, Movement, Scale } from '../analysis/trend/direction.js';
import type { Trend } from '../analysis/trend/rows.js';
import { type Judgement, NEAR_PEAK, type Verdict } from '../analysis/trend/verdict.js';
import { DAY } from '../time.js';
import { formatAmount, plural } from '../words.js';

export const ARROWS: Record<Direction, string> = { rising: '↗', falling: '↘', steady: '→', unknown: '?' };

const HEADLINES: Record<Verdict, string> = {
  rising: 'is rising',
  steady: 'is steady',
  fading: 'is fading',
  'old-news': 'is old news',
  comeback: 'is making a comeback',
  unknown: 'cannot be judged',
};

const OVER: Record<Scale, string> = {
  day: 'over the last day',
  week: 'over the last week',
  month: 'over the last month',
  year: 'over the last year',
  all: 'over the whole record',
};

/** From here a change reads better as a multiple. */
const MANYFOLD = 2;
/** The fit goes no further, so the true multiple may be any larger one. */
const BOUNDLESS = 998;

/** `+45%`, `−12%`, `×7.4`; empty where it is unknown. */
export function formatChange(change: number): string {
  if (Number.isNaN(change)) return '';
  if (change >= BOUNDLESS) return '×999+';
  if (change >= MANYFOLD) return `×${formatAmount(change + 1)}`;
  const percent = Math.min(Math.round(Math.abs(change) * 100), change < 0 ? 99 : Infinity);
  return percent === 0 ? '0%' : `${change < 0 ? '−' : '+'}${percent}%`;
}

/** `1 August 2019`, or `August 2019` */
export function formatDate(time: number, hasDay = true): string {
  const day = hasDay ? 'numeric' : undefined;
  return new Date(time).toLocaleDateString('en-GB', { day, month: 'long', year: 'numeric', timeZone: 'UTC' });
}

export function sentenceOf(trend: Trend): string {
  return `${trend.label} ${HEADLINES[trend.judgement.verdict]}: ${reasonOf(trend)}.`;
}

export function reasonOf({ judgement, hasTotals, until }: Trend): string {
  const { verdict, basis = 'all', scales, history } = judgement;
  if (verdict === 'unknown' || !history) return lackOf(judgement);
  const { shareOfPeak, peakTime, formerPeakTime = peakTime } = history;
  const when = (time: number) =>
    until - time < 180 * DAY ? `on ${formatDate(time)}` : `in ${formatDate(time, false)}`;
  const part = shareOfPeak < 0.01 ? 'under 1%' : `${Math.round(shareOfPeak * 100)}%`;
  const standing = shareOfPeak >= 0.95 ? 'at its peak' : `at ${part} of its peak`;
  const moved = `its ${hasTotals ? 'share of tweets' : 'count'} ${movedBy(scales[basis])} ${OVER[basis]}`;
  const though = (direction: Direction) => {
    const scale = (['month', 'week'] as const).find((one) => scales[one].direction === direction);
    return scale ? `, though it ${movedBy(scales[scale])} ${OVER[scale]}` : '';
  };
  return {
    rising: `${moved} and is ${standing}${though('falling')}`,
    fading: `${moved} and is ${standing}${though('rising')}`,
    steady: `it shows no clear rise or fall ${OVER[basis]}${shareOfPeak < NEAR_PEAK ? ` and is ${standing}` : ''}${though('rising') || though('falling')}`,
    'old-news': `it peaked ${when(peakTime)} and is now at ${part} of that${though('rising')}`,
    comeback: `it was big ${when(formerPeakTime)}, went quiet, and is now ${standing}`,
  }[verdict];
}

function movedBy({ change }: Movement): string {
  if (change >= BOUNDLESS) return 'grew from next to nothing';
  if (change >= MANYFOLD) return `grew ${formatAmount(change + 1)}-fold`;
  return `${change < 0 ? 'fell' : 'rose'} ${formatChange(change).replace(/^[+−]/, '')}`;
}

function lackOf({ lack = 'uses', scales }: Judgement): string {
  const { uses } = scales.all;
  return {
    'recent-data': 'nothing was collected in the 30 days up to this time',
    history: 'too little has been collected',
    uses: uses === 0 ? 'it has no uses' : `it has only ${plural(uses, 'use')}`,
    clarity: 'its counts are too scattered to show a direction',
  }[lack];
}
