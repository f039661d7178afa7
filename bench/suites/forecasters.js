// Our forecast beside ETS and Prophet, at the same cuts of the real daily series in $OLDNEWS_CORPUS/series. Prophet
// is slow, so the cuts are fewer than in backtest.js.
import { join } from 'node:path';
import { forecastCases, HORIZONS, ourForecaster, readSeries, scoreOf } from '../backtest.js';
import { figure } from '../measure.js';

const SPACING = 307;

export async function run() {
  if (!process.env.OLDNEWS_CORPUS) return console.log('| The backtest needs OLDNEWS_CORPUS. | | | |');
  const { ets, prophet } = await import('../rivals/augurs.js');
  const all = (await readSeries(join(process.env.OLDNEWS_CORPUS, 'series'))).filter(({ isDaily }) => isDaily);
  for (const [name, forecaster] of Object.entries({ oldnews: ourForecaster, ETS: ets, Prophet: prophet })) {
    const cases = all.flatMap((series) => forecastCases(series, SPACING, forecaster));
    for (const ahead of HORIZONS) {
      const score = scoreOf(cases, ahead);
      const detail = `${score.cases} forecasts; the band holds ${Math.round(100 * score.rate)}%`;
      figure(`${name}, ${ahead} days ahead: error over the last value's`, score.ratio, { unit: '×', detail });
    }
  }
}
