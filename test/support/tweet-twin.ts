// v1.1 tweets with any of their parts missing, any way of writing them as JSON, and the plain way to read them.
import fc from 'fast-check';

const PIECES = [
  'a',
  ' ',
  '"',
  '\\',
  '/',
  '\n',
  '\0',
  'é',
  '🌧',
  '\ud83c',
  '\udf27',
  '&',
  'amp;',
  'lt;',
  '&gt;',
  '}{"a',
];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 12 });
const id = fc.bigInt(0n, 2n ** 63n - 1n).map(String);
const count = fc.nat();
const degrees = fc.integer({ min: -9e6, max: 9e6 }).map((number) => number / 1e5);
const list = (fields) => fc.array(fc.record(fields), { maxLength: 2 });

function some(required, optional) {
  const nullable = Object.entries(optional).map(([key, value]) => [key, fc.option(value)]);
  return fc.record({ ...required, ...Object.fromEntries(nullable) }, { requiredKeys: Object.keys(required) });
}

const entities = some(
  {},
  {
    hashtags: list({ text }),
    user_mentions: list({ screen_name: text, id_str: id }),
    urls: list({ url: text, expanded_url: fc.option(text) }),
  },
);

const tweetWith = (embedded) =>
  some(
    {
      id_str: id,
      created_at: fc.constantFrom('Thu Aug 01 06:29:00 +0000 2019', 'Sat Dec 31 23:59:59 -0330 2011'),
      text,
      entities,
      user: some(
        { id_str: id, screen_name: text },
        { name: text, followers_count: count, lang: text, location: text, verified: fc.boolean() },
      ),
    },
    {
      extended_tweet: fc.record({ full_text: text, entities }),
      lang: text,
      in_reply_to_status_id_str: id,
      in_reply_to_user_id_str: id,
      in_reply_to_screen_name: text,
      truncated: fc.boolean(),
      extended_entities: fc.record({ media: list({ type: fc.constantFrom('photo', 'video') }) }),
      edit_history: fc.record({ initial_tweet_id: id }),
      retweet_count: count,
      favorite_count: count,
      place: fc.record({ id: text, full_name: text, country_code: fc.constantFrom('PT', '') }),
      coordinates: fc.record({ coordinates: fc.tuple(degrees, degrees) }),
      unread: fc.jsonValue({ maxDepth: 2 }),
      ...embedded,
    },
  );

const quoting = { quoted_status: tweetWith({}), quoted_status_id_str: id };
export const anyTweet = tweetWith({ ...quoting, retweeted_status: tweetWith(quoting) });

/** JSON with its keys in any order, and any character of a string or key escaped. `coins` is an endless stream. */
export function spell(value, coins) {
  const toss = () => coins.next().value;
  const hex = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  if (typeof value === 'string') {
    const spelt = [...value].map((char) =>
      toss() % 8 === 0 ? char.split('').map(hex).join('') : JSON.stringify(char).slice(1, -1),
    );
    return `"${spelt.join('')}"`;
  }
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map((item) => spell(item, coins))}]`;
  const members = Object.entries(value).map(([key, item]) => [
    toss(),
    `${spell(key, coins)}: ${spell(item, coins)}`,
  ]);
  return `{${members.sort(([a], [b]) => a - b).map(([, member]) => member)}}`;
}

const ENTITIES = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };
const clean = (string) => string?.toWellFormed() ?? null;
const decoded = (string) => clean(string?.replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity]));
const fullText = (tweet) => tweet?.extended_tweet?.full_text ?? tweet?.text;

export function plainRow(line) {
  const tweet = JSON.parse(line);
  const original = tweet.retweeted_status;
  const body = original ?? tweet;
  const quoted = body.quoted_status ?? tweet.quoted_status;
  const first = tweet.edit_history?.initial_tweet_id ?? null;
  const { hashtags, user_mentions, urls } = (body.extended_tweet ?? body).entities;
  return {
    id: tweet.id_str,
    user_id: tweet.user.id_str,
    created_at: Date.parse(tweet.created_at),
    lang: clean(tweet.lang),
    text: decoded((original ? `RT @${original.user.screen_name}: ` : '') + fullText(body)),
    hashtags: (hashtags ?? []).map((tag) => clean(tag.text)),
    top_level_hashtags: (tweet.entities.hashtags ?? []).map((tag) => clean(tag.text)),
    mentions: (user_mentions ?? []).map((user) => clean(user.screen_name)),
    urls: (urls ?? []).map((link) => clean(link.expanded_url ?? link.url)),
    user_screen_name: clean(tweet.user.screen_name),
    user_name: clean(tweet.user.name),
    user_followers: tweet.user.followers_count ?? null,
    reply_to_id: tweet.in_reply_to_status_id_str ?? null,
    reply_to_user_id: tweet.in_reply_to_user_id_str ?? null,
    retweet_of_id: original?.id_str ?? null,
    retweet_of_user_id: original?.user.id_str ?? null,
    retweet_of_screen_name: clean(original?.user.screen_name),
    quote_of_id: quoted?.id_str ?? body.quoted_status_id_str ?? tweet.quoted_status_id_str ?? null,
    quote_of_user_id: quoted?.user.id_str ?? null,
    quote_of_screen_name: clean(quoted?.user.screen_name),
    quote_of_text: decoded(fullText(quoted)),
    retweet_count: tweet.retweet_count ?? null,
    like_count: tweet.favorite_count ?? null,
    source: null,
    country: tweet.place?.country_code || null,
    longitude: tweet.coordinates?.coordinates[0] ?? null,
    latitude: tweet.coordinates?.coordinates[1] ?? null,
    reply_to_screen_name: clean(tweet.in_reply_to_screen_name) || null,
    conversation_id: null,
    user_location: clean(tweet.user.location) || null,
    user_verified: tweet.user.verified ?? null,
    place: clean(tweet.place?.full_name) || null,
    media: (body.extended_tweet ?? body).extended_entities?.media.map(({ type }) => type) ?? [],
    original_retweet_count: original?.retweet_count ?? null,
    original_like_count: original?.favorite_count ?? null,
    edit_of_id: first === tweet.id_str ? null : first,
    truncated: body.truncated === true && !body.extended_tweet,
  };
}
