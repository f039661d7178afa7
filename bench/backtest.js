// Real series cut at many past days, and how verdicts and forecasts made at each cut fared afterwards. The tests
// make a few cuts, and suites/backtest.js many.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, sum } from '../dist/analysis/trend/counts.js';
import { forecastOf } from '../dist/analysis/trend/forecast.js';
import { judge } from '../dist/analysis/trend/verdict.js';
import { readCountsFile } from '../dist/formats/counts/file.js';
import { DAY } from '../dist/time.js';

export const HORIZONS = [1, 7, 30, 90, 365];
/** The first cut leaves this many days of record. */
const FIRST_CUT = 90;

/**
 * The series that `index.tsv` lists in a folder. Every third was set aside before any method was tuned. `shares`
 * has one value a day, with NaN for a gap, and half a use where there was none, so that each has a log.
 */
export async function readSeries(folder) {
  const lines = readFileSync(join(folder, 'index.tsv'), 'utf8').trim().split('\n').slice(1);
  const read = async (line, at) => {
    const [name, step, , yearly] = line.split('\t');
    const [{ counts }] = await readCountsFile(join(folder, `${name}.csv`));
    const start = counts.times[0];
    const shares = new Float64Array(Math.floor((counts.times.at(-1) - start) / DAY) + 1).fill(Number.NaN);
    for (const [row, time] of counts.times.entries())
      shares[Math.floor((time - start) / DAY)] = (counts.uses[row] || 0.5) / counts.exposure[row];
    const least = 0.5 / median(counts.exposure);
    return {
      name,
      isDaily: step === 'day',
      isYearly: yearly === 'yes',
      place: at,
      isAside: at % 3 === 2,
      counts,
      start,
      shares,
      least,
    };
  };
  return Promise.all(lines.map(read));
}

/** A cut is a number of days of record. Most series start on the same day, so their cuts are staggered. */
function cutsOf({ shares, place }, spacing) {
  const cuts = [];
  for (let cut = FIRST_CUT + ((37 * place) % spacing); cut < shares.length; cut += spacing) cuts.push(cut);
  return cuts;
}

const judgeAt = ({ counts, start }, cut) => judge(counts, start + cut * DAY);
const mean = (values) => sum(values) / values.length;
const isUp = ({ verdict }) => verdict === 'rising' || verdict === 'comeback';

/** The share of the cases that have an outcome under `name` in which it is true, and their number. */
export function rateOf(cases, name) {
  const outcomes = cases.map((one) => one[name]).filter((outcome) => outcome !== undefined);
  return { rate: mean(outcomes), cases: outcomes.length };
}

/** A spike is the highest of 90 days on either side, and ten times the median of the 90 before. */
export function spikeCases(series) {
  const { shares } = series;
  const isSpike = (day) =>
    shares[day] >= 10 * median(shares.subarray(day - 90, day)) &&
    !shares.subarray(day - 90, day + 91).some((share) => share > shares[day]);
  return cutsOf(series, 1)
    .filter(isSpike)
    .map((day) => ({
      upOnTheDay: isUp(judgeAt(series, day + 1)),
      upAWeekOn: shares[day + 7] < shares[day] / 4 ? isUp(judgeAt(series, day + 8)) : undefined,
      goneInAWeek: day + 7 < shares.length ? shares[day + 7] < shares[day] / 2 : undefined,
    }));
}

export function verdictCases(series, spacing) {
  const level = (from, to) => mean(series.shares.subarray(from, to).filter((share) => share > 0));
  return cutsOf(series, spacing).map((cut) => {
    const judgement = judgeAt(series, cut);
    const hasCycle = cut >= 3 * 365 ? judgement.nextPeak !== undefined : undefined;
    const yearly = {
      cycleOfYearly: hasCycle,
      yearlyOldNews: cut >= 2 * 365 ? judgement.verdict === 'old-news' : undefined,
    };
    const cycles = series.isYearly ? yearly : { cycleOfOthers: hasCycle };
    if (!series.isDaily) return cycles;
    const gains =
      cut + 30 <= series.shares.length ? level(cut, cut + 30) >= 1.2 * level(cut - 30, cut) : undefined;
    return {
      ...cycles,
      gains,
      risingGains: judgement.verdict === 'rising' ? gains : undefined,
      // A rise that is no spike is the one whose sentence says how little it foretells.
      plainRisingGains: judgement.verdict === 'rising' && !judgement.spike ? gains : undefined,
      changes: judgement.verdict !== judgeAt(series, cut + 1).verdict,
    };
  });
}

/** A forecaster takes a series and a cut, and gives the shares `{ expected, low, high }` for each of the horizons. */
export function ourForecaster({ counts, start }, cut) {
  const forecast = forecastOf(counts, start + cut * DAY);
  return HORIZONS.map((ahead) => forecast(start / DAY + cut + ahead - 1));
}

/** For each cut and horizon: the error of the log share, that of the last value, and whether the band held. */
export function forecastCases(series, spacing, forecaster = ourForecaster) {
  const { shares, least } = series;
  const cuts = cutsOf(series, spacing).filter((cut) => shares[cut - 1] > 0);
  return cuts.flatMap((cut) =>
    forecaster(series, cut).flatMap(({ expected, low, high }, at) => {
      const truth = shares[cut + HORIZONS[at] - 1];
      if (!(truth > 0)) return [];
      const errorOf = (share) => Math.abs(Math.log(Math.max(share, least) / truth));
      const held = truth >= low && truth <= Math.max(high, least);
      return { ahead: HORIZONS[at], error: errorOf(expected), lastError: errorOf(shares[cut - 1]), held };
    }),
  );
}

export function scoreOf(cases, ahead) {
  const some = cases.filter((one) => one.ahead === ahead);
  const ratio = sum(some.map(({ error }) => error)) / sum(some.map(({ lastError }) => lastError));
  return { ratio, ...rateOf(some, 'held') };
}
