// The plain twin of the query language: random tweets, and random queries that each come with their own meaning as a
// function of a tweet. Nothing here goes through the parser or the evaluator.
import fc from 'fast-check';
import { hashtagKey } from '../../dist/tweet/hashtag-key.js';
import { tokensOf } from '../../dist/tweet/tokens.js';
import { anHour, aTime } from './counts.js';

const WORDS = [
  'rain',
  'Rain',
  'ｒａｉｎ',
  'train',
  'heavy',
  'não',
  'na\u0303o',
  'nao',
  'the',
  '😂',
  '👍🏽',
  '👍',
  'ラーメン',
  'ﾗｰﾒﾝ',
  'メ',
];
const FILLERS = ['@rain', 'https://t.co/rain', '#rain', '$rain', '-', '…', '19'];
const NAMES = ['heron', 'Heron', 'otter', '12'];
const TAGS = ['rain', 'RAIN', 'Zähler', 'snow'];
const URLS = ['https://www.Example.org/rain?x=1', 'http://example.org:80/a', 'https://news.test/heavy-rain'];

const orNull = (...values) => fc.constantFrom(null, ...values);
const someOf = (values) => fc.array(fc.constantFrom(...values), { maxLength: 2 });

const aTweet = fc.record({
  created_at: aTime,
  lang: orNull('en', 'en', 'ja', 'in', 'zh-CN'),
  text: fc
    .tuple(
      fc.constantFrom('', '', 'RT @Otter: ', 'RT @otter '),
      fc.array(fc.constantFrom(...WORDS, ...FILLERS), { maxLength: 6 }),
    )
    .map(([start, words]) => start + words.join(' ')),
  hashtags: someOf(TAGS),
  mentions: someOf(NAMES),
  urls: someOf(URLS),
  user_id: orNull(12n, 13n),
  user_screen_name: orNull(...NAMES),
  user_followers: orNull(0, 100, 5000, 5001),
  reply_to_id: orNull(null, 5n),
  reply_to_screen_name: orNull('heron'),
  retweet_of_id: orNull(null, 6n),
  retweet_of_screen_name: orNull(null, 'Heron'),
  user_verified: orNull(true, false),
  media: fc.constantFrom([], ['photo'], ['video', 'animated_gif']),
  place: orNull('São Paulo, Brasil'),
  country: orNull('BR', 'US'),
  source: orNull('Twitter for Kites'),
  longitude: orNull(2.35, -179.5),
});

/** Lists of tweets with distinct IDs, to be added one after another. Later lists hold earlier times too. */
export const tweetLists = fc
  .array(fc.array(aTweet, { minLength: 5, maxLength: 25 }), { minLength: 3, maxLength: 4 })
  .map((lists) => {
    let id = 2n ** 60n;
    const latitudeOf = ({ longitude }) => longitude && 48.86;
    return lists.map((list) =>
      list.map((tweet) => ({ ...tweet, id: ++id, latitude: latitudeOf(tweet), top_level_hashtags: [] })),
    );
  });

export const retweetedIn = (tweet) =>
  tweet.retweet_of_screen_name ?? /^RT @(\w+):/.exec(tweet.text)?.[1] ?? null;
const holds = (tokens, wanted) =>
  tokens.some((_, first) => wanted.every((one, at) => tokens[first + at] === one));
const same = (a, b) => a !== null && hashtagKey(a) === hashtagKey(b);
const leaf = (text, matches) => ({ text, matches });

