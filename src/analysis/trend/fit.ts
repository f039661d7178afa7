// A log-linear trend in a share, by robust quasi-likelihood: a bin with mean m has the variance m + a·m², and
// Huber's clipping of the residuals bounds the pull of a spike.
import { type Bin, sum } from './counts.js';

/** Residuals are clipped at this many standard deviations. */
const CLIP = 1.75;
/** For normal noise: the mean square of a clipped residual, and the chance that one is not clipped. */
const CLIPPED = { variance: 0.8629, inside: 0.9199 };
/** A tag that starts from nothing has no finite slope. */
const STEEPEST = Math.log(1000);
const MOST_CORRELATION = 0.8;
const MOST_ROUNDS = 60;

export interface Fit {
  /** In the middle of the window. */
  share: number;
  /** The log of the share at the window's end, less that at its start. */
  slope: number;
  /** The slope's variance, allowing for overdispersion and for correlation between neighbours. */
  variance: number;
  /** What it would be with no noise but that of counting. */
  leastVariance: number;
}

/** Needs three bins or more, none of them a gap, and some uses. */
export function fitTrend(bins: Bin[], since: number, until: number): Fit {
  const places = bins.map(({ time }) => (time - since) / (until - since) - 0.5);
  let level = Math.log(sum(bins.map(({ uses }) => uses)) / sum(bins.map(({ exposure }) => exposure)));
  let slope = 0;
  for (let round = 1; ; round++) {
    const means = bins.map(({ exposure }, at) => exposure * Math.exp(level + slope * places[at]));
    const dispersion = dispersionOf(bins, means);
    const residuals = bins.map(({ uses }, at) => clippedResidual(uses, means[at], dispersion));
    const weights = means.map((mean) => mean / (1 + dispersion * mean));
    const weighed = (value: (at: number) => number) => sum(weights.map((weight, at) => weight * value(at)));
    const pull = (at: number) => residuals[at] / Math.sqrt(weights[at]);

    // One step of Fisher scoring. About the weighted centre, level and slope move independently.
    const centre = weighed((at) => places[at]) / sum(weights);
    const information = weighed((at) => (places[at] - centre) ** 2);
    const turn = clamp(weighed((at) => (places[at] - centre) * pull(at)) / information, 1);
    const turned = clamp(slope + turn, STEEPEST) - slope;
    const lift = clamp(weighed(pull) / sum(weights), 1);
    slope += turned;
    level += lift - turned * centre;

    if (round === MOST_ROUNDS || Math.abs(turned) + Math.abs(lift) < 1e-3) {
      const variance = CLIPPED.variance / CLIPPED.inside ** 2 / information;
      const leastVariance = 1 / sum(means.map((mean, at) => mean * (places[at] - centre) ** 2));
      return { share: Math.exp(level), slope, variance: variance * inflationOf(residuals), leastVariance };
    }
  }
}

function clamp(value: number, bound: number): number {
  return Math.max(-bound, Math.min(value, bound));
}

function clippedResidual(uses: number, mean: number, dispersion: number): number {
  // Among small counts one or two uses are many deviations, and no spike.
  return clamp((uses - mean) / Math.sqrt(mean + dispersion * mean * mean), CLIP * Math.max(1, mean ** -0.5));
}

/** Huber's second proposal: the least dispersion at which the clipped residuals are as large as they should be. */
function dispersionOf(bins: Bin[], means: number[]): number {
  const target = CLIPPED.variance * (bins.length - 2);
  let [low, high] = [1e-6, 100];
  while (high > 1.02 * low) {
    const middle = Math.sqrt(low * high);
    let squares = 0;
    for (let at = 0; at < bins.length; at++)
      squares += clippedResidual(bins[at].uses, means[at], middle) ** 2;
    if (squares > target) low = middle;
    else high = middle;
  }
  return low;
}

/** Neighbours that err together tell less than their number: the usual correction for AR(1) noise. */
function inflationOf(residuals: number[]): number {
  const products = sum(residuals.map((residual, at) => residual * (residuals[at - 1] ?? 0)));
  const correlation = products / (sum(residuals.map((residual) => residual ** 2)) || 1);
  const bounded = Math.min(Math.max(correlation, 0), MOST_CORRELATION);
  return (1 + bounded) / (1 - bounded);
}
