// Verdicts and forecasts in plain words, for the terminal and the report.
import { type Direction, LEAST_USES, type Movement, type Scale } from '../analysis/trend/direction.js';
import { type Answer, isTooFar, type Prospect } from '../analysis/trend/prospect.js';
import type { Trend } from '../analysis/trend/trends.js';
import { LEAST_DAYS, NEAR_PEAK, type Verdict } from '../analysis/trend/verdict.js';
import type { Measure } from '../formats/counts/periods.js';
import { DAY } from '../time.js';
import { formatAmount, plural } from '../words.js';

const ARROWS = { rising: '↗', falling: '↘', steady: '→' };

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

const ANSWERS: Record<Answer['kind'] | 'none', string> = {
  gone: 'Yes, it is old news already',
  late: 'Yes',
  'probably-late': 'Probably',
  'probably-in-time': 'Probably not',
  'in-time': 'No',
  'in-season': 'No',
  'after-season': 'Yes, for this season',
  'before-season': 'No, you will be early',
  none: 'There is no telling',
};

/** How little a rise foretells. bench/suites/backtest.js measures both on real series. */
const CAUTIONS = {
  rise: 'A rise foretells little: under a third gain another fifth in the next month.',
  spike: 'Most spikes are over within a week.',
};

/** From here a change reads better as a multiple. */
const MANYFOLD = 2;
/** The fit goes no further, so the true multiple may be any larger one. */
const BOUNDLESS = 998;

