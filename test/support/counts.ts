// The plain twin of everything that counts hashtags, and tweets to try both on.
import fc from 'fast-check';
import { formatTime, HOUR, PERIODS, startOf, toTime } from '../../dist/time.js';
import { hashtagKey } from '../../dist/tweet/hashtag-key.js';

const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

export const isSelected = (tweet, { since = -Infinity, until = Infinity, lang, retweets }) =>
  tweet.created_at >= since &&
  tweet.created_at < until &&
  (!lang || lang.includes(tweet.lang?.toLowerCase())) &&
  !(retweets === false && tweet.retweet_of_id);

/** Rows of `[time, hashtag, count]`. A `by` of `all` is one period. */
export function plainRollup(tweets, options = {}) {
  const { by = 'hour', top = Infinity, minCount = 1, keepCase, topLevel } = options;
  const periods = new Map();
  for (const tweet of tweets.filter((one) => isSelected(one, options))) {
    const time = by === 'all' ? 0 : startOf(by, tweet.created_at);
    if (!periods.has(time)) periods.set(time, new Map());
    for (const tag of topLevel ? tweet.top_level_hashtags : tweet.hashtags) {
      const key = keepCase ? tag : hashtagKey(tag);
      periods.get(time).set(key, (periods.get(time).get(key) ?? 0) + 1);
    }
  }
  return [...periods]
    .sort(([a], [b]) => a - b)
    .flatMap(([time, counts]) =>
      [...counts]
        .filter(([, count]) => count >= minCount)
        .sort((a, b) => b[1] - a[1] || byBytes(a[0], b[0]))
        .slice(0, top)
        .map((row) => [time, ...row]),
    );
}

/** A result as arrays of numbers, strings and nulls. */
export async function rowsOf(batches) {
  const rows = [];
  for await (const batch of batches) {
    for (const row of batch)
      rows.push(row.toArray().map((cell) => (typeof cell === 'bigint' ? Number(cell) : cell)));
  }
  return rows;
}

/** Rows of `[time, …]` as the lines that CSV gives them. */
export const csvLines = (rows) => rows.map(([time, ...rest]) => [formatTime(time), ...rest].join());

/** The lines after the header. */
export const linesOf = (csv) => csv.split('\n').slice(1, -1);

let lastId = 2n ** 60n;

/** That many new English tweets, with the given tags or with those that a function gives for each. */
export const tweetsAt = (time, length, tags = [], rest = {}) =>
  Array.from({ length }, (_, at) => ({
    id: ++lastId,
    created_at: toTime(time),
    lang: 'en',
    hashtags: Array.isArray(tags) ? tags : tags(at),
    ...rest,
  }));

/** Tweets as lines of the v1.1 stream. */
export function streamOf(tweets) {
  const entities = (tags) => ({ hashtags: tags.map((text) => ({ text })) });
  const lineOf = ({ id, created_at, lang, hashtags, top_level_hashtags = hashtags, retweet_of_id }) => {
    const [weekday, day, month, year, clock] = new Date(created_at).toUTCString().split(/,? /);
    const post = { text: 'post', user: { id_str: '1', screen_name: 'heron' } };
    const full = { truncated: true, extended_tweet: { full_text: 'post', entities: entities(hashtags) } };
    return JSON.stringify({
      created_at: `${weekday} ${month} ${day} ${clock} +0000 ${year}`,
      id_str: String(id),
      ...post,
      ...(retweet_of_id ? { retweeted_status: { id_str: String(retweet_of_id), ...post, ...full } } : full),
      entities: entities(top_level_hashtags),
      lang,
    });
  };
  return tweets.map((tweet) => `${lineOf(tweet)}\n`).join('');
}

// The last two order differently in UTF-8 and in UTF-16.
export const TAGS = [
  'rain',
  'Rain',
  'RAIN',
  'rainy',
  'snow',
  'Zähler',
  'İZ',
  'ｒａｉｎ',
  'ΟΔΟΣ',
  '\ufa0e',
  '𠮷',
];

// Around the turn of a year, a leap day and a Monday.
const anchor = fc.constantFrom(...['2015-12-31', '2016-01-31', '2016-02-29', '2017-07-03'].map(Date.parse));
export const anHour = fc
  .tuple(anchor, fc.integer({ min: -30, max: 50 }))
  .map(([day, hour]) => day + hour * HOUR);
export const aTime = fc
  .tuple(anHour, fc.constantFrom(0, 1, HOUR / 2, HOUR - 1))
  .map(([hour, rest]) => hour + rest);
export const aPeriod = fc.constantFrom(...PERIODS);
export const someLanguages = fc.constantFrom(undefined, undefined, ['en'], ['ja', 'zh-cn']);

export const aWindow = (bound) =>
  fc
    .tuple(fc.option(bound, { nil: undefined, freq: 2 }), fc.option(bound, { nil: undefined, freq: 2 }))
    .filter(([a, b]) => a === undefined || a !== b)
    .map(([a, b]) => (a > b ? { since: b, until: a } : { since: a, until: b }));

/** Copies of a tweet make its tags frequent, and a run of rare tags fills several blocks. */
const aBurst = fc.record({
  created_at: aTime,
  lang: fc.constantFrom('en', 'en', 'ja', 'zh-CN', null),
  tags: fc.array(fc.constantFrom(...TAGS), { maxLength: 3 }),
  retweet_of_id: fc.constantFrom(null, 7n),
  copies: fc.constantFrom(1, 1, 2, 24, 49, 120),
  rare: fc.option(fc.nat(500), { freq: 2 }),
});

/** Lists of tweets with distinct IDs, to be added one after another. */
export const deliveries = fc
  .array(fc.array(aBurst, { minLength: 1, maxLength: 5 }), { minLength: 1, maxLength: 6 })
  .map((lists) => {
    let id = 0n;
    const tweetsOf = ({ tags, copies, rare, ...tweet }) =>
      Array.from({ length: copies }, (_, copy) => ({
        ...tweet,
        id: ++id,
        hashtags: rare === null ? tags : [...tags, `${((rare + copy) * 7919) % 1000}_a_long_and_rare_tag`],
        top_level_hashtags: tags.slice(1),
      }));
    return lists.map((bursts) => bursts.flatMap(tweetsOf));
  });
