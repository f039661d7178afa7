// Seeded hourly counts whose truth is known, and how often `trend` finds it. The tests run a few of each case,
// and suites/verdicts.js many.
import { judge } from '../dist/analysis/trend/verdict.js';
import { Random } from '../dist/generate/random.js';
import { HOUR } from '../dist/time.js';

const YEAR = 365 * 24;
/** A longer one can hide a story's whole peak, which no method could then find. */
const LONGEST_OUTAGE = 60 * 24;
/** In hours: each scale's window, and the history simulated for it. */
export const SCALES = {
  day: { window: 24, hours: 60 * 24 },
  week: { window: 7 * 24, hours: 180 * 24 },
  month: { window: 30 * 24, hours: YEAR },
  year: { window: YEAR, hours: 2 * YEAR },
  all: { window: 2 * YEAR, hours: 2 * YEAR },
};

/** Standard deviations of the log of a share: from hour to hour, and of its drift. */
export const CLIMATES = { usual: { noise: 0.15, drift: 0.05 }, rough: { noise: 0.3, drift: 0.15 } };

const between = (random, low, high) => low + (high - low) * random.next();
const logBetween = (random, low, high) => low * (high / low) ** random.next();
const normal = (random) =>
  Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());

function poisson(random, mean) {
  if (mean > 50) return Math.max(Math.round(mean + Math.sqrt(mean) * normal(random)), 0);
  let count = 0;
  for (let left = random.next() * Math.exp(mean); left > 1; left *= random.next()) count++;
  return count;
}

/** The tweets collected each hour: a daily cycle, three steps in the capture rate, and outages. */
function collection(random, hours, window) {
  const tweets = new Float64Array(hours).map((_, hour) => 1 + 0.3 * Math.sin((Math.PI * hour) / 12));
  const earlier = [0, hours - window || hours];
  // One step and one outage fall inside the window that is judged.
  for (const [from, length] of [[hours - window, window], earlier, earlier]) {
    const factor = logBetween(random, 0.4, 2.5);
    for (let hour = from + random.below(length); hour < hours; hour++) tweets[hour] *= factor;
    const lost = Math.min(Math.ceil(between(random, 0.02, 0.15) * length), LONGEST_OUTAGE);
    const start = from + random.below(length - lost);
    tweets.fill(0, start, start + lost);
  }
  return tweets.map((rate) => Math.round(rate * 150_000));
}

/** What multiplies a tag's share each hour besides its story: two cycles, hourly noise, and AR(1) drift. */
function weather(random, hours, { noise, drift }) {
  const [daily, weekly] = [between(random, 0.2, 0.7), between(random, 0.1, 0.4)];
  const [hourShift, weekShift] = [random.below(24), random.below(168)];
  const memory = Math.exp(-1 / logBetween(random, 6, 240));
  let level = drift * normal(random);
  return new Float64Array(hours).map((_, hour) => {
    level = memory * level + drift * Math.sqrt(1 - memory ** 2) * normal(random);
    const day = 1 + daily * Math.sin((Math.PI * (hour + hourShift)) / 12);
    const weekend = (hour + weekShift) % 168 < 48 ? 1 + weekly : 1;
    return day * weekend * Math.exp(level + noise * normal(random));
  });
}

/** `story(hour)` is the true share, up to a factor that puts about `uses` in the last `window` hours. */
export function simulate(random, story, { hours, window = hours, uses, climate = CLIMATES.usual }) {
  const tweets = collection(random, hours, window);
  const means = weather(random, hours, climate).map((factor, hour) => factor * tweets[hour] * story(hour));
  const scale = uses / means.subarray(hours - window).reduce((total, mean) => total + mean);
  const collected = tweets.map((_, hour) => hour).filter((hour) => tweets[hour] > 0);
  const start = Date.UTC(2015, 0) + random.below(168) * HOUR;
  const counts = {
    step: HOUR,
    times: collected.map((hour) => start + hour * HOUR),
    uses: collected.map((hour) => poisson(random, scale * means[hour])),
    exposure: collected.map((hour) => tweets[hour]),
  };
  return { counts, until: start + hours * HOUR };
}

function rate(runs, seed, trial) {
  const random = new Random(seed);
  return Array.from({ length: runs }, () => trial(random)).filter(Boolean).length / runs;
}

const judged = (...simulation) => {
  const { counts, until } = simulate(...simulation);
  return judge(counts, until);
};

/** How often a share that is flat, and then grows by `factor` across the window, is called one of `directions`. */
export function directionRate(scale, factor, directions, { runs, uses: [least, most], climate }) {
  const { window, hours } = SCALES[scale];
  const story = (hour) => factor ** Math.max((hour - hours + window) / window, 0);
  return rate(runs, window + hours + 2 * factor, (random) => {
    const uses = logBetween(random, least, most);
    return directions.includes(
      judged(random, story, { hours, window, uses, climate }).scales[scale].direction,
    );
  });
}

const bump = (at, centre, width) => Math.exp(-(((at - centre) / width) ** 2));

/** Each draws a true share, from the start of the history (0) to its end (1). */
const STORIES = {
  dead(random) {
    const [floor, centre] = [logBetween(random, 0.001, 0.1), between(random, 0.05, 0.6)];
    const width = between(random, 0.03, 0.15);
    return (at) => floor + bump(at, centre, width);
  },
  returning(random) {
    const [past, height] = [STORIES.dead(random), between(random, 0.5, 1.5)];
    const start = between(random, 0.85, 0.96);
    return (at) => past(at * 1.2) + height * Math.min(Math.max((at - start) / 0.03, 0), 1);
  },
  flat: () => () => 1,
  spiked(random) {
    const [centre, height] = [between(random, 0.02, 0.8), logBetween(random, 10, 300)];
    return (at) => 1 + height * bump(at, centre, 0.0005);
  },
  growing: () => (at) => 8 ** at,
  shrinking: () => (at) => 2.5 ** -Math.max(3 * at - 2, 0),
};

export const VERDICTS = {
  dead: 'old-news',
  returning: 'comeback',
  flat: 'steady',
  spiked: 'steady',
  growing: 'rising',
  shrinking: 'fading',
};

/** How often three years of a story get its verdict. */
export function verdictRate(name, { runs, climate }) {
  const hours = 3 * YEAR;
  return rate(runs, Object.keys(STORIES).indexOf(name), (random) => {
    const story = STORIES[name](random);
    const uses = logBetween(random, 3000, 300_000);
    return judged(random, (hour) => story(hour / hours), { hours, uses, climate }).verdict === VERDICTS[name];
  });
}