/** `+45%`, `−12%`, `×7.4`; empty where it is unknown. */
function formatChange(change: number): string {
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

/**
 * A direction as a label has it. A steady window's fitted change is noise, and is not shown. An unknown one says why,
 * as the bare word would seem to deny the verdict.
 */
export function movementLabel({ direction, change, uses }: Movement): { name: string; change: string } {
  if (direction === 'unknown')
    return { name: uses < LEAST_USES.toBeSteady ? '  too few' : '  unclear', change: '' };
  return {
    name: `${ARROWS[direction]} ${direction}`,
    change: direction === 'steady' ? '' : formatChange(change),
  };
}

export function unitOf(measure: Measure, period = 'a day'): string {
  return { share: 'per million tweets', count: `uses ${period}`, index: 'on the index' }[measure];
}

export function sentenceOf(trend: Trend): string {
  return [
    `${trend.label} ${HEADLINES[trend.judgement.verdict]}: ${reasonOf(trend)}.`,
    ...notesOf(trend),
  ].join(' ');
}

/** The whole sentences that follow the reason. */
export function notesOf({ judgement: { verdict, spike, nextPeak, halfLife } }: Trend): string[] {
  const notes = [];
  if (halfLife !== undefined && verdict === 'fading')
    notes.push(`It now halves in about ${formatDays(halfLife)}.`);
  if (nextPeak !== undefined) notes.push(`It peaks every year, next around ${formatDate(nextPeak)}.`);
  else if (verdict === 'rising' || verdict === 'comeback') notes.push(spike ? CAUTIONS.spike : CAUTIONS.rise);
  return notes;
}

export function reasonOf(trend: Trend): string {
  const { verdict, basis = 'all', scales, history, spike, nextPeak } = trend.judgement;
  if (verdict === 'unknown' || !history) return lackOf(trend);
  if (spike) {
    const height =
      spike.times < BOUNDLESS ? `${formatAmount(spike.times)} times its usual level` : 'from next to nothing';
    const when =
      trend.counts.step > 7 * DAY ? `in ${formatDate(spike.time, false)}` : `on ${formatDate(spike.time)}`;
    if (verdict === 'fading') return `it spiked ${when} and is now at ${formatPart(spike.left)} of that`;
    return `${verdict === 'comeback' ? 'it had gone quiet, and' : 'it'} spiked ${when}, ${height.replace(/^\d/, 'to $&')}`;
  }
  const { shareOfPeak, peakTime, formerPeakTime = peakTime } = history;
  const what = { share: 'its share of tweets', count: 'its count', index: 'its index' }[trend.measure];
  const though = (direction: Direction) => {
    const scale = (['year', 'month', 'week'] as const).find((one) => scales[one].direction === direction);
    return scale ? `, though it ${movedBy(scales[scale])} ${OVER[scale]}` : '';
  };
  if (nextPeak !== undefined) {
    if (verdict === 'old-news') return `its last year came to ${formatPart(shareOfPeak)} of its best`;
    const moved = verdict === 'steady' ? 'shows no clear rise or fall' : movedBy(scales.year);
    const lately =
      (verdict !== 'rising' && though('rising')) || (verdict !== 'fading' && though('falling')) || '';
    return `${what} ${moved} against the same weeks a year before${lately}`;
  }
  const when = (time: number) =>
    trend.until - time < 180 * DAY ? `on ${formatDate(time)}` : `in ${formatDate(time, false)}`;
  const standing = shareOfPeak >= 0.95 ? 'at its peak' : `at ${formatPart(shareOfPeak)} of its peak`;
  const moved = `${what} ${movedBy(scales[basis])} ${OVER[basis]}`;
  return {
    rising: `${moved} and is ${standing}${though('falling')}`,
    fading: `${moved} and is ${standing}${though('rising')}`,
    steady: `it shows no clear rise or fall ${OVER[basis]}${shareOfPeak < NEAR_PEAK ? ` and is ${standing}` : ''}${though('rising') || though('falling')}`,
    'old-news': `it peaked ${when(peakTime)} and is now at ${formatPart(shareOfPeak)} of that${though('rising')}`,
    comeback: `it was big ${when(formerPeakTime)}, went quiet, and is now ${standing}`,
  }[verdict];
}

function movedBy({ change }: Movement): string {
  if (change >= BOUNDLESS) return 'grew from next to nothing';
  if (change >= MANYFOLD) return `grew ${formatAmount(change + 1)}-fold`;
  return `${change < 0 ? 'fell' : 'rose'} ${formatChange(change).replace(/^[+−]/, '')}`;
}

function formatPart(part: number): string {
  return part < 0.01 ? 'under 1%' : `${Math.round(part * 100)}%`;
}

function formatDays(days: number): string {
  if (days < 1) return plural(Math.ceil(24 * days), 'hour');
  if (days < 60) return plural(Math.round(days), 'day');
  return days < 730 ? plural(Math.round(days / 30.4), 'month') : plural(Math.round(days / 365), 'year');
}

/** What is missing, and what a verdict would need. */
function lackOf({ judgement: { lack = 'uses', scales }, measure }: Trend): string {
  const { uses } = scales.all;
  const few =
    measure === 'index'
      ? 'its index is nearly always 0'
      : `it has ${uses === 0 ? 'no uses' : `only ${plural(uses, 'use')}`}, and a verdict needs ${LEAST_USES.toBeSteady}`;
  return {
    'recent-data': 'nothing was collected in the 30 days up to this time',
    history: `too little has been collected. A verdict needs something from 24 different hours, over ${LEAST_DAYS} whole days or more`,
    uses: few,
    clarity:
      'its counts are too scattered to show a direction. A verdict needs more of them, or a longer record',
  }[lack];
}

export function noForecastOf(trend: Trend): string {
  return `${trend.label} cannot be forecast: ${lackOf(trend)
    .replace(/(a) verdict/i, '$1 forecast')
    .replace(/, and a forecast.*/, '')}.`;
}

/** The answer to "will I be too late?" on the last day of a forecast, in a word or two and then in full. */
export function answerOf({ trend, times, outlooks, answer }: Prospect): { short: string; full: string } {
  const last = outlooks?.at(-1);
  if (!last) return { short: ANSWERS.none, full: noForecastOf(trend) };
  const [expected, low, high] = [last.expected, last.low, last.high].map(formatAmount);
  const range = low === high ? '' : ` (likely ${low} to ${high})`;
  const value = `On ${formatDate(times[times.length - 1])}, expect ${trend.label} at about ${expected} ${unitOf(trend.measure)}${range}`;
  if (!answer) {
    const isFar = isTooFar(trend, times[times.length - 1]);
    const why = isFar ? 'That is further ahead than its record reaches back' : 'It is too rare to say more';
    return { short: ANSWERS.none, full: `${value}. ${why}.` };
  }
  const part =
    answer.part >= MANYFOLD ? `${formatAmount(answer.part)} times` : `${formatPart(answer.part)} of`;
  const beside =
    'of' in answer
      ? { peak: 'its peak', spike: 'its spike', now: 'its present level' }[answer.of]
      : answer.kind === 'in-season'
        ? 'a yearly peak'
        : `its next yearly peak, around ${formatDate(answer.peakTime)}`;
  return { short: ANSWERS[answer.kind], full: `${value}. That is ${part} ${beside}.` };
}