const aLeaf = fc.oneof(
  {
    weight: 3,
    arbitrary: fc
      .array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 2 })
      .map((words) => words.join(' '))
      .map((text) =>
        leaf(text.includes(' ') ? `"${text}"` : text, (tweet) => holds(tokensOf(tweet.text), tokensOf(text))),
      ),
  },
  fc
    .constantFrom(...TAGS)
    .map((tag) => leaf(`#${tag}`, ({ hashtags }) => hashtags.some((one) => same(one, tag)))),
  fc.constantFrom(...NAMES).chain((name) =>
    fc.constantFrom(
      leaf(`@${name}`, ({ mentions }) => mentions.some((one) => same(one, name))),
      leaf(`from:${name}`, (tweet) => same(tweet.user_screen_name, name) || String(tweet.user_id) === name),
      leaf(`from:@${name}`, (tweet) => same(tweet.user_screen_name, name)),
      leaf(`to:${name}`, (tweet) => same(tweet.reply_to_screen_name, name)),
      leaf(`retweets_of:${name}`, (tweet) => same(retweetedIn(tweet), name)),
    ),
  ),
  anHour.chain((hour) => {
    const time = new Date(hour).toISOString().slice(0, 16);
    return fc.constantFrom(
      leaf(`since:${time}`, ({ created_at }) => created_at >= hour),
      leaf(`until:${time}`, ({ created_at }) => created_at < hour),
    );
  }),
  {
    weight: 2,
    arbitrary: fc.constantFrom(
      leaf('$RAIN', ({ text }) => text.includes('$rain')),
      leaf('lang:en', ({ lang }) => lang === 'en'),
      leaf('lang:id', ({ lang }) => lang === 'in'),
      leaf('lang:zh-cn', ({ lang }) => lang === 'zh-CN'),
      leaf('is:retweet', (tweet) => tweet.retweet_of_id !== null || retweetedIn(tweet) !== null),
      leaf('filter:replies', ({ reply_to_id }) => reply_to_id !== null),
      leaf('is:verified', ({ user_verified }) => user_verified === true),
      leaf('has:hashtags', ({ hashtags }) => hashtags.length > 0),
      leaf('has:links', ({ urls, media }) => urls.length + media.length > 0),
      leaf('has:images', ({ media }) => media.includes('photo')),
      leaf('has:geo', ({ place, country, longitude }) => (place ?? country ?? longitude) !== null),
      leaf('url:"example.org"', ({ urls }) => urls.some((url) => /example\.org/i.test(url))),
      leaf('url:heavy-rain', ({ urls }) => urls.includes(URLS[2])),
      leaf('place:"são paulo"', ({ place }) => place !== null),
      leaf('place_country:br', ({ country }) => country === 'BR'),
      leaf('source:"twitter for kites"', ({ source }) => source !== null),
      leaf(
        'followers_count:100..5000',
        ({ user_followers }) => user_followers === 100 || user_followers === 5000,
      ),
      leaf('retweets_of_tweet_id:6', ({ retweet_of_id }) => retweet_of_id === 6n),
      leaf('bounding_box:[170 40 -170 50]', ({ longitude }) => longitude === -179.5),
      leaf('point_radius:[2.3 48.8 10km]', ({ longitude }) => longitude === 2.35),
    ),
  },
);

/** `{ text, matches }`. Brackets stand only where they must, so that the order of binding is tried too. */
export const aQuery = fc.letrec((tie) => {
  const several = (name) => fc.array(tie(name), { minLength: 1, maxLength: 3 });
  const joined = (parts, between, method) =>
    leaf(parts.map(({ text }) => text).join(between), (tweet) =>
      parts[method](({ matches }) => matches(tweet)),
    );
  return {
    factor: fc.oneof(
      { maxDepth: 2 },
      { weight: 5, arbitrary: aLeaf },
      tie('factor').map(({ text, matches }) => leaf(`-${text}`, (tweet) => !matches(tweet))),
      tie('query').map(({ text, matches }) => leaf(`(${text})`, matches)),
    ),
    all: fc
      .tuple(several('factor'), fc.constantFrom(' ', ' AND '))
      .map(([parts, between]) => joined(parts.slice(0, 2), between, 'every')),
    query: several('all').map((parts) => joined(parts, ' OR ', 'some')),
  };
}).query;

/** A tweet's terms of each kind. Only a hashtag may come twice. */
export function termsOf(kind, tweet) {
  const tokens = (pattern) => tokensOf(tweet.text).filter((token) => pattern.test(token));
  const terms = {
    hashtag: () => tweet.hashtags.map(hashtagKey),
    word: () => tokens(/^[a-z\d]/),
    emoji: () => tokens(/\p{Extended_Pictographic}/u),
    mention: () => tweet.mentions.map(hashtagKey),
    user: () => [tweet.user_screen_name?.toLowerCase()],
    retweeted: () => [retweetedIn(tweet)?.toLowerCase()],
    domain: () => tweet.urls.map((url) => new URL(url).hostname.replace(/^www\./, '')),
    url: () => tweet.urls,
    lang: () => [tweet.lang?.toLowerCase()],
    source: () => [tweet.source],
    country: () => [tweet.country],
  }
    [kind]()
    .filter(Boolean);
  return kind === 'hashtag' ? terms : [...new Set(terms)];
}

/** Rows of `[term, count]`, as `top` orders them. */
export function plainTop(terms) {
  const counts = new Map();
  for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || Buffer.compare(Buffer.from(a[0]), Buffer.from(b[0])));
}

export async function idsOf(batches) {
  const ids = [];
  for await (const batch of batches) for (const id of batch.getChild('id')) ids.push(id);
  return ids.sort((a, b) => (a < b ? -1 : 1));
}
