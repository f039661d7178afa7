// The operators of Twitter's search, each as a function from its value to a condition. docs/queries.md lists them.
import { parseIsoTime } from '../time.js';
import type { TweetColumn } from '../tweet/columns.js';
import { hashtagKey } from '../tweet/hashtag-key.js';
import { withOldCodes } from '../tweet/language.js';
import { tokensOf } from '../tweet/tokens.js';
import { allOf, anyOf, type Condition, type Field, inWindow, not, withIds } from './condition.js';

/** A value that its operator cannot take. The message says what it does take. */
export class BadValue extends Error {}

/** `needs` is told of each column without which the operator would mean nothing. */
export type Operator = (value: string, needs: (column: TweetColumn) => void) => Condition;

const filled = (column: Field): Condition => ({ type: 'filled', column });
const keyed = (column: Field, ...keys: string[]): Condition => ({ type: 'keys', column, keys });

/** A table may flag a retweet and not say whose it is. The name is then empty, but not null. */
export const IS_RETWEET = anyOf([
  filled('retweet_of_id'),
  not({ type: 'null', column: 'retweet_of_screen_name' }),
  filled('retweeted'),
]);

export const inLanguages = (codes: readonly string[]) => keyed('lang', ...withOldCodes(codes));

/** A screen name may be all digits, so digits are tried both ways unless `@` says which is meant. */
export function amongUsers(users: readonly string[], name: Field, id: TweetColumn): Condition {
  const names: Condition = {
    type: 'keys',
    column: name,
    keys: users.map((user) => hashtagKey(user.replace(/^@/, ''))),
  };
  const ids = users.filter(isId).map(BigInt);
  return ids.length > 0 ? anyOf([withIds(id, ids), names]) : names;
}

const isId = (text: string) => /^\d{1,19}$/.test(text) && BigInt(text) < 2n ** 63n;

function refuse(message: string): never {
  throw new BadValue(message);
}

const user =
  (name: Field, id: TweetColumn): Operator =>
  (value, needs) => {
    if (!/^@?\w+$/.test(value)) refuse('takes one screen name or user ID');
    if (name !== 'retweeted' && !isId(value)) needs(name);
    return amongUsers([value], name, id);
  };

const tweetId =
  (column: TweetColumn): Operator =>
  (value, needs) => {
    needs(column);
    return isId(value) ? withIds(column, [BigInt(value)]) : refuse('takes a tweet ID, in digits');
  };

const words =
  (column: TweetColumn): Operator =>
  (value, needs) => {
    needs(column);
    const tokens = tokensOf(value, false);
    return tokens.length > 0
      ? { type: 'phrases', column, phrases: [tokens] }
      : refuse('takes a word or a phrase');
  };

/** The web search also writes a time as `2019-08-01_06:00:00_UTC`. */
function timeOf(value: string): number {
  const time = parseIsoTime(value.replaceAll('_', ' '));
  return Number.isNaN(time) ? refuse('takes a date or a time, such as 2019-08-01 or 2019-08-01T06:00') : time;
}

const NUMBER = '[-+]?(?:\\d+\\.?\\d*|\\.\\d+)';

/** The numbers between square brackets, with spaces or commas between them. */
function numbersIn(value: string, count: number, unit: string): number[] | undefined {
  const form = new RegExp(
    `^\\[\\s*${Array(count).fill(`(${NUMBER})`).join('[\\s,]+')}\\s*${unit}\\s*\\]$`,
    'i',
  );
  return form.exec(value)?.slice(1).map(Number);
}

const isPoint = (longitude: number, latitude: number) =>
  Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90;

const boundingBox: Operator = (value) => {
  const [west, south, east, north] = numbersIn(value, 4, '') ?? [];
  if (!isPoint(west, south) || !isPoint(east, north) || south > north)
    refuse('takes [west south east north] in degrees, such as [-0.5 51.3 0.3 51.7]');
  const longitudes = (least?: number, most?: number): Condition => ({
    type: 'range',
    column: 'longitude',
    least,
    most,
  });
  // A box whose west lies east of its east crosses the 180th meridian.
  const across =
    west <= east ? longitudes(west, east) : anyOf([longitudes(west), longitudes(undefined, east)]);
  return allOf(across, { type: 'range', column: 'latitude', least: south, most: north });
};

const KILOMETRES_A_MILE = 1.609344;

const pointRadius: Operator = (value) => {
  const [longitude, latitude, radius] = numbersIn(value, 3, '(?:km|mi)') ?? [];
  if (!isPoint(longitude, latitude) || radius < 0)
    refuse('takes [longitude latitude radius] with km or mi, such as [2.35 48.86 10km]');
  return {
    type: 'near',
    longitude,
    latitude,
    kilometres: radius * (/mi/i.test(value) ? KILOMETRES_A_MILE : 1),
  };
};

/** For `is:`, `has:` and `filter:`, whose value is part of the operator's name. */
const flag =
  (condition: Condition, column?: TweetColumn): Operator =>
  (_, needs) => {
    if (column) needs(column);
    return condition;
  };

/** A picture's link is not among the URLs. Where the media are unknown, the link is still in the text. */
const HAS_LINKS = anyOf([
  filled('urls'),
  filled('media'),
  allOf({ type: 'null', column: 'media' }, { type: 'pattern', source: 'https?://\\S', flags: 'u' }),
]);

