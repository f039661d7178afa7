// A small store with known trends, and trend's CSV as objects.
import { Random } from '../../dist/generate/random.js';
import { DAY, formatTime } from '../../dist/time.js';
import { addTweets } from './store.js';

export const START = Date.UTC(2019, 0);

/**
 * 120 days with days 95 to 99 lost. In English #up climbs, #gone stops, and #flat keeps its share though the
 * capture rate trebles on day 105. In Japanese nobody uses a tag.
 */
export function addTrends(folder, more = []) {
  const tweets = [];
  for (let day = 0; day < 120; day++) {
    if (day >= 95 && day < 100) continue;
    const tagsOf = (at) => [
      at < 30 * 2 ** ((day - 119) / 20) && 'Up',
      at < 10 && 'flat',
      day < 30 && at < 20 && 'gone',
    ];
    for (let at = 0; at < (day < 105 ? 40 : 120); at++) {
      const lang = at % 40 < 30 ? 'en' : 'ja';
      tweets.push({
        created_at: START + (day + 1) * DAY - 1,
        lang,
        hashtags: tagsOf(at % 40).filter(Boolean),
      });
    }
  }
  addTweets(
    folder,
    [...tweets, ...more].map((tweet, at) => ({ id: BigInt(at + 1), ...tweet })),
  );
}

export function trendRows(csv) {
  const [names, ...rows] = csv
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(names.map((name, at) => [name, cells[at]])));
}

export const verdictsOf = (csv) =>
  Object.fromEntries(trendRows(csv).map((row) => [row.hashtag, row.verdict]));

/** Daily counts from START, where `story(day, time)` gives the mean, with 10% noise from day to day. */
export function dailyCounts(days, story, seed = 1) {
  const random = new Random(seed);
  const times = Float64Array.from({ length: days }, (_, day) => START + day * DAY);
  const noise = () => 1 + 0.2 * (random.next() + random.next() + random.next() - 1.5);
  const uses = times.map((time, day) => Math.round(story(day, time) * noise()));
  return { step: DAY, times, uses, exposure: times.map(() => 1e6) };
}

export function csvOf({ times, uses, exposure }) {
  const rows = [...times].map((time, at) => `${formatTime(time)},${uses[at]},${exposure[at]}\n`);
  return `time,count,total\n${rows.join('')}`;
}

/** A story that builds up to each of these dates for a few weeks, and is over days after. */
export function feasts(...dates) {
  const heightAt = (ahead) => (ahead < 0 ? Math.exp(ahead) : Math.exp(-ahead / 7) + Number(ahead === 0));
  return (_, time) =>
    100 + dates.reduce((sum, date) => sum + 10_000 * heightAt((Date.parse(date) - time) / DAY), 0);
}
