// Our forecast beside ETS and Prophet, at the same cuts of the real daily series in $OLDNEWS_CORPUS/series. Prophet
// is slow, so the cuts are fewer than in backtest.js.
import { join } from 'node:path';
import { forecastCases, HORIZONS, ourForecaster, readSeries, scoreOf } from '../backtest.js';
import { figure } from '../measure.js';

const SPACING = 307;

export async function run() {
  if (!process.env.OLDNEWS_CORPUS) return console.log('| The backtest needs OLDNEWS_CORPUS. | | | |');
  const { ets, prophetFor } = await import('../rivals/augurs.js');
  const all = (await readSeries(join(process.env.OLDNEWS_CORPUS, 'series'))).filter(({ isDaily }) => isDaily);
  let failures = 0;
  const makers = {
    oldnews: () => ourForecaster,
    ETS: () => ets,
    Prophet: (series) => prophetFor(series, () => failures++),
  };
  for (const [name, forecasterFor] of Object.entries(makers)) {
    const cases = [];
    for (const series of all) cases.push(...forecastCases(series, SPACING, await forecasterFor(series)));
    for (const ahead of HORIZONS) {
      const score = scoreOf(cases, ahead);
      const detail = `${score.cases} forecasts; the band holds ${Math.round(100 * score.rate)}%`;
      figure(`${name}, ${ahead} days ahead: error over the last value's`, score.ratio, { unit: '×', detail });
    }
  }
  figure('Prophet fits that aborted, and count as the last value', failures);
}
