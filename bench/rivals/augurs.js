// ETS and Prophet from augurs, as forecasters for backtest.js. Both fit the log share of the last four years.
import { readFileSync } from 'node:fs';
import { initSync as initMstl, MSTL } from '@bsull/augurs/mstl';
import { initSync as initProphet, Prophet } from '@bsull/augurs/prophet';
import { DAY } from '../../dist/time.js';
import { HORIZONS } from '../backtest.js';

const MOST_DAYS = 4 * 365;
const BAND = 0.8;

for (const [name, init] of Object.entries({ mstl: initMstl, prophet: initProphet }))
  init({ module: readFileSync(new URL(`${name}_bg.wasm`, import.meta.resolve(`@bsull/augurs/${name}`))) });

const outlook = (...logs) =>
  Object.fromEntries(['expected', 'low', 'high'].map((name, at) => [name, Math.exp(logs[at])]));

/** The model is chosen automatically, after MSTL has taken out the week. A gap repeats the day before it. */
export function ets({ shares }, cut) {
  const logs = shares.slice(0, cut).map(Math.log);
  for (let day = 1; day < cut; day++) if (Number.isNaN(logs[day])) logs[day] = logs[day - 1];
  const model = MSTL.ets([7]);
  model.fit(logs.slice(-MOST_DAYS));
  const { point, intervals } = model.predict(HORIZONS.at(-1), BAND);
  model.free();
  return HORIZONS.map((ahead) =>
    outlook(...[point, intervals.lower, intervals.upper].map((all) => all[ahead - 1])),
  );
}

/**
 * Stan's WebAssembly aborts now and then, and cannot be trusted after that, so each series gets a new instance. A fit
 * that aborts calls `onFailure` and counts as the last value.
 */
export async function prophetFor({ name }, onFailure) {
  const { optimizer } = await import(`${import.meta.resolve('@bsull/augurs-prophet-wasmstan')}?${name}`);
  return (series, cut) => {
    try {
      return prophet(optimizer, series, cut);
    } catch {
      onFailure();
      return HORIZONS.map(() => ({ expected: series.shares[cut - 1] }));
    }
  };
}

/** With its defaults: a weekly season, and a yearly one from two years of record. */
function prophet(optimizer, { shares, start }, cut) {
  const secondsOf = (day) => (start + day * DAY) / 1000;
  const days = [...shares.keys()].slice(Math.max(cut - MOST_DAYS, 0), cut).filter((day) => shares[day] > 0);
  const model = new Prophet({ optimizer, intervalWidth: BAND });
  model.fit({ ds: days.map(secondsOf), y: days.map((day) => Math.log(shares[day])) });
  const { yhat } = model.predict({ ds: HORIZONS.map((ahead) => secondsOf(cut + ahead - 1)) });
  model.free();
  return HORIZONS.map((_, at) => outlook(yhat.point[at], yhat.intervals.lower[at], yhat.intervals.upper[at]));
}