export const OPERATORS: Record<string, Operator> = {
  'from:': user('user_screen_name', 'user_id'),
  'to:': user('reply_to_screen_name', 'reply_to_user_id'),
  'retweets_of:': user('retweeted', 'retweet_of_user_id'),
  'lang:': (value) =>
    /^[a-z]{2,3}(-\w+)?$/i.test(value)
      ? inLanguages([value.toLowerCase()])
      : refuse('takes one code, such as en'),
  'source:': (value) => keyed('source', hashtagKey(value)),
  'url:': words('urls'),
  'place_country:': (value) =>
    /^[a-z]{2}$/i.test(value)
      ? keyed('country', value.toLowerCase())
      : refuse('takes a code of two letters, such as US'),
  'place:': (value, needs) =>
    /^[\da-f]{16}$/.test(value)
      ? refuse("takes a place's name, since its ID is not kept")
      : words('place')(value, needs),
  'bio_location:': words('user_location'),
  'bio_name:': words('user_name'),
  'bounding_box:': boundingBox,
  'point_radius:': pointRadius,
  'conversation_id:': tweetId('conversation_id'),
  'in_reply_to_tweet_id:': tweetId('reply_to_id'),
  'retweets_of_tweet_id:': tweetId('retweet_of_id'),
  'quotes_of_tweet_id:': tweetId('quote_of_id'),
  'followers_count:': (value) => {
    const [, least, most] = /^(\d+)(?:\.\.(\d+))?$/.exec(value) ?? [];
    if (!least || Number(least) > Number(most)) refuse('takes a least number, or a range such as 100..5000');
    return {
      type: 'range',
      column: 'user_followers',
      least: Number(least),
      most: most ? Number(most) : undefined,
    };
  },
  'sample:': (value) => {
    const percent = /^[\d.]+$/.test(value) ? Number(value) : 0;
    return percent > 0 && percent <= 100
      ? { type: 'sample', percent }
      : refuse('takes a percentage, up to 100');
  },
  'since:': (value) => inWindow({ since: timeOf(value) }) as Condition,
  'until:': (value) => inWindow({ until: timeOf(value) }) as Condition,
  'is:retweet': flag(IS_RETWEET),
  'is:reply': flag(filled('reply_to_id')),
  'is:quote': flag(filled('quote_of_id')),
  'is:verified': flag(filled('user_verified'), 'user_verified'),
  'is:edit': flag(filled('edit_of_id'), 'edit_of_id'),
  'has:hashtags': flag(filled('hashtags')),
  'has:mentions': flag(filled('mentions')),
  'has:cashtags': flag({ type: 'pattern', source: '(?<!\\S)\\$[a-zA-Z]{1,6}(?![\\p{L}\\p{N}])', flags: 'u' }),
  'has:links': flag(HAS_LINKS),
  'has:media': flag(filled('media'), 'media'),
  'has:images': flag(keyed('media', 'photo'), 'media'),
  'has:videos': flag(keyed('media', 'video'), 'media'),
  'has:geo': flag(anyOf([filled('longitude'), filled('country'), filled('place')])),
};

/** Other names that the API or the web search has had for the same things. */
const ALIASES = {
  'retweets_of:': ['retweets_of_user:'],
  'bio_location:': ['user_bio_location:'],
  'bounding_box:': ['geo_bounding_box:'],
  'in_reply_to_tweet_id:': ['in_reply_to_status_id:'],
  'retweets_of_tweet_id:': ['retweets_of_status_id:'],
  'quotes_of_tweet_id:': ['quoted_tweet_id:'],
  'is:retweet': ['filter:retweets', 'filter:nativeretweets'],
  'is:reply': ['filter:replies'],
  'is:quote': ['filter:quote'],
  'is:verified': ['filter:verified'],
  'has:hashtags': ['filter:hashtags'],
  'has:mentions': ['filter:mentions'],
  'has:links': ['filter:links'],
  'has:media': ['filter:media', 'has:media_link'],
  'has:images': ['filter:images', 'filter:twimg'],
  'has:videos': ['filter:videos', 'filter:native_video', 'has:video_link'],
};
for (const [name, aliases] of Object.entries(ALIASES))
  for (const alias of aliases) OPERATORS[alias] = OPERATORS[name];
OPERATORS['exclude:retweets'] = flag(not(IS_RETWEET));
OPERATORS['exclude:replies'] = flag(not(filled('reply_to_id')));

/** Twitter's operators that need what oldnews does not keep, each with the nearest that it has. */
export const NOT_KEPT: Record<string, string | undefined> = {
  'context:': 'lang:',
  'entity:': 'a "quoted phrase"',
  'list:': 'from:',
  'bio:': 'bio_location:',
  'url_title:': 'url:',
  'url_description:': 'url:',
  'url_contains:': 'url:',
  'near:': 'point_radius:',
  'within:': 'point_radius:',
  'geocode:': 'point_radius:',
  'profile_country:': 'bio_location:',
  'profile_region:': 'bio_location:',
  'profile_locality:': 'bio_location:',
  'following_count:': 'followers_count:',
  'tweets_count:': 'followers_count:',
  'listed_count:': 'followers_count:',
  'min_faves:': 'followers_count:',
  'min_retweets:': 'followers_count:',
  'min_replies:': 'followers_count:',
  'is:nullcast': 'source:',
};

/** For a store that lacks a column, what comes nearest to the operators that need it. */
export const WITHOUT: Partial<Record<TweetColumn, string>> = {
  reply_to_screen_name: 'to: with a user ID',
  conversation_id: 'in_reply_to_tweet_id:',
  user_location: 'place_country:',
  place: 'place_country:',
  user_verified: 'followers_count:',
  media: 'has:links',
  edit_of_id: 'from:',
};
