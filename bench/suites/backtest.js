// Verdicts and forecasts on real series, for docs/trend.md: on the part that they were tuned on, and on the part
// that was set aside. The series are in $OLDNEWS_CORPUS/series.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../dist/generate/random.js';
import { DAY } from '../../dist/time.js';
import {
  forecastCases,
  HORIZONS,
  rateOf,
  readSeries,
  scoreOf,
  spikeCases,
  verdictCases,
} from '../backtest.js';
import { figure, oldnews, race } from '../measure.js';

/** Days between cuts. Neither is a multiple of 7, so the cuts fall on every weekday. */
const SPACING = { verdicts: 29, forecasts: 23 };
const RATES = [
  ['upAWeekOn', 'a week after a spike, under a quarter of it: rising or comeback', { atMost: 10 }],
  ['upOnTheDay', "on a spike's own day: rising or comeback", { atLeast: 80 }],
  ['goneInAWeek', 'a spike is under half of itself a week on'],
  ['cycleOfYearly', 'three years of a yearly term: a cycle is found', { atLeast: 85 }],
  ['cycleOfOthers', 'three years of another term: a cycle is found', { atMost: 15 }],
  ['yearlyOldNews', 'two years of a yearly term: old-news'],
  ['gains', 'any day: up by a fifth over the next 30 days'],
  ['risingGains', 'rising: up by a fifth over the next 30 days'],
  ['plainRisingGains', 'rising with no spike: up by a fifth over the next 30 days'],
  ['changes', 'the verdict differs from the day before', { atMost: 4.7 }],
];
const MOST_ERROR = { 1: 0.95, 7: 0.85, 30: 0.8 };

export async function run({ folder, rounds }) {
  timeTenYears(folder, rounds);
  if (!process.env.OLDNEWS_CORPUS) return console.log('| The backtest needs OLDNEWS_CORPUS. | | | |');
  const results = (await readSeries(join(process.env.OLDNEWS_CORPUS, 'series'))).map((series) => ({
    isAside: series.isAside,
    verdicts: [...(series.isDaily ? spikeCases(series) : []), ...verdictCases(series, SPACING.verdicts)],
    forecasts: series.isDaily ? forecastCases(series, SPACING.forecasts) : [],
  }));
  const parts = {
    'tuned on': results.filter(({ isAside }) => !isAside),
    'set aside': results.filter(({ isAside }) => isAside),
    all: results,
  };
  for (const [part, some] of Object.entries(parts)) {
    for (const [name, what, target] of RATES) {
      const { rate, cases } = rateOf(
        some.flatMap(({ verdicts }) => verdicts),
        name,
      );
      figure(`${part}: ${what}`, 100 * rate, { unit: '%', detail: `${cases} cases`, ...target });
    }
    for (const ahead of HORIZONS) {
      const { ratio, rate, cases } = scoreOf(
        some.flatMap(({ forecasts }) => forecasts),
        ahead,
      );
      const [what, detail] = [`${part}: ${ahead} days ahead`, `${cases} forecasts`];
      figure(`${what}, error over the last value's`, ratio, { unit: '×', detail, atMost: MOST_ERROR[ahead] });
      const bound = rate < 0.8 ? { atLeast: 74 } : { atMost: 86 };
      figure(`${what}, the band holds`, 100 * rate, { unit: '%', detail, ...bound });
    }
  }
}

function timeTenYears(folder, rounds) {
  const random = new Random(1);
  const rows = Array.from({ length: 3653 }, (_, day) => {
    const uses = Math.round((1000 + 500 * random.next()) * Math.exp(Math.cos((2 * Math.PI * day) / 365.25)));
    return `${new Date(Date.UTC(2010, 0) + day * DAY).toISOString().slice(0, 10)},${uses}\n`;
  });
  writeFileSync(join(folder, 'ten-years.csv'), `time,count\n${rows.join('')}`);
  const commands = ['trend', 'forecast'].map((name) => [name, `${oldnews} ${name} --counts ten-years.csv`]);
  for (const [name, { seconds }] of Object.entries(race(Object.fromEntries(commands), { folder, rounds })))
    figure(`${name} on ten daily years, the whole command`, seconds, { unit: ' s', atMost: 0.5 });
}
